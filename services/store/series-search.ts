import * as z from 'zod';
import { Recent } from '../cache/recent.ts';
import { contentTerms, contentWords, shareIn } from '../language/content-terms.ts';
import { indexedRowSchema, productText } from '../search/documents.ts';
import { textClauses, type Fused, type HybridSearch, type SearchScope } from '../search/hybrid.ts';
import { indexName } from '../search/indexes.ts';
import type { Query } from '../search/search-client.ts';
import { suits } from './age-rating.ts';
import type { Catalog } from './catalog.ts';
import { genreId, genresAgainst, genresOf, READERSHIPS } from './genres.ts';
import { isInStock, type Format, type Product } from './records.ts';
import { groupSeries, priceOfWhole, type Book, type Series } from './series.ts';
import { DAY_MS, storeDay } from './store-day.ts';

export interface SeriesQuery {
  /** Words to look for in titles and synopses. */
  topic?: string;
  /** Ids of genres and moods. A series needs one of them. */
  genres?: string[];
  excludeGenres?: string[];
  authorKeys?: string[];
  like?: Product[];
  excludeSeries?: string[];
  readerAge?: number;
  maxPrice?: number;
  maxTotal?: number;
  status?: Product['seriesStatus'];
  format?: Format;
  language?: string;
  inStockOnly?: boolean;
  released?: 'recent' | 'upcoming';
  adult?: boolean;
}

export interface SeriesMatch {
  series: Series;
  /** The share of the topic's words that it has, or 1 if it is close in meaning. */
  topicShare: number;
  score: number;
}

const hitSchema = z.object({
  itemId: z.string(),
  series: z.string(),
  genres: z.array(z.string()),
  inStock: z.boolean(),
  score: z.number().optional(),
});
type Hit = Fused<z.infer<typeof hitSchema>>;
const rowSchema = z.object({ itemId: z.string(), row: indexedRowSchema.optional() });

const MAX_CACHED = 300;
const MAX_ROWS = 5000;
/** The index cannot filter by the price of a whole series, so such a search looks further down the list. */
const CANDIDATES = { usual: 12, forMaxTotal: 60 };
const SURE_TOPIC_WORDS = 4;
const RECENT_DAYS = 90;
const WEIGHTS = { genres: 3, likeness: 3, topic: 3, rank: 1, score: 2, inStock: 0.5 };
/** Any request may have these, so they tell no series from another. */
const STOP_WORDS = new Set(
  `manga series comic comics book books title titles story stories read reading recommend recommendation recommendations
  recs suggest suggestions looking find show list good best other others else another more similar sell carry stock
  漫画 マンガ コミック 作品 本 オススメ 薦 勧 紹介 何 読 探 次 他 別 好 面白 系 欲 置 売 扱`.split(/\s+/),
);

export class SeriesSearch {
  private readonly recent = new Recent<Hit[]>(MAX_CACHED);

  constructor(
    private readonly hybrid: HybridSearch,
    private readonly catalog: Catalog,
  ) {}

  /** Best first. Each series' first book is read from the table, and its others are as the index has them. */
  async find(query: SeriesQuery, isShown: (book: Book) => boolean, scope: SearchScope): Promise<SeriesMatch[]> {
    const topic = topicOf(query.topic ?? '');
    const likedGenres = [...new Set(query.like?.flatMap((product) => product.genres?.map(genreId) ?? []))];
    const hits = (await this.search(query, topic, likedGenres, scope))
      .map((hit) => ({ ...hit, fit: fitOf(hit, query, topic, likedGenres) }))
      .sort((a, b) => b.fit - a.fit)
      .slice(0, query.maxTotal === undefined ? CANDIDATES.usual : CANDIDATES.forMaxTotal);

    const indexed = await this.rowsOf(
      hits.map(({ document }) => document.series),
      scope,
    );
    const firstIds = groupSeries(indexed, isShown).map(({ first }) => first.id);
    const fresh = await this.catalog.products(firstIds, scope);
    const others = indexed.filter(({ id }) => !firstIds.includes(id));
    const found = groupSeries([...fresh, ...others], isShown).filter((series) => meets(series, query));

    const terms = contentTerms(topic);
    return (
      hits
        .flatMap(({ document, similarity, fit }) => {
          const series = found.find(({ books }) => books.some(({ id }) => id === document.itemId));
          if (!series) return [];
          const isClose = !query.like?.length && similarity >= scope.minSimilarity;
          const text = Object.values(productText(series.first)).join(' ');
          const topicShare = isClose || terms.size === 0 ? 1 : shareIn(terms, contentTerms(text));
          return { series, topicShare, score: fit + WEIGHTS.topic * topicShare };
        })
        .sort((a, b) => b.score - a.score)
        // An index that is not rebuilt yet may have a key for each volume.
        .filter(({ series }, at, all) => all.findIndex((other) => other.series === series) === at)
    );
  }

  async productIds(field: 'series' | 'isbn', values: string[], scope: SearchScope): Promise<string[]> {
    const hits = await this.lookUp(field, values, rowSchema.pick({ itemId: true }), scope);
    return hits.map(({ itemId }) => itemId);
  }

  /** A document from before the index held rows is read from the table. */
  private async rowsOf(seriesKeys: string[], scope: SearchScope): Promise<Product[]> {
    const hits = await this.lookUp('series', seriesKeys, rowSchema, scope);
    const missing = hits.flatMap(({ itemId, row }) => (row ? [] : itemId));
    return [...hits.flatMap(({ row }) => row ?? []), ...(await this.catalog.products(missing, scope))];
  }

