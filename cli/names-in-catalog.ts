import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { nameReader } from '../services/search/japanese-dictionary.ts';
import type { Candidate } from '../services/search/mentions.ts';
import { mentionsIn, type Mentions } from '../services/search/name-search.ts';
import { authorKeysOf, namesOf } from '../services/search/product-names.ts';
import { spansOf } from '../services/search/spans.ts';
import { productSchema } from '../services/store/records.ts';
import { seriesKey } from '../services/store/series.ts';
import { readStoreRows, shipped } from './eval/read-cases.ts';

/** Finds names as a turn does, but with every product of a file as a candidate, so that no search is needed. */
export async function namesInCatalog(file = shipped('sample/catalog.jsonl')): Promise<(text: string) => Mentions> {
  const read = nameReader(join(dirname(createRequire(import.meta.url).resolve('kuromoji/package.json')), 'dict'));
  const candidates: Candidate[] = [];
  for (const product of await readStoreRows('catalog', file, productSchema)) {
    const { id: itemId, score } = product;
    candidates.push({
      itemId,
      score,
      series: seriesKey(product),
      names: await namesOf(product, read),
      authorKeys: authorKeysOf(product),
    });
  }
  return (text) => mentionsIn(text, spansOf(text), candidates);
}
