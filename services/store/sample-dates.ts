import type { Order, Product } from './records.ts';
import { DAY_MS, storeDay } from './store-day.ts';

/** The day that the sample, and the golden cases about it, take to be today. */
const DAY_OF_THE_SAMPLE = '2026-12-21';

/** As old now as it was on that day, so that one order is still on its way and another can still be returned. */
export function movedToToday(order: Order, today = storeDay()): Order {
  const { orderedAt, deliveredAt, eta } = order;
  return {
    ...order,
    orderedAt: moved(orderedAt, today),
    deliveredAt: moved(deliveredAt, today),
    eta: moved(eta, today),
  };
}

/** A pre-order stays in the future, and a new release stays new. */
export function releaseMovedToToday(product: Product, today = storeDay()): Product {
  return { ...product, releaseDate: moved(product.releaseDate, today) };
}

function moved(day: string | undefined, today: string): string | undefined {
  const days = Math.round((Date.parse(today) - Date.parse(DAY_OF_THE_SAMPLE)) / DAY_MS);
  return day && storeDay(Date.parse(day) + days * DAY_MS);
}
