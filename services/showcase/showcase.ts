import { scanAll, type Database } from '../aws-clients/dynamodb.ts';
import type { ShowcaseProduct, ShowcaseResponse } from '../protocol/showcase.ts';
import { genreLabel } from '../store/genres.ts';
import { readTitle } from '../store/read-title.ts';
import { cardOf, FORMATS, isAdult, productSchema, type Product } from '../store/records.ts';
import { seriesKey } from '../store/series.ts';

/** Anyone may call this, so a large catalog is only sampled. */
const MAX_ROWS = 1000;
const LONGEST_SYNOPSIS = 600;

/** The demo shop's shelves: the first paper volume of each series, and no adult product. */
export async function showcase(database: Database, table: string): Promise<ShowcaseResponse> {
  const products: Product[] = [];
  let rows = 0;
  for await (const item of scanAll(database, { TableName: table, Limit: MAX_ROWS })) {
    const product = productSchema.safeParse(item).data;
    if (product && !isAdult(product)) products.push(product);
    if (++rows === MAX_ROWS) break;
  }
  const firstVolumes = new Map<string, ShowcaseProduct>();
  const otherVolumes: ShowcaseProduct[] = [];
  for (const product of inShelfOrder(products)) {
    const key = seriesKey(product);
    if (firstVolumes.has(key)) otherVolumes.push(shelved(product));
    else firstVolumes.set(key, shelved(product));
  }
  return { products: [...firstVolumes.values()].sort((a, b) => (b.score ?? 0) - (a.score ?? 0)), otherVolumes };
}

/** Paper before other formats, then by volume, then Japanese before translations. */
function inShelfOrder(products: Product[]): Product[] {
  const ranked = products.map((product) => {
    const title = readTitle(product.title);
    return {
      product,
      format: FORMATS.indexOf(product.format ?? title.format ?? 'paper'),
      volume: product.volume ?? title.volume ?? title.bareNumber ?? 1,
      translated: Number((product.language ?? title.language ?? 'ja') !== 'ja'),
    };
  });
  ranked.sort((a, b) => a.format - b.format || a.volume - b.volume || a.translated - b.translated);
  return ranked.map(({ product }) => product);
}

function shelved(product: Product): ShowcaseProduct {
  const { authors = [], authorsJa = [], genres = [], score } = product;
  const cut = (text?: string): string | undefined => text?.slice(0, LONGEST_SYNOPSIS).toWellFormed();
  const synopses = { synopsis: cut(product.synopsis), synopsisJa: cut(product.synopsisJa) };
  return { ...cardOf(product), ...synopses, authors, authorsJa, genres: genres.map(genreLabel), score };
}
