import { distance } from 'fastest-levenshtein';
import * as z from 'zod';
import { isEverydayPhrase, isListedWith, isWholeMessage, readsAsAuthor, readsAsTitle } from './name-cues.ts';
import { namesSchema } from './product-names.ts';
import type { Span } from './spans.ts';

export const candidateSchema = z.object({
  itemId: z.string(),
  series: z.string(),
  volume: z.number().optional(),
  score: z.number().optional(),
  names: namesSchema,
  authorKeys: z.array(z.string()),
});
export type Candidate = z.infer<typeof candidateSchema>;

export type NameMatch = { span: Span; strength: number } & ({ title: Candidate } | { authorKey: string });

/** Taken from the length of the match, so that a longer name wins, and then a surer one. */
const DOUBT = { whole: 0, parts: 0.4, author: 0.5, sounds: 0.6, typo: 2.5 };
const MOST_MENTIONS = 8;

/** Which of the search's candidates the message really names, in the order that it names them. */
export function matchNames(text: string, spans: Span[], candidates: Candidate[]): NameMatch[] {
  const byKey = groupBy(spans, (span) => span.key);
  const bySound = groupBy(spans, (span) => span.sound ?? span.key);
  const byLength = groupBy(spans, (span) => span.key.length);
  const matches: NameMatch[] = [];
  // Many candidates may share a span. Each span is judged once, and keeps only its strongest doubtful match.
  const isTitle = new Map<Span, boolean>();
  const doubtful = new Map<Span, NameMatch>();
  for (const title of candidates) {
    const add = (found: Span[] | undefined, doubt: number): void => {
      for (const span of found ?? []) {
        // Between namesakes, the better liked one.
        const strength = span.key.length - doubt + Math.min(title.score ?? 0, 100) / 1000;
        if (!isTitle.has(span)) isTitle.set(span, readsAsTitle(text, span));
        if (isTitle.get(span)) matches.push({ span, strength, title });
        else if (doubt === DOUBT.whole && strength > (doubtful.get(span)?.strength ?? -Infinity))
          doubtful.set(span, { span, strength, title });
      }
    };
    for (const kind of ['whole', 'parts'] as const) {
      for (const key of title.names[kind]) {
        add(byKey.get(key), DOUBT[kind]);
        if (byKey.has(key)) continue;
        for (const [span, slips] of misspellings(text, key, byLength)) add([span], DOUBT[kind] + slips * DOUBT.typo);
      }
    }
    for (const sound of title.names.sounds) {
      add(
        bySound.get(sound)?.filter((span) => !isEverydayPhrase(text.slice(span.start, span.end))),
        DOUBT.sounds,
      );
    }
  }
  matches.push(...listedWith(text, strongestApart([...matches]), [...doubtful.values()]));
  for (const authorKey of new Set(candidates.flatMap((candidate) => candidate.authorKeys))) {
    for (const span of bySound.get(authorKey) ?? []) {
      if (readsAsAuthor(text, span)) matches.push({ span, strength: span.key.length - DOUBT.author, authorKey });
    }
  }
  return strongestApart(matches);
}

/** Those of the doubtful that stand in one list with a sure title. */
function listedWith(text: string, sure: NameMatch[], doubtful: NameMatch[]): NameMatch[] {
  const listed = new Set(sure);
  // A set's loop also visits what is added to it, so a list is followed to its ends.
  for (const { span } of listed) {
    for (const match of doubtful) if (!listed.has(match) && isListedWith(text, match.span, span)) listed.add(match);
  }
  return [...listed].slice(sure.length);
}

function* misspellings(text: string, key: string, byLength: Map<number, Span[]>): Generator<[Span, number]> {
  const isLatin = /^[a-z\d]+$/.test(key);
  const allowed = key.length < (isLatin ? 5 : 4) ? 0 : key.length < (isLatin ? 10 : 9) ? 1 : 2;
  for (let length = key.length - allowed; allowed > 0 && length <= key.length + allowed; length++) {
    for (const span of byLength.get(length) ?? []) {
      if (span.key[0] !== key[0] && span.key.at(-1) !== key.at(-1)) continue;
      const slips = slipsBetween(span.key, key);
      if (slips <= allowed && couldBeTypo(text, span, key, isLatin)) yield [span, slips];
    }
  }
}

/** Two letters swapped are one slip. */
function slipsBetween(typed: string, key: string): number {
  const edits = distance(typed, key);
  return edits === 2 && Array.from(typed).sort().join() === Array.from(key).sort().join() ? 1 : edits;
}

/** A real word is not a typo of a short title, and Part 3 is not a typo of Part 4. */
function couldBeTypo(text: string, span: Span, key: string, isLatin: boolean): boolean {
  if (span.key.replace(/\D/g, '') !== key.replace(/\D/g, '')) return false;
  if (isWholeMessage(text, span) && span.units > 1) return true;
  const phrase = text.slice(span.start, span.end);
  if (isLatin) return !isEverydayPhrase(phrase) || key.length >= 12;
  return (
    key.length >= 5 && (!/^[ぁ-ゖ]|[ぁ-ゖ]$/.test(phrase) || (span.key[0] === key[0] && span.key.at(-1) === key.at(-1)))
  );
}

function strongestApart(matches: NameMatch[]): NameMatch[] {
  const kept: NameMatch[] = [];
  for (const match of matches.sort((a, b) => b.strength - a.strength)) {
    const overlaps = kept.some(({ span }) => span.start < match.span.end && match.span.start < span.end);
    if (!overlaps && kept.length < MOST_MENTIONS) kept.push(match);
  }
  return kept.sort((a, b) => a.span.start - b.span.start);
}

function groupBy<Key>(spans: Span[], keyOf: (span: Span) => Key): Map<Key, Span[]> {
  const groups = new Map<Key, Span[]>();
  for (const span of spans) {
    const group = groups.get(keyOf(span));
    if (group) group.push(span);
    else groups.set(keyOf(span), [span]);
  }
  return groups;
}
