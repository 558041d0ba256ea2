import * as z from 'zod';
import { sumsIn } from '../../guardrails/prices.ts';
import { productIdSchema } from '../../protocol/client-frames.ts';
import { NO_MENTIONS, searchableText } from '../../search/name-search.ts';
import { genreId, THEME_WORDS, themesIn } from '../../store/genres.ts';
import { isbn13 } from '../../store/isbn.ts';
import { FORMATS, SERIES_STATUSES } from '../../store/records.ts';
import { meets, topicOf } from '../../store/series-search.ts';
import { seriesKey, type Series } from '../../store/series.ts';
import { seriesView } from '../gather/series-view.ts';
import { bestSellers, findByWords } from '../gather/suggest.ts';
import { withMarks } from '../read-message.ts';
import { needed, tool, ToolError } from './tool.ts';

const MAX_RESULTS = 8;
const MAX_AGE = 120;
const genres = z.array(z.string().max(60)).max(10).optional();
const yen = z.int().min(0).optional();

export const searchCatalog = tool({
  name: 'search_catalog',
  description:
    'Finds series. "named" are those whose title or ISBN is in the query, and "products" up to 8 others, the best that meet every filter. Prices are in yen.',
  input: z.strictObject({
    query: z.string().trim().max(500).optional().describe('A title, author, ISBN or words of the story. No negations'),
    genres: genres.describe('Any one of them, in English: Horror, Gore, Isekai, Kids…'),
    excludeGenres: genres,
    likeProductIds: z.array(productIdSchema).max(5).optional(),
    excludeProductIds: z.array(productIdSchema).max(20).optional().describe('Leaves out their whole series'),
    readerAge: z.int().min(0).max(MAX_AGE).optional(),
    maxPrice: yen.describe('Of one product'),
    maxTotal: yen.describe('Of the whole series'),
    status: z.enum(SERIES_STATUSES).optional(),
    format: z.enum(FORMATS).optional(),
    language: z.string().max(3).optional().describe('Of the book: ja, en'),
    inStockOnly: z.boolean().optional(),
    released: z.enum(['recent', 'upcoming']).optional(),
    bestSellers: z.boolean().optional(),
  }),
  async run({ query = '', likeProductIds = [], excludeProductIds = [], ...filters }, context) {
    const { store, language } = context;
    const text = searchableText(query);
    const isbn = isbn13(text);
    const [mentions, byIsbn, liked, excluded] = await Promise.all([
      text && !isbn ? store.names(text).then(needed) : NO_MENTIONS,
      store.idsOfIsbns(isbn ? [isbn] : []).then(needed),
      store.products(likeProductIds).then(needed),
      store.products(excludeProductIds).then(needed),
    ]);
    if (liked.length === 0 && likeProductIds.length > 0) throw new ToolError('The catalog has none of likeProductIds.');
    const named = needed(await store.seriesOf([...mentions.titles.map(({ productId }) => productId), ...byIsbn]));
    const like = [...liked, ...named.map(({ first }) => first)];
    const words = isbn ? '' : withMarks(text, mentions);
    const conditions = {
      ...filters,
      like,
      // Clients of the first MCP release put a price limit in the query.
      maxPrice: filters.maxPrice ?? (filters.maxTotal ? undefined : sumsIn(query).find((sum) => sum > 0)),
      genres: filters.genres?.map(themeOf) ?? themesIn(words),
      excludeGenres: filters.excludeGenres?.map(themeOf),
      authorKeys: mentions.authors.map(({ key }) => key),
      excludeSeries: [...like, ...excluded].map(seriesKey),
      // A model may lower the age that the chat has noted, and not raise it.
      readerAge: Math.min(filters.readerAge ?? Infinity, context.readerAge ?? Infinity, MAX_AGE),
    };

    const hasOnlyWords = like.length + conditions.genres.length + conditions.authorKeys.length === 0;
    const isOnlyName = (named.length > 0 || isbn !== undefined) && topicOf(words) === '' && liked.length === 0;
    const selling = filters.bestSellers ? (await bestSellers(store)).filter((one) => meets(one, conditions)) : [];
    const matches =
      isOnlyName || selling.length > 0 ? [] : needed(await findByWords(store, words, conditions, !filters.genres));
    const found = [
      ...selling,
      ...matches.filter(({ topicShare }) => !hasOnlyWords || topicShare > 0).map(({ series }) => series),
    ];
    const viewOf = (series: Series): object => seriesView(series, language, { isBrief: true });
    const note =
      filters.bestSellers && selling.length === 0 ? 'No sales figures: these are ranked by score.' : undefined;
    return { data: { named: named.map(viewOf), products: found.slice(0, MAX_RESULTS).map(viewOf), note } };
  },
});

function themeOf(genre: string): string {
  return THEME_WORDS.get(genre.toLowerCase()) ?? genreId(genre);
}
