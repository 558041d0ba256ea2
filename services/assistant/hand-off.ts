import { customerIdOf } from '../identity/subject.ts';
import { conceptsIn } from '../intent/concepts.ts';
import { detectLanguage } from '../language/detect-language.ts';
import { plainText } from '../language/fold.ts';
import { contactPage, policyView } from './gather/gather.ts';
import { draftOf, quote, type Draft } from './plain/plain-answer.ts';
import type { Message } from './read-message.ts';
import type { Answering, RunningTurn } from './running-turn.ts';
import type { Wording } from './wording.ts';

const PASSED_ON: Wording = {
  en: "I've passed this chat to a person on our support team, with a summary.",
  ja: 'この会話の要約を添えて、サポート担当者に引き継ぎました。',
};
const PASSED_ON_BEFORE: Wording = {
  en: 'This chat is already with a person on our support team.',
  ja: 'この会話は、すでにサポート担当者に引き継いでおります。',
};
const NO_WAY_TO_REACH: Wording = {
  en: 'As you are not signed in, they have no way to reach you, so please also contact the store directly.',
  ja: 'ログインされていないため担当者からご連絡できません。お手数ですが、ストアにも直接お問い合わせください。',
};
const MAX = { exchanges: 10, quoted: 3, characters: 1000, quotedCharacters: 200, plainRequest: 80 };
const SURE = 0.9;

/** Short, and plainly about a person. A longer or less certain one goes to the model, which has a tool for it. */
export function plainlyWantsPerson({ text, label }: Message): boolean {
  const plain = plainText(text).trim();
  const asksMore = /[?].|[.。!].{1,80}[?]|n['’]t\b|\bnot?\b/s.test(plain);
  const isShort = plain.length <= MAX.plainRequest && !asksMore;
  return (
    label.intent === 'escalation' &&
    label.confidence >= SURE &&
    isShort &&
    conceptsIn(plain).concepts.includes('person')
  );
}

/** Needs no model, so a shopper reaches a person on the evening when the models are down. */
export async function handOff(
  { record, store, stages }: RunningTurn,
  message: Message,
  deps: Answering,
  answer?: Draft,
): Promise<Draft> {
  const { language, memory } = message;
  const customerId = customerIdOf(record.subject);
  const cut = (text: string): string => text.slice(0, MAX.characters).toWellFormed();
  const transcript = memory.recent
    .slice(-MAX.exchanges)
    .map(({ text, answer }) => ({ shopper: cut(text), assistant: cut(answer) }));
  const request = { type: 'HandoffRequested' as const, language, customerId, summary: summaryOf(message), transcript };
  const [isNew, contact] = await Promise.all([
    stages.time('file', () => deps.requests.file(record, request, record.sessionId)),
    contactPage(store, message),
  ]);
  const said = [isNew ? PASSED_ON : PASSED_ON_BEFORE, ...(customerId ? [] : [NO_WAY_TO_REACH])];
  const isNeeded =
    contact && !answer?.sourceIds.includes(contact.faq.id) && detectLanguage(contact.passage) === language;
  const page = isNeeded ? [quote(policyView(contact))] : [];
  return draftOf([...said.map((wording) => ({ wording })), ...page], message);
}

function summaryOf({ text, memory }: Message): string {
  const asked = memory.recent.filter(({ intent }) => intent !== 'greeting').slice(-MAX.quoted);
  const quoted = (said: string): string => said.replace(/\s+/g, ' ').slice(0, MAX.quotedCharacters).toWellFormed();
  return [
    memory.notes.summary && `Earlier: ${memory.notes.summary.text}`,
    ...asked.map((exchange) => `Asked (${exchange.intent}): ${quoted(exchange.text)}`),
    `Wants a person: ${quoted(text)}`,
  ]
    .filter(Boolean)
    .join('\n');
}
