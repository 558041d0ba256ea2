import type { Language } from '../../protocol/server-frames.ts';
import { lastReturnDay, type TrackedOrder } from '../../store/order-rules.ts';
import type { Order } from '../../store/records.ts';
import { titleIn } from '../wording.ts';
import type { StoreReader } from './store-reader.ts';

export interface OrderView extends Omit<Order, 'customerId' | 'items'> {
  /** One with no id is no longer in the catalog, or may not be shown here. */
  items: { id?: string; title: string; copies?: number; returnRequested?: true }[];
  moreItems?: number;
  returnUntil?: string;
  cancellationRequested?: true;
}

const MAX_ITEMS = 12;
const UNNAMED = { en: 'an item', ja: '商品' };

/** Undefined if the catalog cannot be read. */
export async function orderViews(
  orders: TrackedOrder[],
  context: { store: StoreReader; language: Language; returnDays: number },
  maxItems = MAX_ITEMS,
): Promise<OrderView[] | undefined> {
  const { store, language, returnDays } = context;
  const idsOf = ({ items }: Order): string[] => [...new Set(items)];
  const products = await store.products(
    orders.flatMap((order) => idsOf(order).slice(0, maxItems)),
    { evenBlocked: true },
  );
  if (!products) return undefined;
  return orders.map((order) => {
    const { customerId: _customerId, items, isCancellationRequested, returnedItems, ...fields } = order;
    const itemOf = (id: string): OrderView['items'][number] => {
      const product = products.find((one) => one.id === id);
      const copies = items.filter((item) => item === id).length;
      return {
        id: product?.id,
        title: product ? titleIn(language, product) : UNNAMED[language],
        copies: copies > 1 ? copies : undefined,
        returnRequested: returnedItems.includes(id) || undefined,
      };
    };
    return {
      ...fields,
      items: idsOf(order).slice(0, maxItems).map(itemOf),
      moreItems: Math.max(0, idsOf(order).length - maxItems) || undefined,
      returnUntil: lastReturnDay(order, returnDays),
      cancellationRequested: isCancellationRequested || undefined,
    };
  });
}
