import * as z from 'zod';
import { JAPANESE } from '../language/detect-language.ts';
import { nameKey, soundKey } from '../language/fold.ts';
import { readTitle } from '../store/read-title.ts';
import type { Product } from '../store/records.ts';
import type { Read } from './japanese-dictionary.ts';

const keys = z.array(z.string());

/** Every way that a shopper may name a product, as keys. */
export const namesSchema = z.object({
  whole: keys,
  /** "Frieren" of "Frieren: Beyond Journey's End". */
  parts: keys,
  sounds: keys,
});
export type Names = z.infer<typeof namesSchema>;

const SUBTITLE_MARK = /:\s|\s[-–—]\s?|[-–—]\s|[~〜()「」『』【】―]|(?<=[^\p{ASCII}])[\s:-]|[\s:-](?=[^\p{ASCII}])/u;
const SHORTEST = { latinPart: 4, japanesePart: 3, sound: 4 };

export async function namesOf(product: Product, read: Read): Promise<Names> {
  // With and without a number at the end, which may be a volume.
  const titles = [product.title, product.titleJa, product.series].flatMap((title) => {
    const parts = title === undefined ? undefined : readTitle(title);
    if (!parts) return [];
    return parts.bareNumber === product.volume ? [parts.stem] : [parts.name, parts.stem];
  });
  const names = [...titles, ...(product.aliases ?? [])];
  const parts = titles
    .flatMap((title) => [...title.split(SUBTITLE_MARK), title.replace(/^(?:the|an?) /i, '')])
    .filter((part) => nameKey(part).length >= (JAPANESE.test(part) ? SHORTEST.japanesePart : SHORTEST.latinPart));
  const readings = await Promise.all([...new Set([...names, ...parts])].map(read));
  const whole = distinct(names.map(nameKey));
  return {
    whole,
    parts: distinct(parts.map(nameKey)).filter((key) => !whole.includes(key)),
    sounds: distinct(readings.map((reading) => soundKey(nameKey(reading)))).filter(
      (key) => key.length >= SHORTEST.sound,
    ),
  };
}

/** The full name in either order, and each part of it alone. */
export function authorKeysOf({ authors = [], authorsJa = [] }: Pick<Product, 'authors' | 'authorsJa'>): string[] {
  return distinct(
    [...authors, ...authorsJa].flatMap((author) => {
      const words = author
        .replace(/^([^(]*)\(.*\)/, '$1')
        .split(/[\s,・]+/)
        .filter(Boolean);
      return [words.join(''), words.toReversed().join(''), ...words].map(authorKey);
    }),
  );
}

/** By sound where it has one, since Kentarō, Kentarou and Kentaro are one name. */
export function authorKey(name: string): string {
  const key = nameKey(name);
  return soundKey(key) ?? key;
}

function distinct(values: (string | undefined)[]): string[] {
  return [...new Set(values.filter((value): value is string => Boolean(value)))];
}
