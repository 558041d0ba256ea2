import { stemmer } from 'stemmer';
import { plainText } from './fold.ts';

/** A closed list, so that two questions under one key cannot differ in meaning, nor one of them carry an instruction. */
const FILLERS = {
  en: /\b(?:(?:can|could|would) you (?:please )?tell me|i(?:'d| would) like to know|i was wondering|hi|hello|hey|please|thanks|thank you|just|a|an|the)\b/g,
  ja: /こんにちは|すみません(?:が)?|を?教えて(?:ください|下さい|いただけますか)?|(?:でしょう|です)か$|お願いします/g,
};

/** The same for a question in any case, width or punctuation, and with or without greetings. */
export function questionKey(text: string): string {
  const key = unpunctuated(text)
    .replace(FILLERS.en, ' ')
    .replace(FILLERS.ja, ' ')
    .replace(/[a-z]+/g, stemmer)
    .replace(/ +/g, ' ')
    .trim();
  return key || unpunctuated(text);
}

export function unpunctuated(text: string): string {
  return plainText(text)
    .replaceAll('’', "'")
    .replace(/[\s?!,、。]+|\.(?!\d)/g, ' ')
    .replace(/ +/g, ' ')
    .trim();
}