  private async lookUp<Schema extends z.ZodObject>(
    field: string,
    values: string[],
    schema: Schema,
    { version, signal }: SearchScope,
  ): Promise<z.infer<Schema>[]> {
    if (values.length === 0) return [];
    const body = { size: MAX_ROWS, query: { terms: { [field]: values } } };
    const hits = await this.hybrid.client.search(indexName('products', version), body, schema, signal);
    return hits.map(({ document }) => document);
  }

  private search(query: SeriesQuery, topic: string, likedGenres: string[], scope: SearchScope): Promise<Hit[]> {
    const conditions = conditionsOf(query);
    const should = [
      ...(query.genres ?? []).map((theme) => ({ terms: { genres: genresOf(theme), boost: 6 } })),
      ...likedGenres.map((genre) => ({ terms: { genres: [genre], boost: 2 * weightOf(genre) } })),
      ...textClauses(topic, { head: 1.5, body: 1.5 }),
    ];
    const words = {
      size: CANDIDATES.forMaxTotal,
      query: { bool: { ...conditions, should } },
      sort: [{ _score: 'desc' }, { score: 'desc' }, { volume: 'asc' }],
    };
    // Or the volumes of one long series would be all the nearest neighbours.
    const filter = { bool: { ...conditions, filter: [...conditions.filter, { term: { opensSeries: true } }] } };
    const meaning = { text: [topic, ...(query.like ?? []).map((one) => productText(one).body)].join('\n'), filter };
    // Which products meet a condition on price or stock can change at any moment.
    const seconds = (query.maxPrice ?? query.inStockOnly) === undefined ? scope.keepSeconds : 0;
    return this.recent.get(
      JSON.stringify([scope.version, words, meaning.text]),
      seconds,
      () => this.hybrid.run({ kind: 'products', schema: hitSchema, collapse: 'series', words, meaning }, scope),
      // Not if the vector half failed.
      (found) => found.length > 0 && (meaning.text.trim() === '' || found.some(({ similarity }) => similarity !== 0)),
    );
  }
}

export function topicOf(text: string): string {
  return contentWords(text)
    .filter((word) => !STOP_WORDS.has(word))
    .join(' ');
}

function conditionsOf(query: SeriesQuery): { filter: Query[]; must_not: Query[] } {
  const { genres = [], authorKeys = [], maxPrice, readerAge, status, format, language, released } = query;
  const days = (count: number): string => storeDay(Date.now() + count * DAY_MS);
  const filter = [
    { match_all: {} },
    genres.length > 0 && { terms: { genres: genres.flatMap(genresOf) } },
    authorKeys.length > 0 && { terms: { authorKeys } },
    maxPrice !== undefined && { range: { price: { lte: maxPrice } } },
    readerAge !== undefined && { range: { leastAge: { lte: readerAge } } },
    status !== undefined && { term: { status } },
    format !== undefined && { term: { format } },
    language !== undefined && { term: { language } },
    query.inStockOnly === true && { term: { inStock: true } },
    released === 'recent' && { range: { releaseDate: { gte: days(-RECENT_DAYS), lte: days(0) } } },
    released === 'upcoming' && { range: { releaseDate: { gte: days(1) } } },
  ];
  return {
    filter: filter.filter((condition) => condition !== false),
    must_not: [
      { terms: { series: query.excludeSeries ?? [] } },
      { terms: { genres: query.excludeGenres?.flatMap(genresAgainst) ?? [] } },
      ...(query.adult ? [] : [{ term: { adult: true } }]),
    ],
  };
}

/** Again by the rows, since the index may be seconds behind the table. */
export function meets(series: Series, query: SeriesQuery): boolean {
  const { maxPrice = Infinity, maxTotal = Infinity, inStockOnly, readerAge } = query;
  const excluded = query.excludeGenres?.flatMap(genresAgainst) ?? [];
  const fits = (book: Book): boolean =>
    book.price <= maxPrice &&
    (!inStockOnly || isInStock(book)) &&
    book.format === (query.format ?? book.format) &&
    book.language === (query.language ?? book.language);
  return (
    series.books.some(fits) &&
    suits(series.first, readerAge) &&
    !series.first.genres?.some((genre) => excluded.includes(genreId(genre))) &&
    priceOfWhole(series) <= maxTotal
  );
}

function fitOf({ document, rank, wordScore }: Hit, query: SeriesQuery, topic: string, likedGenres: string[]): number {
  const { genres, score = 0, inStock } = document;
  // The first genre that meets a wish counts most, and further ones make it darker, or cosier.
  const met = (query.genres ?? []).map(
    (theme) => 1 - 0.4 ** genresOf(theme).filter((genre) => genres.includes(genre)).length,
  );
  const shared = sum(likedGenres.filter((genre) => genres.includes(genre)).map(weightOf));
  const either = sum([...new Set([...likedGenres, ...genres])].map(weightOf));
  // Most words of a long request describe no story, so a match on them says less.
  const sureness = Math.min(1, SURE_TOPIC_WORDS / topic.split(' ').length);
  return (
    WEIGHTS.genres * sum(met) +
    WEIGHTS.likeness * (shared / (either || 1)) +
    WEIGHTS.rank * (rank + (topic ? wordScore : 0)) * sureness +
    WEIGHTS.score * (score / (score > 10 ? 100 : 10)) +
    (inStock ? WEIGHTS.inStock : 0)
  );
}

function weightOf(genre: string): number {
  return READERSHIPS.includes(genre) ? 0.5 : 1;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
