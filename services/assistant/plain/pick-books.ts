import { plainText } from '../../language/fold.ts';
import { amountOf } from '../../language/numbers.ts';
import type { Format } from '../../store/records.ts';
import { idOfVolume, rangeOf, type EditionView, type SeriesView } from '../gather/series-view.ts';

export interface PickedBook {
  id: string;
  volume?: number;
  edition: EditionView;
}

/** What was asked for, as far as a number and a few words tell it. */
export interface Wanted {
  volumes: number[];
  format?: Format;
  language?: string;
  which?: 'latest' | 'next';
}

const MAX_RANGE = 200;
const NOT_A_VOLUME =
  /[\d-]{9,20}|[小中高](?:学|校)?\d|¥[\d,]{1,9}|[\d,]{1,9}[ -]?(?:円|yen|[歳才年月日冊番つ%]|y(?:ea)?rs?\b|y\/?o\b|cop(?:y|ies)|st\b|nd\b|rd\b|th\b)/g;
const VOLUMES =
  /(?<![\d,])(\d{1,3})(?!\d|,\d{3})(?:巻? ?(?:[-–~〜]|to|through|thru|から) ?(\d{1,3})(?!\d))?|([一二三四五六七八九十百]{1,5})巻/g;
const FORMAT_WORDS: [Format, RegExp][] = [
  ['special', /\b(?:special|limited)\b|特装|限定/],
  ['box_set', /\b(?:box|boxed|boxset|set)\b|セット|全巻/],
  ['ebook', /\b(?:e-?books?|digital|kindle)\b|電子/],
  ['paper', /\b(?:paper|paperback|print)\b|紙/],
];
const WHICH_WORDS: [Wanted['which'], RegExp][] = [
  ['next', /\b(?:next|upcoming|pre-?order\w*)\b|次|予約/],
  ['latest', /\b(?:latest|newest|last|final|recent)\b|新刊|最新|最終/],
];

/** The numbers in a text that could be volumes, with ranges filled in. */
export function volumesIn(text: string): number[] {
  const matches = [...plainText(text).replace(NOT_A_VOLUME, ' ').matchAll(VOLUMES)];
  const volumes = matches.flatMap(([, digits, last, kanji = '']) => {
    const from = amountOf(digits ?? kanji);
    const length = Math.min(MAX_RANGE, Math.max(1, Number(last ?? from) - from + 1));
    return Array.from({ length }, (_none, at) => from + at);
  });
  return [...new Set(volumes)].slice(0, MAX_RANGE);
}

/** Of a message that names several series, each gets the words up to the next name. */
export function wantedOf(series: SeriesView, text: string, all: SeriesView[] = []): Wanted {
  const plain = plainText(text);
  const nameOf = ({ mention, title }: SeriesView): string => plainText(mention ?? title);
  const starts = all.map((one) => plain.indexOf(nameOf(one))).filter((at) => at >= 0);
  const start = plain.indexOf(nameOf(series));
  const own = plain.slice(start > Math.min(...starts) ? start : 0, Math.min(...starts.filter((at) => at > start)));
  // The 100 of "Mob Psycho 100" is no volume, and the 105 of "ONE PIECE 105" is.
  const ownNumbers = plainText(`${series.title} ${series.otherTitle ?? ''}`).match(/\d+/g) ?? ([] as string[]);
  const name = start < 0 ? '' : nameOf(series);
  return wantedIn(own.replace(name, ` ${name.match(/\d+/g)?.find((number) => !ownNumbers.includes(number)) ?? ''}`));
}

export function wantedIn(words: string): Wanted {
  return {
    volumes: volumesIn(words),
    format: FORMAT_WORDS.find(([, pattern]) => pattern.test(words))?.[0],
    language: /\benglish\b|英語/.test(words) ? 'en' : undefined,
    which: WHICH_WORDS.find(([, pattern]) => pattern.test(words))?.[0],
  };
}

export function isSpecific({ volumes, format, language, which }: Wanted): boolean {
  return volumes.length > 0 || (format ?? language ?? which) !== undefined;
}

/** Empty if the store has no such book. */
export function pickBooks({ editions, latestVolume, id: firstId }: SeriesView, wanted: Wanted): PickedBook[] {
  const { format, language, which } = wanted;
  const fitting = editions.filter(
    (edition) =>
      edition.format === (format ?? edition.format) &&
      edition.language === (language ?? edition.language) &&
      (which !== 'next' || wanted.volumes.length > 0 || edition.preorder !== undefined),
  );
  const pick = (edition: EditionView | undefined, volume?: number): PickedBook[] => {
    const id = edition && idOfVolume(edition, volume);
    return edition && id ? [{ id, volume, edition }] : [];
  };
  const volumes = wanted.volumes.length > 0 ? wanted.volumes : which === 'latest' && latestVolume ? [latestVolume] : [];
  // A catalog that does not number its volumes sells each series as one product.
  if (volumes.length === 0 || editions.every((edition) => edition.volumes === undefined)) {
    const start = fitting.find((edition) => idOfVolume(edition, rangeOf(edition).from) === firstId) ?? fitting[0];
    return pick(start, start && rangeOf(start).from);
  }
  const picked = volumes.flatMap((volume) => {
    const holds = (edition: EditionView): boolean => {
      const { from = -1, to = -1 } = rangeOf(edition);
      return from <= volume && volume <= to && (edition.format !== 'box_set' || format === 'box_set');
    };
    return pick(fitting.find(holds), volume);
  });
  return picked.filter(({ id }, at) => picked.findIndex((other) => other.id === id) === at);
}

export function isSoldOut({ edition: { soldOut }, volume = -1 }: PickedBook): boolean {
  return soldOut === true || (soldOut?.includes(volume) ?? false);
}
