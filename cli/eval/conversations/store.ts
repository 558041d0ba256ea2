import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import type { KindName } from '../../../services/importing/file-kinds.ts';
import { productSchema, SERIES_STATUSES, type Order, type Product } from '../../../services/store/records.ts';
import { DAY_MS, storeDay } from '../../../services/store/store-day.ts';
import { readCases, shipped } from '../read-cases.ts';

const seriesSchema = productSchema
  .pick({
    title: true,
    aliases: true,
    authors: true,
    authorsJa: true,
    genres: true,
    synopsis: true,
    synopsisJa: true,
    price: true,
    score: true,
    ageRating: true,
  })
  .extend({
    code: z.string(),
    titleJa: z.string(),
    /** How many are out. */
    volumes: z.int(),
    status: z.enum(SERIES_STATUSES),
    soldOut: z.array(z.int()).default([]),
    /** The next volume can be pre-ordered. */
    nextInDays: z.int().optional(),
    ebook: z.boolean().optional(),
    english: z.boolean().optional(),
    special: z.boolean().optional(),
    boxSet: z.boolean().optional(),
  });

type DayAt = (daysFromToday: number) => string;

const CUSTOMERS = 80;
const DAYS_BETWEEN_VOLUMES = 110;
const ENGLISH_VOLUMES = 3;

/**
 * Writes the store that the shipped conversations are about: a product for each volume and edition. Its dates count
 * from today, so that what the cases call right stays right.
 */
export async function writeStore(folder: string, now = Date.now()): Promise<Record<KindName, string>> {
  const dayAt: DayAt = (days) => storeDay(now + days * DAY_MS);
  const write = (name: string, rows: object[]): string => {
    writeFileSync(join(folder, name), rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
    return join(folder, name);
  };
  const series = await readCases(shipped('evals/conversations/series.jsonl'), seriesSchema);
  const products = series.flatMap((one, at) => productsOf(one, at + 1, dayAt));
  const orders = Array.from({ length: CUSTOMERS }, (_, at) => ordersOf(at + 1, dayAt)).flat();
  return {
    catalog: write('catalog.jsonl', products),
    faq: shipped('evals/conversations/faq.jsonl'),
    orders: write('orders.jsonl', orders),
  };
}

function productsOf(series: z.infer<typeof seriesSchema>, seriesNumber: number, dayAt: DayAt): Product[] {
  const { code, volumes, status, soldOut, nextInDays, ebook, english, special, boxSet, ...shared } = series;
  const isbn = (item: number): string => isbnOf(seriesNumber * 1000 + item);
  const latestAge = status === 'ongoing' ? 60 : 700;
  const paper = (volume: number): Product => ({
    ...shared,
    id: `${code}-${volume}`,
    title: `${series.title}, Vol. ${volume}`,
    titleJa: `${series.titleJa} ${volume}`,
    series: series.title,
    seriesStatus: status,
    volume,
    format: 'paper',
    language: 'ja',
    isbn: isbn(volume),
    stock: soldOut.includes(volume) ? 0 : 20 + ((volume * 7) % 30),
    releaseDate: dayAt(-latestAge - (volumes - volume) * DAYS_BETWEEN_VOLUMES),
  });
  const edition = (volume: number, suffix: string, name: string, nameJa: string): Product => {
    const book = paper(volume);
    return {
      ...book,
      id: `${book.id}-${suffix}`,
      title: `${book.title} (${name})`,
      titleJa: `${book.titleJa} ${nameJa}`,
    };
  };

  const products: Product[] = [];
  for (let volume = 1; volume <= volumes; volume++) {
    products.push(paper(volume));
    if (ebook) {
      const book = edition(volume, 'E', 'e-book', '電子版');
      products.push({ ...book, format: 'ebook', price: series.price - 44, stock: undefined, isbn: undefined });
    }
    if (english && volume <= ENGLISH_VOLUMES) {
      const book = edition(volume, 'EN', 'English edition', '英語版');
      products.push({ ...book, language: 'en', price: 1650, isbn: isbn(500 + volume) });
    }
  }
  if (nextInDays) products.push({ ...paper(volumes + 1), stock: undefined, releaseDate: dayAt(nextInDays) });
  if (special) {
    const book = edition(volumes, 'SP', 'special edition', '特装版');
    products.push({ ...book, format: 'special', price: 1980, stock: 4, isbn: isbn(900) });
  }
  if (boxSet) {
    products.push({
      ...paper(volumes),
      id: `${code}-BOX`,
      title: `${series.title} Box Set (Vols. 1-${volumes})`,
      titleJa: `${series.titleJa} 全${volumes}巻セット`,
      format: 'box_set',
      volume: 1,
      lastVolume: volumes,
      price: Math.round((series.price * volumes * 0.9) / 100) * 100,
      stock: 3,
      isbn: isbn(999),
    });
  }
  return products;
}

function isbnOf(item: number): string {
  const digits = `978499${String(item).padStart(6, '0')}`;
  const weighted = [...digits].reduce((sum, digit, at) => sum + Number(digit) * (at % 2 === 0 ? 1 : 3), 0);
  return `${digits}${(10 - (weighted % 10)) % 10}`;
}

/** Every customer has the same four: too old to return, returnable, on its way, and not yet shipped. */
function ordersOf(customer: number, dayAt: DayAt): Order[] {
  const orders: Omit<Order, 'id' | 'customerId'>[] = [
    {
      status: 'delivered',
      items: ['SXF-1', 'SXF-2', 'SXF-3', 'SXF-4', 'SXF-5'],
      orderedAt: dayAt(-83),
      deliveredAt: dayAt(-80),
    },
    { status: 'delivered', items: ['AOT-1', 'AOT-2', 'VIN-1'], orderedAt: dayAt(-9), deliveredAt: dayAt(-6) },
    { status: 'shipped', items: ['CSM-5', 'CSM-6'], orderedAt: dayAt(-3), eta: dayAt(2) },
    { status: 'placed', items: ['WHA-3'], orderedAt: dayAt(-1), eta: dayAt(5) },
  ];
  return orders.map((order, at) => {
    const serial = customer * 10 + at + 1;
    const parcel = { carrier: 'Yamato Transport', trackingNumber: `4471229${String(serial).padStart(5, '0')}` };
    return {
      id: `MA-${700_000 + serial}`,
      customerId: `k${customer}`,
      ...order,
      ...(order.status !== 'placed' && parcel),
    };
  });
}
