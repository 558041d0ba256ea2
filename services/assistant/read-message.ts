import { loadMemory, NO_MEMORY, type Memory } from '../chats/memory.ts';
import type { Classifier } from '../intent/classifier.ts';
import { classify, type Verdict } from '../intent/classify.ts';
import { AUTHOR_MARK, TITLE_MARK } from '../intent/features.ts';
import { isPleasantry } from '../intent/rules.ts';
import { detectLanguage } from '../language/detect-language.ts';
import type { Language } from '../protocol/server-frames.ts';
import { NO_MENTIONS, searchableText, type Mentions } from '../search/name-search.ts';
import { plainRequestIn, type PlainRequest } from './plain/plain-request.ts';
import type { Answering, RunningTurn } from './running-turn.ts';

/** A message, and the little that is known of it without a model. */
export interface Message {
  text: string;
  /** The form that the positions of `mentions` are in. */
  searchable: string;
  /** With marks in place of the names. */
  marked: string;
  mentions: Mentions;
  language: Language;
  /** For routing, the dashboards and the plain answerer. It never narrows what the model may answer. */
  label: Verdict;
  plainRequest?: PlainRequest;
  memory: Memory;
}

/** As in よつばと! and こばと。 */
const END_OF_A_TITLE = /^(?:[!&♥★☆♪]+|。(?=[はのをがもと]))/;

/** Loads the memory and finds the names in the message, side by side. */
export async function readMessage({ record, store }: RunningTurn, deps: Answering): Promise<Message> {
  const searchable = searchableText(record.text);
  const needsLookUps = !isPleasantry(record.text) && record.confirm === undefined;
  // These do not depend on the memory, and the reader keeps them until they are asked for.
  if (needsLookUps) void Promise.all([store.findFaqs(searchable), store.orders()]);
  const [memory = NO_MEMORY, mentions = NO_MENTIONS] = await Promise.all([
    store.run('memory', (signal) => loadMemory(deps.turns, record, signal)),
    needsLookUps ? store.names(searchable) : undefined,
  ]);
  const notes = { ...memory.notes, cart: record.pageCart ?? memory.notes.cart };
  return messageOf(record.text, mentions, { ...memory, notes }, deps.classifier, record.page !== undefined);
}

export function messageOf(
  text: string,
  mentions: Mentions,
  memory: Memory,
  classifier: Classifier,
  isOnProductPage = false,
): Message {
  const searchable = searchableText(text);
  const marked = withMarks(searchable, mentions);
  // A bare title, number or "ok" keeps the language of the chat.
  const words = marked.replace(/(?<![\w-])[a-z]{0,6}-?\d[\w-]*|^\W{0,9}ok\W{0,9}$/gi, '');
  const language = detectLanguage(words) ?? memory.recent.at(-1)?.language ?? detectLanguage(text) ?? 'en';
  const context = {
    previous: memory.recent.findLast(({ intent }) => intent !== 'greeting')?.intent,
    hasCards: isOnProductPage || memory.notes.focus.length > 0,
  };
  const label = classify(marked, context, classifier);
  const plainRequest = plainRequestIn(marked);
  return {
    text,
    searchable,
    marked,
    mentions,
    language: memory.notes.language ?? language,
    label:
      plainRequest && label.intent !== 'product_search'
        ? { intent: 'recommendation', confidence: 1, by: 'rule' }
        : label,
    plainRequest,
    memory,
  };
}

export function withMarks(text: string, { titles, authors }: Mentions): string {
  const names = [
    ...titles.map((title) => ({ ...title, mark: TITLE_MARK })),
    ...authors.map((author) => ({ ...author, mark: AUTHOR_MARK })),
  ];
  return names
    .sort((a, b) => b.start - a.start)
    .reduce(
      (marked, { start, end, mark }) => marked.slice(0, start) + mark + marked.slice(end).replace(END_OF_A_TITLE, ''),
      text,
    );
}
