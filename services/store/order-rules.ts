import type { Order } from './records.ts';
import { DAY_MS, storeDay } from './store-day.ts';
import type { StoreEvent } from './store-events.ts';

/** An order, with what its customer has asked of the store since. The table does not show that yet. */
export interface TrackedOrder extends Order {
  isCancellationRequested: boolean;
  /** An id for each copy. */
  returnedItems: string[];
}

export function withRequests(order: Order, events: StoreEvent[]): TrackedOrder {
  const own = events.filter((event) => 'orderId' in event && event.orderId === order.id);
  return {
    ...order,
    isCancellationRequested: own.some(({ type }) => type === 'CancellationRequested'),
    returnedItems: own.flatMap((event) => (event.type === 'ReturnRequested' ? event.items : [])),
  };
}

/** The functions below give a reason that a model can read, or undefined if there is no obstacle. */
export function whyNotCancellable({ status, isCancellationRequested }: TrackedOrder): string | undefined {
  if (status !== 'placed') return `The order is ${status}, and only one that has not shipped can be cancelled.`;
  return isCancellationRequested ? 'Its cancellation has been requested already.' : undefined;
}

export function whyNotReturnable(order: TrackedOrder, items: string[], returnDays: number): string | undefined {
  if (order.status !== 'delivered') return `The order is ${order.status}, and only a delivered one can be returned.`;
  const lastDay = lastReturnDay(order, returnDays);
  if (lastDay !== undefined && lastDay < storeDay()) return `Its ${returnDays} days for a return ended on ${lastDay}.`;
  const copies = (list: string[], id: string): number => list.filter((item) => item === id).length;
  const tooMany = items.find((id) => copies(items, id) + copies(order.returnedItems, id) > copies(order.items, id));
  if (tooMany === undefined) return undefined;
  return order.returnedItems.includes(tooMany)
    ? `A return of ${tooMany} has been requested already.`
    : `The order has ${copies(order.items, tooMany)} of ${tooMany}.`;
}

export function lastReturnDay({ status, deliveredAt }: Order, returnDays: number): string | undefined {
  if (status !== 'delivered' || deliveredAt === undefined) return undefined;
  return storeDay(Date.parse(deliveredAt) + returnDays * DAY_MS);
}
