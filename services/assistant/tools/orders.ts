import * as z from 'zod';
import { productIdSchema } from '../../protocol/client-frames.ts';
import { lastReturnDay, whyNotCancellable, whyNotReturnable, type TrackedOrder } from '../../store/order-rules.ts';
import { orderViews } from '../gather/order-view.ts';
import { orderName } from '../plain/describe.ts';
import { dateOf, sentences, type Wording } from '../wording.ts';
import { needed, tool, ToolError, type ToolContext } from './tool.ts';

const PAGE = 10;
const MAX_ITEMS = 100;
const MAX_REASON = 500;
const OFFERED = { offered: 'The store is asking the shopper to confirm. Nothing has changed yet.' };

async function ownOrder(orderId: string, { store }: ToolContext): Promise<TrackedOrder> {
  const order = needed(await store.orders()).find(({ id }) => id === orderId);
  // The same whether the order is another customer's or nobody's.
  if (!order) throw new ToolError('This shopper has no such order.');
  return order;
}

async function nameOf(order: TrackedOrder, context: ToolContext): Promise<Wording> {
  return orderName(needed((await orderViews([order], context))?.[0]));
}

export const myOrders = tool({
  name: 'my_orders',
  description: `The shopper's orders, newest first and ${PAGE} at a time, or one order with all its items.`,
  input: z.strictObject({ orderId: productIdSchema.optional(), skip: z.int().min(0).optional() }),
  needsCustomer: true,
  async run({ orderId, skip = 0 }, context) {
    if (orderId !== undefined) {
      return { data: { orders: needed(await orderViews([await ownOrder(orderId, context)], context, MAX_ITEMS)) } };
    }
    const all = needed(await context.store.orders());
    return { data: { orders: needed(await orderViews(all.slice(skip, skip + PAGE), context)), count: all.length } };
  },
});

export const offerCancellation = tool({
  name: 'offer_cancellation',
  description: 'Offers to request the cancellation of a whole order that has not shipped.',
  input: z.strictObject({ orderId: productIdSchema }),
  needsCustomer: true,
  needsConsent: true,
  async run({ orderId }, context) {
    const order = await ownOrder(orderId, context);
    const obstacle = whyNotCancellable(order);
    if (obstacle) throw new ToolError(obstacle);
    const wording = sentences([
      await nameOf(order, context),
      {
        en: 'has not shipped yet. Shall I request its cancellation?',
        ja: 'はまだ発送前です。キャンセルを申請しますか？',
      },
    ]);
    return {
      data: OFFERED,
      offer: { change: { kind: 'cancel_order', orderId }, text: wording[context.language], productIds: [] },
    };
  },
});

export const offerReturn = tool({
  name: 'offer_return',
  description: 'Offers to request the return of chosen items of a delivered order, for a refund.',
  input: z.strictObject({
    orderId: productIdSchema,
    items: z.array(productIdSchema).min(1).max(MAX_ITEMS).describe('Only those that go back, an id for each copy'),
  }),
  needsCustomer: true,
  needsConsent: true,
  async run({ orderId, items }, context) {
    const order = await ownOrder(orderId, context);
    const obstacle = whyNotReturnable(order, items, context.returnDays);
    if (obstacle) throw new ToolError(obstacle);
    const lastDay = lastReturnDay(order, context.returnDays);
    const day = lastDay === undefined ? undefined : dateOf(lastDay);
    const wording = sentences([
      await nameOf({ ...order, items }, context),
      day
        ? { en: `can be returned until ${day.en}.`, ja: `は${day.ja}まで返品できます。` }
        : {
            en: 'may be returned, if the store confirms its delivery date.',
            ja: 'は、ストアでの配達日の確認後に返品できます。',
          },
      items.length < order.items.length && {
        en: 'The rest of the order stays with you.',
        ja: 'ほかの商品はそのままです。',
      },
      { en: 'Shall I request the return?', ja: '返品を申請しますか？' },
    ]);
    const reason = context.said.slice(-MAX_REASON).toWellFormed();
    return {
      data: OFFERED,
      offer: { change: { kind: 'return', orderId, items, reason }, text: wording[context.language], productIds: [] },
    };
  },
});
