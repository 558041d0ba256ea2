import { nameKey } from '../language/fold.ts';
import type { Question } from '../question/read-question.ts';
import type { Order, Product } from '../store/records.ts';
import type { Asking, Draft } from './draft.ts';
import { certainPolicy, withPolicy } from './policy.ts';
import { CANNOT_LOOK, dateOf, final, lines, sentences, titlesOf, type Wording } from './wording.ts';

const MOST = { orders: 3, titles: 3 };

export const SIGN_IN: Wording = {
  en: 'Please sign in to your account first, and then I can look up your orders.',
  ja: 'ご注文の確認にはログインが必要です。ログインのうえ、もう一度お尋ねください。',
};
/** The same whether the order is another customer's or nobody's. */
export const NO_SUCH_ORDER: Wording = {
  en: "I couldn't find that order on your account. Please check the order number.",
  ja: 'お客様のアカウントに、該当するご注文は見つかりませんでした。注文番号をご確認ください。',
};
export const NO_ORDERS: Wording = {
  en: 'There are no orders on your account yet.',
  ja: 'お客様のアカウントには、まだご注文がありません。',
};

export async function reportOrders(asking: Asking): Promise<Draft> {
  const { question, customerId, lookUp } = asking;
  const { language } = question;
  if (!customerId) return withPolicy(SIGN_IN[language], await certainPolicy(asking));
  const orders = await lookUp.orders(customerId);
  if (!orders) return final(language, CANNOT_LOOK);
  const named = ordersNamed(question, orders);
  const open = orders.filter(({ status }) => status === 'placed' || status === 'shipped');
  const wantsAll = /\b(?:orders|history|all)\b|履歴|一覧|全部|すべて/i.test(question.marked);
  const shown = (named ?? (wantsAll ? orders : open.length > 0 ? open : orders.slice(0, 1))).slice(0, MOST.orders);
  if (shown.length === 0) return final(language, named ? NO_SUCH_ORDER : NO_ORDERS);
  const products = (await lookUp.products(shown.flatMap((order) => order.items.slice(0, MOST.titles)))) ?? [];
  return final(language, lines(shown.map((order) => statusOf(order, products))));
}

/** The orders that the message picks by number or by title. Undefined if it picks none. */
export function ordersNamed({ orderNumbers, titles, marked }: Question, orders: Order[]): Order[] | undefined {
  const words = new Set([...(marked.match(/[A-Za-z\d][\w-]*/g) ?? []), ...orderNumbers].map(nameKey));
  const byNumber = orders.filter(({ id, trackingNumber = '' }) =>
    [id, id.replace(/^\D+(?=\d{4})/, ''), trackingNumber].some(
      (number) => /\d/.test(number) && words.has(nameKey(number)),
    ),
  );
  if (
    byNumber.length > 0 ||
    orderNumbers.length > 0 ||
    /(?:\border|#)\s*#?[a-z]*-?\d+\b(?! days?| weeks?)/i.test(marked)
  )
    return byNumber;
  if (titles.length === 0) return undefined;
  const byTitle = orders.filter(({ items }) => titles.some(({ productId }) => items.includes(productId)));
  return byTitle.length > 0 ? byTitle : undefined;
}

export function orderName(order: Order, products: Product[]): Wording {
  const bought = products.filter(({ id }) => order.items.includes(id));
  if (bought.length === 0) return { en: `Order ${order.id}`, ja: `ご注文 ${order.id} ` };
  const { en, ja } = titlesOf(bought);
  const hasMore = new Set(order.items).size > bought.length;
  return {
    en: `Order ${order.id} (${en}${hasMore ? ', and more' : ''})`,
    ja: `ご注文 ${order.id}（${ja}${hasMore ? 'ほか' : ''}）`,
  };
}

function statusOf(order: Order, products: Product[]): Wording {
  const { status, carrier, trackingNumber } = order;
  const name = orderName(order, products);
  const delivered = order.deliveredAt ? dateOf(order.deliveredAt) : undefined;
  const eta = order.eta && (status === 'placed' || status === 'shipped') ? dateOf(order.eta) : undefined;
  const state = {
    placed: { en: 'has been placed and is being prepared.', ja: 'は受付済みで、発送の準備中です。' },
    shipped: {
      en: `has shipped${carrier ? ` with ${carrier}` : ''}.`,
      ja: `は発送済みです${carrier ? `（${carrier}）` : ''}。`,
    },
    delivered: {
      en: `was delivered${delivered ? ` on ${delivered.en}` : ''}.`,
      ja: `は${delivered ? `${delivered.ja}に` : ''}配達済みです。`,
    },
    partly_shipped: { en: 'has partly shipped.', ja: 'は一部が発送済みです。' },
    returned: { en: 'was returned.', ja: 'は返品済みです。' },
    cancelled: { en: 'was cancelled.', ja: 'はキャンセル済みです。' },
  }[status];
  return sentences([
    name,
    state,
    eta && { en: `It is expected on ${eta.en}.`, ja: `お届け予定日は${eta.ja}です。` },
    status === 'shipped' &&
      trackingNumber !== undefined && {
        en: `The tracking number is ${trackingNumber}.`,
        ja: `追跡番号は ${trackingNumber} です。`,
      },
  ]);
}
