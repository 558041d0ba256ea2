import { genreId } from './genres.ts';
import type { Product } from './records.ts';

type Rated = Pick<Product, 'ageRating' | 'genres'>;

/** Genres that say what is on the page, with the least age for each. They outrank a readership such as Shounen. */
const CONTENT_AGES: Record<string, number> = { Gore: 15, Ecchi: 16, Horror: 12 };
const NAMED_RATINGS: [RegExp, number][] = [
  [/^(?:all|everyone|全年齢|[age]$)/i, 0],
  [/older teen|^ot$|^t\+$/i, 16],
  [/teen|^t$/i, 13],
  [/mature|adult|^m$|成[人年]/i, 18],
];

export function contentOf({ genres = [] }: Rated): string[] {
  return genres.map(genreId).filter((genre) => Object.hasOwn(CONTENT_AGES, genre));
}

function ratedAge({ ageRating = '' }: Rated): number | undefined {
  const number = /\d{1,2}/.exec(ageRating.normalize('NFKC'))?.[0];
  return number ? Number(number) : NAMED_RATINGS.find(([pattern]) => pattern.test(ageRating))?.[1];
}

/** By its rating and its content. 0 if the catalog says nothing against it. */
export function leastAgeOf(product: Rated): number {
  return Math.max(ratedAge(product) ?? 0, ...contentOf(product).map((genre) => CONTENT_AGES[genre] ?? 0));
}

export function suits(product: Rated, readerAge = Infinity): boolean {
  return leastAgeOf(product) <= readerAge;
}
