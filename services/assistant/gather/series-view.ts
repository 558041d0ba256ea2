import type { Language } from '../../protocol/server-frames.ts';
import { isInStock, preorderDate, type Format, type Product } from '../../store/records.ts';
import { lastVolumeOf, latestBook, type Book, type Series } from '../../store/series.ts';
import { titleIn } from '../wording.ts';

/** One product, or consecutive volumes that differ in nothing but their number and stock. */
export interface EditionView {
  format: Format;
  language: string;
  /** "5" or "1-60". */
  volumes?: string;
  /** With `{n}` for the volume, where the ids follow that pattern. */
  id?: string;
  /** By volume, where they follow none. Of a long run, only the ends and the volumes that were asked about. */
  ids?: Record<string, string>;
  price: number;
  /** Of all its volumes. */
  total?: number;
  soldOut?: number[] | true;
  /** Of one product, where few are. */
  copiesLeft?: number;
  preorder?: string;
}

/** A series as a model and the plain answerer read it. Its size does not grow with its volumes. */
export interface SeriesView {
  /** Of its first book. */
  id: string;
  title: string;
  otherTitle?: string;
  /** The shopper's own words for it. */
  mention?: string;
  authors?: string;
  genres?: string[];
  ageRating?: string;
  score?: number;
  status?: Series['status'];
  latestVolume?: number;
  latestReleased?: string;
  synopsis?: string;
  editions: EditionView[];
  /** Some of its books are left out. */
  incomplete?: true;
}

interface ViewOptions {
  /** The volumes whose ids must be given. */
  volumes?: number[];
  mention?: string;
  isBrief?: boolean;
}

const MAX = { editions: 16, briefEditions: 6, listedIds: 6, genres: 8, synopsis: 500, briefSynopsis: 220 };
const FEW_COPIES = 5;

export function seriesView(series: Series, language: Language, options: ViewOptions = {}): SeriesView {
  const { volumes = [], mention, isBrief } = options;
  const { first, isPartial } = series;
  const title = titleIn(language, series);
  const otherTitle = titleIn(language === 'ja' ? 'en' : 'ja', series);
  const latest = isPartial ? undefined : latestBook(series);
  const runs = runsOf(series.books);
  const kept = mostWanted(runs, volumes, isBrief ? MAX.briefEditions : MAX.editions);
  return {
    id: first.id,
    title,
    otherTitle: otherTitle.toLowerCase() === title.toLowerCase() ? undefined : otherTitle,
    mention: mention?.toLowerCase() === title.toLowerCase() ? undefined : mention,
    authors: authorsIn(language, first),
    genres: first.genres?.slice(0, MAX.genres),
    ageRating: first.ageRating,
    score: first.score,
    status: series.status,
    latestVolume: latest && lastVolumeOf(latest),
    latestReleased: isBrief ? undefined : latest?.releaseDate,
    synopsis: opening(synopsisIn(language, first), isBrief ? MAX.briefSynopsis : MAX.synopsis),
    editions: kept.flatMap((run) => editionView(run, volumes) ?? []),
    incomplete: isPartial || kept.length < runs.length ? true : undefined,
  };
}

export function synopsisIn(language: Language, { synopsis, synopsisJa }: Product): string | undefined {
  return language === 'ja' ? (synopsisJa ?? synopsis) : (synopsis ?? synopsisJa);
}

export function authorsIn(language: Language, { authors, authorsJa }: Product): string | undefined {
  return language === 'ja' ? (authorsJa ?? authors)?.join('、') : (authors ?? authorsJa)?.join(', ');
}

function opening(text: string | undefined, maxLength: number): string | undefined {
  return text && text.length > maxLength ? `${text.slice(0, maxLength).toWellFormed()}…` : text;
}

function runsOf(books: Book[]): Book[][] {
  const runs: Book[][] = [];
  for (const book of books) {
    const run = runs.at(-1);
    const last = run?.at(-1);
    if (run && last && follows(book, last)) run.push(book);
    else runs.push([book]);
  }
  return runs;
}

function follows(book: Book, last: Book): boolean {
  const isSingle = (one: Book): boolean =>
    one.lastVolume === undefined && one.format !== 'box_set' && !preorderDate(one);
  return (
    book.format === last.format &&
    book.language === last.language &&
    book.price === last.price &&
    book.volume === (last.volume ?? Number.NaN) + 1 &&
    isSingle(book) &&
    isSingle(last)
  );
}

/** The runs that were asked about, then the first and last of each edition, and then the others. */
function mostWanted(runs: Book[][], volumes: number[], max: number): Book[][] {
  const editionOf = (at: number): string => `${runs[at]?.[0]?.format} ${runs[at]?.[0]?.language}`;
  const rank = (run: Book[]): number => {
    const at = runs.indexOf(run);
    if (run.some(({ volume = -1 }) => volumes.includes(volume))) return 0;
    return [at - 1, at + 1, at + 2].some((other) => editionOf(other) !== editionOf(at)) ? 1 : 2;
  };
  const kept = runs.length > max ? runs.toSorted((a, b) => rank(a) - rank(b)).slice(0, max) : runs;
  return runs.filter((run) => kept.includes(run));
}

function editionView(run: Book[], volumes: number[]): EditionView | undefined {
  const [first] = run;
  if (!first) return undefined;
  const { format, language, price, stock = Infinity } = first;
  const last = lastVolumeOf(run.at(-1) ?? first);
  const range = first.volume === undefined ? undefined : [...new Set([first.volume, last])].join('-');
  const view = { format, language, volumes: range, price };
  if (run.length === 1) {
    const copiesLeft = stock > 0 && stock <= FEW_COPIES ? stock : undefined;
    return {
      ...view,
      id: first.id,
      soldOut: isInStock(first) ? undefined : true,
      copiesLeft,
      preorder: preorderDate(first),
    };
  }
  const soldOut = run.flatMap((book) => (isInStock(book) ? [] : (book.volume ?? [])));
  const id = idPattern(run);
  const listed = run.filter(
    ({ volume = -1 }) => run.length <= MAX.listedIds || [first.volume, last, ...volumes].includes(volume),
  );
  return {
    ...view,
    id,
    ids: id ? undefined : Object.fromEntries(listed.map((book) => [String(book.volume), book.id])),
    total: price * run.length,
    soldOut: soldOut.length > 0 ? soldOut : undefined,
  };
}

function idPattern(run: Book[]): string | undefined {
  const { id = '', volume } = run[0] ?? {};
  const at = id.lastIndexOf(String(volume));
  const pattern = `${id.slice(0, at)}{n}${id.slice(at + String(volume).length)}`;
  return at >= 0 && run.every((book) => book.id === idOfVolume({ id: pattern }, book.volume)) ? pattern : undefined;
}

export function idOfVolume({ id, ids }: Pick<EditionView, 'id' | 'ids'>, volume?: number): string | undefined {
  return ids?.[String(volume)] ?? id?.replace('{n}', String(volume));
}

export function rangeOf({ volumes }: EditionView): { from?: number; to?: number } {
  const [from, to = from] = volumes?.split('-').map(Number) ?? [];
  return { from, to };
}
