import { JAPANESE } from '../language/detect-language.ts';
import type { Reply } from './prompt.ts';
import { estimateTokens } from './tokens.ts';
import type { Language } from '../protocol/server-frames.ts';

export const FLAWS = ['refusal', 'malformed', 'declined', 'empty', 'wrong_language', 'cut_off', 'over_limit'] as const;
type Flaw = Exclude<(typeof FLAWS)[number], 'cut_off' | 'over_limit'>;

const REFUSED = ['refusal', 'content_filtered', 'guardrail_intervened'];
/** A longer reply goes on to say what it can do. */
const MAX_DECLINING_TOKENS = 50;
/** Only at the start. "I don't know" is an honest answer, and no refusal. */
const DECLINES =
  /^[^.。]{0,40}(?:\bI(?: can(?:no|['’])t| won['’]t| will not|(?: am|['’]m) (?:unable|not able) to| must decline to) (?:help (?:you )?with (?:that|this)|assist|discuss|provide (?:that|this|information|content)|engage|comply|do that|answer)|\bI(?: am|['’]m) not comfortable)|^.{0,60}(?:お答え|お手伝い|お応え|ご協力)(?:すること[はが])?(?:できません|いたしかねます|できかねます)/i;

export function flawOf({ text, stopReason }: Reply, language: Language): Flaw | undefined {
  if (REFUSED.includes(stopReason)) return 'refusal';
  if (stopReason.startsWith('malformed')) return 'malformed';
  if (estimateTokens(text) <= MAX_DECLINING_TOKENS && DECLINES.test(text.trim())) return 'declined';
  if (!text.trim()) return 'empty';
  return isWrittenIn(language, text) ? undefined : 'wrong_language';
}

/** By its grammar, since either language quotes titles of the other. */
export function isWrittenIn(language: Language, text: string): boolean {
  const prose = text.replace(/『[^『』]*』|「[^「」]*」/g, '');
  const hiragana = prose.match(/\p{sc=Hiragana}/gu)?.length ?? 0;
  const words = prose.match(/\b[a-z]{2,}\b/g)?.length ?? 0;
  if (language === 'en') return hiragana <= 2 * words || !JAPANESE.test(prose);
  return hiragana > 0 ? 2 * hiragana >= words : !/[a-z]{2}/i.test(prose);
}
