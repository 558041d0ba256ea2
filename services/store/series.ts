import { nameKey } from '../language/fold.ts';
import { readTitle, type TitleParts } from './read-title.ts';
import { FORMATS, preorderDate, type Format, type Product } from './records.ts';

/** A product with its volume and edition settled, from its columns or else its title. */
export interface Book extends Product {
  format: Format;
  language: string;
}

export interface Series {
  title: string;
  titleJa?: string;
  /** Where a reader would start. Its row describes the series. */
  first: Book;
  /** Japanese before other languages, then by format and volume. */
  books: Book[];
  status?: Product['seriesStatus'];
  /** Search was down, so the series may have more books. */
  isPartial?: boolean;
}

const MAX_KEY_LENGTH = 60;
const STORE_LANGUAGE = 'ja';

/**
 * The search index's key for a series. One row cannot tell whether a number at its end is a volume, so the key leaves
 * such numbers out: "Signal" and "Signal 100" share one, and `groupSeries` tells them apart.
 */
export function seriesKey({ id, series, title }: Product): string {
  const { stem } = readTitle(readTitle(series ?? title).stem);
  return (nameKey(stem) || id).slice(0, MAX_KEY_LENGTH).toWellFormed();
}

/** Also the key that an index has until it is rebuilt after an upgrade, which kept such a number. */
export function seriesKeys(product: Product): string[] {
  return [seriesKey(product), nameKey(product.series ?? readTitle(product.title).name).slice(0, MAX_KEY_LENGTH)];
}

/** What one row says of itself. Without `hasBareVolume`, a bare number is part of the name. */
export function bookOf(product: Product, hasBareVolume = false): Book {
  const title = readTitle(product.title);
  const japanese: Partial<TitleParts> = product.titleJa ? readTitle(product.titleJa) : {};
  return {
    ...product,
    volume: product.volume ?? title.volume ?? japanese.volume ?? (hasBareVolume ? title.bareNumber : undefined),
    lastVolume: product.lastVolume ?? title.lastVolume ?? japanese.lastVolume,
    format: product.format ?? title.format ?? japanese.format ?? (product.lastVolume ? 'box_set' : 'paper'),
    language: product.language ?? title.language ?? japanese.language ?? STORE_LANGUAGE,
  };
}

/** Books that `isShown` rejects still help to read the other titles. */
export function groupSeries(products: Product[], isShown: (book: Book) => boolean = () => true): Series[] {
  const rows = products.map((product) => ({ product, parts: readTitle(product.title) }));
  const numbersByStem = new Map<string, Set<number>>();
  for (const { parts } of rows) {
    const number = parts.bareNumber ?? parts.volume;
    const key = nameKey(parts.stem);
    if (number !== undefined) numbersByStem.set(key, (numbersByStem.get(key) ?? new Set()).add(number));
  }

  const titled = rows.map(({ product, parts }) => {
    const hasBareVolume = (numbersByStem.get(nameKey(parts.stem))?.size ?? 0) > 1;
    return { title: product.series ?? (hasBareVolume ? parts.stem : parts.name), book: bookOf(product, hasBareVolume) };
  });
  const numbered = new Set(titled.flatMap(({ title, book }) => (book.volume === undefined ? [] : nameKey(title))));
  const groups = new Map<string, { title: string; books: Book[] }>();
  for (const { title, book } of titled) {
    // The volumes of a series may be spelled in several ways. Without volumes, "Doubt" and "Doubt!" are two works.
    const key = (numbered.has(nameKey(title)) && nameKey(title)) || title.toLowerCase();
    const group = groups.get(key) ?? { title, books: [] };
    if (isShown(book)) group.books.push(book);
    groups.set(key, group);
  }
  return [...groups.values()].flatMap(({ title, books }) => seriesOf(title, books.sort(inShelfOrder)) ?? []);
}

function seriesOf(title: string, books: Book[]): Series | undefined {
  const first = books.find((book) => !preorderDate(book)) ?? books[0];
  if (!first) return undefined;
  const japanese = first.titleJa === undefined ? undefined : readTitle(first.titleJa);
  // The newest volume's row is the likeliest to be up to date.
  const status = books.toSorted((a, b) => (b.volume ?? 0) - (a.volume ?? 0)).find((book) => book.seriesStatus);
  return {
    title,
    titleJa: japanese?.bareNumber === first.volume ? japanese?.stem : japanese?.name,
    first,
    books,
    status: status?.seriesStatus,
  };
}

function inShelfOrder(a: Book, b: Book): number {
  return (
    Number(a.language !== STORE_LANGUAGE) - Number(b.language !== STORE_LANGUAGE) ||
    a.language.localeCompare(b.language) ||
    FORMATS.indexOf(a.format) - FORMATS.indexOf(b.format) ||
    (a.volume ?? 0) - (b.volume ?? 0) ||
    a.id.localeCompare(b.id)
  );
}

/** The highest volume that is out. A pre-order is not. */
export function latestBook({ books }: Series): Book | undefined {
  const released = books.filter((book) => book.volume !== undefined && !preorderDate(book));
  const highest = Math.max(...released.map(lastVolumeOf));
  return released.find((book) => lastVolumeOf(book) === highest);
}

export function lastVolumeOf({ volume = 0, lastVolume = volume }: Book): number {
  return Math.max(volume, lastVolume);
}

/** `start` and the later volumes of its edition, up to `toVolume`. */
export function volumesFrom({ books }: Series, start: Book, toVolume: number): Book[] {
  const later = books.filter(
    ({ format, language, volume = -1 }) =>
      format === start.format &&
      language === start.language &&
      volume > (start.volume ?? toVolume) &&
      volume <= toVolume,
  );
  return [start, ...later.filter((book, at) => book.volume !== later[at - 1]?.volume)];
}

/** The cheapest way to every released volume in the series' usual language, by singles and sets. */
export function priceOfWhole({ books, first }: Series): number {
  const spans = books
    .filter((book) => book.language === first.language && book.volume !== undefined && !preorderDate(book))
    .map((book) => ({ from: book.volume ?? 0, to: lastVolumeOf(book), price: book.price }));
  const volumes = [...new Set(spans.flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b);
  // Of the first n volumes.
  const totals = [0];
  for (const volume of volumes) {
    const holders = spans.filter(({ from, to }) => from <= volume && volume <= to);
    totals.push(Math.min(...holders.map(({ from, price }) => price + (totals[volumes.indexOf(from)] ?? 0))));
  }
  return totals.at(-1) || first.price;
}
