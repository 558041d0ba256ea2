import * as z from 'zod';
import { cleanProduct } from '../../guardrails/clean-documents.ts';
import { productIdSchema } from '../../protocol/client-frames.ts';
import type { Language } from '../../protocol/server-frames.ts';
import { contentOf } from '../../store/age-rating.ts';
import { isInStock, preorderDate } from '../../store/records.ts';
import { volumesFrom, type Book } from '../../store/series.ts';
import { authorsIn, seriesView, synopsisIn } from '../gather/series-view.ts';
import type { StoreReader } from '../gather/store-reader.ts';
import { titleIn } from '../wording.ts';
import { needed, tool, ToolError, type Tool } from './tool.ts';

const productIds = z.array(productIdSchema).min(1).max(5);

/** One product, or a run of volumes. */
export const booksSchema = z.strictObject({
  productId: productIdSchema,
  toVolume: z.number().optional().describe('Also the later volumes of that edition, up to this one'),
});

export async function booksOf(
  store: StoreReader,
  { productId, toVolume }: z.infer<typeof booksSchema>,
): Promise<Book[]> {
  const [series] = needed(await store.seriesOf([productId]));
  const start = series?.books.find(({ id }) => id === productId);
  if (!series || !start) throw new ToolError(`The catalog has no product ${productId}.`);
  return toVolume === undefined ? [start] : volumesFrom(needed(series.isPartial ? undefined : series), start, toVolume);
}

export const getSeries = tool({
  name: 'get_series',
  description: 'The volumes, editions, prices and stock of the series that these products belong to.',
  input: z.strictObject({
    productIds,
    volumes: z.array(z.number()).max(30).optional().describe('Whose ids you need'),
  }),
  async run({ productIds: ids, volumes }, { store, language }) {
    const series = needed(await store.seriesOf(ids));
    return { data: { series: series.map((one) => seriesView(one, language, { volumes })) } };
  },
});

function aboutProducts(name: string, description: string, fieldsOf: (book: Book, language: Language) => object): Tool {
  return tool({
    name,
    description,
    input: z.strictObject({ productIds }),
    async run({ productIds: ids }, { store, language }) {
      const books = needed(await store.seriesOf(ids)).flatMap((series) => series.books);
      const found = ids.flatMap((id) => books.find((book) => book.id === id) ?? []).map(cleanProduct);
      const unknownIds = ids.filter((id) => !found.some((book) => book.id === id));
      const products = found.map((book) => ({
        id: book.id,
        title: titleIn(language, book),
        ...fieldsOf(book, language),
      }));
      return { data: { products, unknownIds: unknownIds.length > 0 ? unknownIds : undefined } };
    },
  });
}

export const productDetails = aboutProducts(
  'product_details',
  'The authors, genres, whole synopsis, release date and ISBN of products.',
  (book, language) => ({
    authors: authorsIn(language, book),
    genres: book.genres,
    volume: book.volume,
    format: book.format,
    releaseDate: book.releaseDate,
    isbn: book.isbn,
    synopsis: synopsisIn(language, book),
  }),
);

export const checkStock = aboutProducts('check_stock', 'The price in yen of products, and their stock.', (book) => ({
  price: book.price,
  inStock: isInStock(book),
  preorder: preorderDate(book),
}));

export const getRatings = aboutProducts(
  'get_ratings',
  'The score, age rating and content warnings of products.',
  (book) => ({
    score: book.score,
    ageRating: book.ageRating,
    content: contentOf(book),
  }),
);
