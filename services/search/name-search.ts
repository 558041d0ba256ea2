import { Recent } from '../cache/recent.ts';
import { MASKS } from '../guardrails/personal-data.ts';
import { nameKey, soundKey } from '../language/fold.ts';
import type { SearchScope } from './hybrid.ts';
import { indexName } from './indexes.ts';
import { candidateSchema, matchNames, type Candidate } from './mentions.ts';
import type { SearchClient } from './search-client.ts';
import { spansOf, type Span } from './spans.ts';

export interface TitleMention {
  start: number;
  end: number;
  /** Any book of the series. */
  productId: string;
  series: string;
}

export interface Mentions {
  titles: TitleMention[];
  authors: { start: number; end: number; key: string }[];
  /** Products whose whole title is in the message, where it may as well be an everyday word. */
  possibleIds: string[];
}

export const NO_MENTIONS: Mentions = { titles: [], authors: [], possibleIds: [] };

const MOST_KEPT = 1000;
const CANDIDATES = 30;
/** Longer names are found by their letters, three at a time. */
const LONGEST_EXACT_UNITS = 8;
const LONGEST_SPELLING = 400;
const MIN_POSSIBLE_KEY = 2;

/** The form that names are looked for in. Private-use characters go, since the classifier's marks are made of them. */
export function searchableText(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/\p{Co}/gu, '')
    .replace(MASKS, ' ');
}

/** Which of the candidates `text` names. */
export function mentionsIn(text: string, spans: Span[], candidates: Candidate[]): Mentions {
  const matches = matchNames(text, spans, candidates);
  const apart = spans.filter(({ start, end }) => !matches.some(({ span }) => span.start < end && start < span.end));
  const keys = new Set(apart.map(({ key }) => key).filter((key) => key.length >= MIN_POSSIBLE_KEY));
  return {
    titles: matches.flatMap(({ span: { start, end }, ...match }) =>
      'title' in match ? { start, end, productId: match.title.itemId, series: match.title.series } : [],
    ),
    authors: matches.flatMap(({ span: { start, end }, ...match }) =>
      'authorKey' in match ? { start, end, key: match.authorKey } : [],
    ),
    possibleIds: candidates.filter(({ names }) => names.whole.some((key) => keys.has(key))).map(({ itemId }) => itemId),
  };
}

/** Finds the titles and authors that a message names, however they are typed. */
export class NameSearch {
  private readonly recent = new Recent<Mentions>(MOST_KEPT);

  constructor(private readonly client: SearchClient) {}

  /** `text` is in NFKC, and the positions are in it. */
  find(text: string, scope: SearchScope): Promise<Mentions> {
    // A title that was not found may be imported at any moment.
    const isWhole = ({ titles }: Mentions): boolean => titles.length > 0;
    return this.recent.get(`${scope.version} ${text}`, scope.keepSeconds, () => this.search(text, scope), isWhole);
  }

  private async search(text: string, scope: SearchScope): Promise<Mentions> {
    const spans = spansOf(text);
    if (spans.length === 0) return NO_MENTIONS;
    return mentionsIn(text, spans, await this.candidates(text, spans, scope));
  }

  private async candidates(text: string, spans: Span[], { version, signal }: SearchScope): Promise<Candidate[]> {
    const short = spans.filter((span) => span.units <= LONGEST_EXACT_UNITS);
    const keys = [...new Set(short.flatMap(({ key, sound }) => (sound ? [key, sound] : key)))];
    const letters = nameKey(text).slice(0, LONGEST_SPELLING).toWellFormed();
    const kanaSounds = letters.match(/[ぁ-ゖー]{5,}/g)?.map(soundKey) ?? [];
    const sounds = /^[a-z\d]{1,60}$/.test(letters) ? [soundKey(letters)] : kanaSounds;
    const should = [
      { terms: { nameKeys: keys, boost: 100 } },
      { terms: { authorKeys: keys, boost: 30 } },
      {
        match: {
          spellings: {
            query: [letters, ...sounds]
              .join(' ')
              .slice(0, 2 * LONGEST_SPELLING)
              .toWellFormed(),
          },
        },
      },
    ];
    const body = {
      size: CANDIDATES,
      query: { bool: { should } },
      collapse: { field: 'series' },
      sort: [{ _score: 'desc' }, { volume: 'asc' }],
    };
    const hits = await this.client.search(indexName('products', version), body, candidateSchema, signal);
    return hits.map((hit) => hit.document);
  }
}
