import { leastAgeOf } from '../store/age-rating.ts';
import { genreId, genreLabel } from '../store/genres.ts';
import { isbn13 } from '../store/isbn.ts';
import { isAdult, isInStock, productSchema, type Faq, type Product } from '../store/records.ts';
import { bookOf, seriesKey } from '../store/series.ts';
import { byScript } from './indexes.ts';
import type { Read } from './japanese-dictionary.ts';
import { authorKeysOf, namesOf } from './product-names.ts';

export interface SearchDocument {
  id: string;
  /** What its vector is made from. */
  meaning: string;
  fields: Record<string, unknown>;
}

const PASSAGE_CHARACTERS = 700;

/** The columns that the index keeps, so that a list of series needs no table read for each of their volumes. */
export const indexedRowSchema = productSchema.pick({
  id: true,
  title: true,
  titleJa: true,
  series: true,
  seriesStatus: true,
  volume: true,
  lastVolume: true,
  format: true,
  language: true,
  price: true,
  stock: true,
  releaseDate: true,
  ageRating: true,
  adult: true,
});

export async function productDocument(product: Product, read: Read): Promise<SearchDocument> {
  const names = await namesOf(product, read);
  const nameKeys = [...new Set([...names.whole, ...names.parts, ...names.sounds])];
  const { volume, format, language } = bookOf(product, true);
  const { head, body } = productText(product);
  return {
    id: product.id,
    meaning: `${head}\n${body}`,
    fields: {
      ...textFields(product.id, head, body),
      series: seriesKey(product),
      volume,
      opensSeries: (volume ?? 1) <= 1,
      names,
      nameKeys,
      spellings: nameKeys.join(' '),
      authorKeys: authorKeysOf(product),
      genres: [...new Set(product.genres?.map(genreId))],
      price: product.price,
      inStock: isInStock(product),
      score: product.score,
      releaseDate: product.releaseDate,
      leastAge: leastAgeOf(product),
      format,
      language,
      status: product.seriesStatus,
      adult: isAdult(product),
      // Many stores use the ISBN as the id.
      isbn: isbn13(product.isbn ?? product.id),
      row: indexedRowSchema.parse(product),
    },
  };
}

export function productText(product: Product): { head: string; body: string } {
  const { title, titleJa, series, aliases = [], authors = [], authorsJa = [], genres = [] } = product;
  const genreWords = new Set(genres.flatMap((genre) => [genre, genreLabel(genre).ja]));
  return {
    head: [title, titleJa, series, ...aliases, ...authors, ...authorsJa].filter(Boolean).join(' / '),
    body: [[...genreWords].join(', '), product.synopsis, product.synopsisJa].filter(Boolean).join('\n'),
  };
}

export function faqDocuments(faq: Faq): SearchDocument[] {
  return passagesOf(faq.answer).map((text, passage) => ({
    id: `${faq.id}#${passage}`,
    meaning: `${faq.question}\n${text}`,
    fields: { ...textFields(faq.id, faq.question, text), passage },
  }));
}

/** Cuts between sentences where it can. The passages add up to the text. */
export function passagesOf(text: string): string[] {
  const longestSentence = new RegExp(`[^]{1,${PASSAGE_CHARACTERS}}`, 'gu');
  const sentences = text.split(/(?<=[。！？\n]|[.!?] )/).flatMap((sentence) => sentence.match(longestSentence) ?? []);
  const passages: string[] = [];
  let passage = '';
  for (const sentence of sentences) {
    if (passage && passage.length + sentence.length > PASSAGE_CHARACTERS) {
      passages.push(passage);
      passage = '';
    }
    passage += sentence;
  }
  return [...passages, passage];
}

function textFields(itemId: string, head: string, body: string): Record<string, string> {
  const [heads, bodies] = [byScript(head), byScript(body)];
  return { itemId, headEn: heads.en, headJa: heads.ja, bodyEn: bodies.en, bodyJa: bodies.ja };
}
