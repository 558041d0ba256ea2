import { stemmer } from 'stemmer';
import { detectLanguage, JAPANESE } from '../language/detect-language.ts';
import { nameKey, plainText } from '../language/fold.ts';
import { questionKey } from '../language/question-key.ts';
import type { Intent, Language } from '../protocol/server-frames.ts';
import type { Override } from './override.ts';

/** An override with its texts ready to compare. */
export interface Rule extends Override {
  questionKey?: string;
  phrases?: { text: string; isJapanese: boolean }[];
}

export interface Message {
  text: string;
  language: Language;
}

export interface Subjects {
  intent: Intent;
  productIds: string[];
  sourceIds: string[];
}

const GREETINGS =
  /^\W*(?:(?:hi|hello|hey) there|good (?:morning|afternoon|evening)|こんばん[はわ]|おはよう(?:ございます)?)/;
const QUOTES = /["“”「」『』()（）]/g;
/** Polite or plain, and with or without は and を. A negative ending stays. */
const JAPANESE_FORMS = /(?<![ぁ-ゖ])[はを]|(?:ます|です|る)?(?:でしょうか|かな|か|の)?$/g;

export function ruleOf(override: Override): Rule {
  const { question, words } = override.match;
  return {
    ...override,
    questionKey: question === undefined ? undefined : looseKey(question),
    phrases: words?.map((word) =>
      JAPANESE.test(word) ? { text: nameKey(word), isJapanese: true } : { text: spaced(word), isJapanese: false },
    ),
  };
}

/** Those whose conditions on the message itself hold. */
export function forMessage(rules: Rule[], { text, language }: Message): Rule[] {
  if (rules.length === 0) return rules;
  const [key, joined, words] = [looseKey(text), nameKey(text), spaced(text)];
  return rules.filter(
    (rule) =>
      (rule.match.language ?? language) === language &&
      (rule.questionKey ?? key) === key &&
      (rule.phrases?.some((phrase) => (phrase.isJapanese ? joined : words).includes(phrase.text)) ?? true),
  );
}

/** Whether its conditions on what the message is about hold too. */
export function isAbout({ match }: Rule, { intent, productIds, sourceIds }: Subjects): boolean {
  return (
    (match.intent ?? intent) === intent &&
    (match.productId === undefined || productIds.includes(match.productId)) &&
    (match.sourceId === undefined || sourceIds.includes(match.sourceId))
  );
}

export function textIn(language: Language, { texts }: Override): string | undefined {
  return texts.find((text) => (detectLanguage(text) ?? language) === language);
}

/** Whole words in any form, so that "refund" finds "refunds" and "art" does not find "cart". */
function spaced(text: string): string {
  return ` ${(plainText(text).match(/[a-z0-9]+|[^\P{L}a-z]+/gu) ?? []).map((word) => stemmer(word)).join(' ')} `;
}

/** Looser than the cache's key, since a curator has read the answer. */
function looseKey(text: string): string {
  const key = questionKey(plainText(text).replace(GREETINGS, '').replace(QUOTES, '').replaceAll('出来', 'でき'));
  return (JAPANESE.test(key) ? key.replace(/ /g, '').replace(JAPANESE_FORMS, '') : key) || plainText(text);
}
