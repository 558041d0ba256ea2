import * as z from 'zod';
import type { KeySchema } from '../aws-clients/dynamodb.ts';
import { productIdSchema } from '../protocol/client-frames.ts';
import type { ProductCard, Source } from '../protocol/server-frames.ts';
import { storeDay } from './store-day.ts';

export const PRODUCTS_KEYS = { partitionKey: 'id' } as const satisfies KeySchema;
export const FAQS_KEYS = { partitionKey: 'id' } as const satisfies KeySchema;
/** The customer is the partition, so no key can reach another customer's order. */
export const ORDERS_KEYS = { partitionKey: 'customerId', sortKey: 'id' } as const satisfies KeySchema;

/** The start of the id of an FAQ that a curator added. */
export const CURATED_FAQ = 'curator-';

const ORDER_STATUSES = ['placed', 'partly_shipped', 'shipped', 'delivered', 'cancelled', 'returned'] as const;
export const FORMATS = ['paper', 'ebook', 'special', 'box_set'] as const;
export const SERIES_STATUSES = ['ongoing', 'completed', 'hiatus'] as const;
export type Format = (typeof FORMATS)[number];

// The lengths keep an item inside DynamoDB's 400 KB, and a `done` frame with its cards inside 32 KB.
const id = productIdSchema;
const name = z.string().min(1).max(300);
const names = z.array(name).max(50);
const date = z.iso.date();
const link = z.string().max(2000);

/** Older items may hold anything under these names: `format`, for one, is the item's version where no edition is given. */
function addedLater<Schema extends z.ZodType>(schema: Schema): z.ZodOptional<z.ZodCatch<z.ZodOptional<Schema>>> {
  return schema.optional().catch(undefined).optional();
}

export const productSchema = z.object({
  id,
  title: name,
  price: z.int().min(0).max(100_000_000),
  titleJa: name.optional(),
  aliases: names.optional(),
  authors: names.optional(),
  authorsJa: names.optional(),
  genres: names.optional(),
  synopsis: z.string().max(20_000).optional(),
  synopsisJa: z.string().max(20_000).optional(),
  series: name.optional(),
  volume: z.number().min(0).optional(),
  stock: z.int().min(0).optional(),
  score: z.number().min(0).optional(),
  ageRating: name.optional(),
  releaseDate: date.optional(),
  format: addedLater(z.enum(FORMATS)),
  /** A set holds `volume` to `lastVolume`. */
  lastVolume: addedLater(z.number().min(0)),
  seriesStatus: addedLater(z.enum(SERIES_STATUSES)),
  /** Of the book, as an ISO 639 code. */
  language: addedLater(z.string().regex(/^[a-z]{2,3}$/)),
  isbn: addedLater(z.string().max(40)),
  url: addedLater(link),
  imageUrl: addedLater(link),
  adult: addedLater(z.union([z.boolean(), z.stringbool()])),
});

export const faqSchema = z.object({
  id,
  question: z.string().min(1).max(2000),
  answer: z.string().min(1).max(80_000),
  updatedAt: date.optional(),
});

export const orderSchema = z.object({
  id,
  customerId: z.string().min(1).max(255),
  status: z.enum(ORDER_STATUSES),
  items: z.array(id).min(1).max(500),
  orderedAt: date.optional(),
  deliveredAt: date.optional(),
  eta: date.optional(),
  carrier: name.optional(),
  trackingNumber: name.optional(),
});

export type Product = z.infer<typeof productSchema>;
export type Faq = z.infer<typeof faqSchema>;
export type Order = z.infer<typeof orderSchema>;

/** A catalog that does not count stock sells everything in it. */
export function isInStock({ stock }: Product): boolean {
  return stock === undefined || stock > 0;
}

/** The release date, if that is after today in Japan. */
export function preorderDate({ releaseDate }: Product, today = storeDay()): string | undefined {
  return releaseDate !== undefined && releaseDate > today ? releaseDate : undefined;
}

/** A plain 18+ is only a publisher's guidance. */
export function isAdult({ adult, ageRating = '' }: Product): boolean {
  return adult === true || /\br[- ]?18|18禁|成[人年]向/i.test(ageRating.normalize('NFKC'));
}

export function cardOf(product: Product): ProductCard {
  const { id, title, titleJa, price } = product;
  return {
    id,
    title,
    titleJa,
    price,
    currency: 'JPY',
    inStock: isInStock(product),
    preorder: preorderDate(product),
    url: webLink(product.url),
    imageUrl: webLink(product.imageUrl),
  };
}

/** A page puts these in `href` and `src`, where another scheme could run code. */
function webLink(url = ''): string | undefined {
  return /^https?:\/\//i.test(url) && URL.canParse(url) ? url : undefined;
}

const LONGEST_SOURCE_TITLE = 200;

export function sourceOf({ id, question }: Pick<Faq, 'id' | 'question'>): Source {
  return { id, title: question.slice(0, LONGEST_SOURCE_TITLE).toWellFormed() };
}
