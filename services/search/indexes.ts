import * as z from 'zod';
import { EMBEDDING_MODEL } from '../models/model-table.ts';
import type { Query } from './search-client.ts';

export const INDEX_KINDS = ['products', 'faqs'] as const;
export type IndexKind = (typeof INDEX_KINDS)[number];

export const indexVersionSchema = z.string().regex(/^[a-z0-9][a-z0-9-]{0,31}$/, 'must be 1 to 32 of a-z, 0-9 and -');

/** An alias, so that `reindex` can swap what is behind it. `version` is the release's `searchIndex`. */
export function indexName(kind: IndexKind, version: string): string {
  return `${kind}-${version}`;
}

const keyword = { type: 'keyword' };
const english = { type: 'text', analyzer: 'english' };
/** Words by dictionary, and pairs of characters for the names that no dictionary has. */
const japanese = { type: 'text', analyzer: 'kuromoji', fields: { pairs: { type: 'text', analyzer: 'cjk' } } };

const SHARED_FIELDS = {
  itemId: keyword,
  headEn: english,
  headJa: japanese,
  bodyEn: english,
  bodyJa: japanese,
  /** A hash of the text that `vector` was made from. */
  embedded: keyword,
  // NextGen collections refuse `engine`. Without `method`, a filtered kNN query may be refused.
  vector: {
    type: 'knn_vector',
    dimension: EMBEDDING_MODEL.dimensions,
    space_type: 'cosinesimil',
    method: { name: 'hnsw' },
  },
};

const OWN_FIELDS: Record<IndexKind, Query> = {
  products: {
    series: keyword,
    volume: { type: 'float' },
    opensSeries: { type: 'boolean' },
    names: { type: 'object', enabled: false },
    nameKeys: keyword,
    spellings: { type: 'text', analyzer: 'triples' },
    authorKeys: keyword,
    genres: keyword,
    price: { type: 'integer' },
    inStock: { type: 'boolean' },
    score: { type: 'float' },
    releaseDate: { type: 'date' },
    leastAge: { type: 'integer' },
    format: keyword,
    language: keyword,
    status: keyword,
    adult: { type: 'boolean' },
    isbn: keyword,
    row: { type: 'object', enabled: false },
  },
  faqs: { passage: { type: 'integer' } },
};

export function indexDefinition(kind: IndexKind): Query {
  return {
    settings: {
      index: { knn: true },
      analysis: {
        tokenizer: { triples: { type: 'ngram', min_gram: 3, max_gram: 3, token_chars: ['letter', 'digit'] } },
        analyzer: { triples: { type: 'custom', tokenizer: 'triples' } },
      },
    },
    mappings: { dynamic: 'strict', properties: { ...SHARED_FIELDS, ...OWN_FIELDS[kind] } },
  };
}

/** Fields may be added to an index that exists, and never changed. */
export function ownFields(kind: IndexKind): Query {
  return OWN_FIELDS[kind];
}

const JAPANESE_TEXT = /[\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Han}ー々]+/gu;

/** Each script goes to its own analyzer, in documents and queries alike. */
export function byScript(text: string): { en: string; ja: string } {
  const plain = text.normalize('NFKC');
  return {
    en: plain.replace(JAPANESE_TEXT, ' ').replace(/\s+/g, ' ').trim(),
    ja: plain.match(JAPANESE_TEXT)?.join(' ') ?? '',
  };
}
