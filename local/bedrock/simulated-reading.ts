// What the simulated model makes of a request. It goes by a few fixed words, where a real model understands.
import type { Facts, PolicyView } from '../../services/assistant/gather/facts.ts';
import type { SeriesView } from '../../services/assistant/gather/series-view.ts';
import { volumesIn } from '../../services/assistant/plain/pick-books.ts';
import { mayNameUnknownTitle } from '../../services/assistant/plain/plain-request.ts';
import { readReply } from '../../services/assistant/reply/reply-filter.ts';
import { contentTerms, shareIn } from '../../services/language/content-terms.ts';
import { detectLanguage } from '../../services/language/detect-language.ts';
import { plainText } from '../../services/language/fold.ts';
import { usualWording } from '../../services/language/shop-wording.ts';
import type { ConverseRequest } from './converse-request.ts';

export interface Reading {
  facts: Facts;
  /** The latest message, in lower case. */
  text: string;
  /** All the shopper's messages. */
  said: string[];
  /** The cards of each earlier answer. */
  cards: string[][];
  /** By its name, or by its place in a list. */
  named: SeriesView[];
  /** Named, or else talked about last. */
  subjects: SeriesView[];
  pointedAt?: string;
  /** The help pages that have the message's words, best first. */
  pages: PolicyView[];
  isSureOfPage: boolean;
}

const ORDINALS = [
  /\b(?:first|1st) one|1(?:番目|つ目)|最初の/,
  /\b(?:second|2nd)\b|2(?:番目|つ目)/,
  /\b(?:third|3rd)\b|3(?:番目|つ目)/,
];
const COUNTS = ['two', 'three', 'four', 'five'];
const SURE_SHARE = 0.6;

export function readRequest(facts: Facts, { messages }: ConverseRequest, fetched: SeriesView[]): Reading {
  const textsOf = (role: string): string[] =>
    messages.flatMap((one) => (one.role === role ? one.content.flatMap(({ text }) => text ?? []) : []));
  const said = textsOf('user').map(plainText);
  const text = (said.at(-1) ?? '')
    .replace(
      /\b(?:two|three|four|five)\b(?= of| cop)|(?<=first )(?:two|three|four|five)/,
      (word) => `${COUNTS.indexOf(word) + 2}`,
    )
    .replace(/\bfirst (\d{1,3})/, '1-$1');
  const answers = textsOf('assistant').map(readReply);
  const cards = answers.map(({ productIds }) => productIds);
  const place = ORDINALS.findIndex((ordinal) => ordinal.test(text));
  const pointedAt = cards.findLast(({ length }) => length > 1)?.[place];
  const named = [...facts.series, ...fetched].filter(
    ({ id, mention, title }) => id === pointedAt || text.includes(plainText(mention ?? title)),
  );
  const asked = termsOf(text);
  const likeness = ({ title, synopsis }: SeriesView): number => shareIn(asked, termsOf(`${title} ${synopsis}`));
  const described = facts.series.toSorted((a, b) => likeness(b) - likeness(a)).slice(0, 1);

  const inLanguage = facts.policies.filter(({ question }) => detectLanguage(question) === facts.language);
  const pages = (inLanguage.length > 0 ? inLanguage : facts.policies)
    .map((page, at) => {
      const share = shareIn(asked, termsOf(`${page.question} ${page.answer}`));
      const isLastCited = answers.at(-1)?.sourceIds.includes(page.id) ?? false;
      const score = share + shareIn(asked, termsOf(page.question)) / 2 + (isLastCited ? 0.6 : 0) - 0.1 * at;
      return { page, share, score, fits: share > 0 || isLastCited };
    })
    .filter(({ fits }) => fits)
    .sort((a, b) => b.score - a.score);
  return {
    facts,
    text,
    said,
    cards,
    named,
    subjects: named.length > 0 || mayNameUnknownTitle(textsOf('user').at(-1) ?? '') ? named : described,
    pointedAt,
    pages: pages.map(({ page }) => page),
    isSureOfPage: asked.size > 1 && (pages[0]?.share ?? 0) >= SURE_SHARE,
  };
}

/** The last volume that the shopper has ordered, or has said that they have. */
export function ownedUpTo({ title }: SeriesView, { facts, said }: Reading): number {
  const ordered = (facts.orders ?? []).flatMap(({ items }) => items).filter((item) => item.title.includes(title));
  const told = said.join(' ').match(/up to \D{0,8}\d{1,3}|\d{1,3}巻まで/g) ?? [];
  return Math.max(0, ...[...ordered.map((item) => item.title.replace(title, '')), ...told].flatMap(volumesIn));
}

function termsOf(text: string): Set<string> {
  return contentTerms(usualWording(text));
}
