// Which tools the simulated model calls. It goes by a few fixed words, where a real model understands.
import type { Facts } from '../../services/assistant/gather/facts.ts';
import type { SeriesView } from '../../services/assistant/gather/series-view.ts';
import { pickBooks, wantedOf } from '../../services/assistant/plain/pick-books.ts';
import { ordersMeant } from '../../services/assistant/plain/plain-answer.ts';
import { themesIn } from '../../services/store/genres.ts';

export type Call = [name: string, input: object];

export interface Reading {
  facts: Facts;
  /** The latest message, in lower case. */
  text: string;
  /** All the shopper's messages. */
  said: string[];
  named: SeriesView[];
  /** Named, pointed at, or else talked about last. */
  subjects: SeriesView[];
  pointedAt?: string;
  shown: string[];
}

const AGE = /(?<!\d)(\d{1,2})[ -]?(?:years?[ -]old|yo\b|[歳才])|\b(?:i['’]?m|turning) (\d{1,2})\b|小学?(\d)年?/;
const AGAINST = /\b(?:no|not|nothing|without) \w{1,20}(?: or \w{1,20})?|[^、。]{1,8}(?:苦手|以外|なし)/g;
const BUDGET = /(?<![\d,])(\d[\d,]{2,6}) ?(?:yen|円)|(?:under|¥) ?(\d[\d,]{2,6})/;
const COPIES = /(?<!\d)(\d{1,3}) ?(?:cop(?:y|ies)|冊|x )|\bmake it (\d{1,3})/;
const ADULT = 18;

export function chooseTools(reading: Reading, isNamed: boolean): Call[] {
  const { facts, text, subjects, pointedAt } = reading;
  const { intent } = facts;
  const [, years, mine, grade] = AGE.exec(text) ?? [];
  const age = grade
    ? Number(grade) + 5
    : Number(years ?? mine ?? (/for (?:myself|an adult)|大人向け/.test(text) ? ADULT : Number.NaN));
  const note: Call[] = Number.isNaN(age) ? [] : [['remember', { readerAge: age }]];
  if (pointedAt && !subjects.some(({ id }) => id === pointedAt)) return [['get_series', { productIds: [pointedAt] }]];
  if (intent === 'escalation' && /human|person|agent|staff|人|オペレ|担当/.test(text)) return [['hand_off', {}]];

  const isQuestion =
    /^(?:can|could|how|do|does|will|when|what|is)\b.{0,200}\?|でき|ますか/.test(text) && intent === 'faq';
  if (facts.signedIn && !isQuestion && /cancel|キャンセル|取り消/.test(text)) {
    const orders = ordersMeant(facts, text);
    const order = orders.find(({ status }) => status === 'placed') ?? orders[0];
    return order ? [['offer_cancellation', { orderId: order.id }]] : [];
  }
  if (facts.signedIn && intent === 'return_request') return offerReturn(reading);
  if (intent === 'cart' && !facts.justTold) return [...note, ...offerCartChange(reading)];
  if (
    /\b(?:total|altogether|one by one)\b|合計|全部で|込み/.test(text) ||
    (isNamed && booksOf(reading).length > subjects.length)
  ) {
    const items = booksOf(reading).map((productId) => ({ productId }));
    if (items.length > 1) return [['add_up', { items: items.slice(0, 20) }]];
  }
  return [
    ...note,
    ...(intent === 'recommendation' || (intent === 'product_search' && !isNamed)
      ? search(reading, note.length > 0)
      : []),
  ];
}

function booksOf({ subjects, text, facts }: Reading): string[] {
  return subjects.flatMap((series) => pickBooks(series, wantedOf(series, text, facts.series)).map(({ id }) => id));
}

function offerCartChange(reading: Reading): Call[] {
  const { text, named, facts } = reading;
  const [, copies, newQuantity] = COPIES.exec(text) ?? [];
  const isRemoval = /\b(?:remove|delete|out of)\b|削除|外し/.test(text);
  if (!isRemoval && named.length === 0 && /\b(?:what|show|how much)\b|中身|見せ|いくら/.test(text)) return [];
  const inCart =
    facts.cart?.lines.filter(({ title }) => named.length === 0 || named.some((one) => title.includes(one.title))) ?? [];
  const ids = (isRemoval || newQuantity) && inCart.length > 0 ? inCart.slice(-1).map(({ id }) => id) : booksOf(reading);
  const action = isRemoval ? 'remove' : newQuantity ? 'set' : 'add';
  const lines = ids
    .slice(0, 20)
    .map((productId) => ({ action, productId, quantity: Number(copies ?? newQuantity ?? 1) }));
  return lines.length > 0 ? [['offer_cart_change', { lines }]] : [];
}

function offerReturn({ facts, text, named }: Reading): Call[] {
  const meant = ordersMeant(facts, text);
  const isSpecific = named.length > 0 || /\d{4}/.test(text);
  const order = isSpecific ? meant[0] : facts.orders?.find(({ returnUntil = '' }) => returnUntil >= facts.today);
  const items =
    order?.items.filter(({ title }) => named.length === 0 || named.some((one) => title.includes(one.title))) ?? [];
  return order && items.length > 0
    ? [['offer_return', { orderId: order.id, items: items.flatMap(({ id }) => id ?? []) }]]
    : [];
}

/** Only if the message, or one before it, has a condition that the suggestions do not keep to. */
function search({ text, said, named, shown }: Reading, hasNewAge: boolean): Call[] {
  const excludeGenres = themesIn(said.flatMap((message) => message.match(AGAINST) ?? []).join(' '));
  const genres = said
    .map((message) => themesIn(message).filter((theme) => !excludeGenres.includes(theme)))
    .findLast(({ length }) => length > 0);
  const budget = Number(BUDGET.exec(text)?.slice(1).find(Boolean)?.replaceAll(',', '')) || undefined;
  const isFinished = /\b(?:complete|completed|finished) (?:series|manga)|完結/.test(text);
  const filters = {
    excludeGenres: excludeGenres.length > 0 ? excludeGenres : undefined,
    [isFinished ? 'maxTotal' : 'maxPrice']: budget,
    status: isFinished ? 'completed' : undefined,
    format: /special edition|特装版/.test(text) ? 'special' : /box set|セット/.test(text) ? 'box_set' : undefined,
    language: /english|can'?t read japanese|英語/.test(text) ? 'en' : undefined,
  };
  if (!hasNewAge && Object.values(filters).every((value) => value === undefined)) return [];
  const likeProductIds = named.length > 0 ? named.slice(0, 5).map(({ id }) => id) : undefined;
  return [['search_catalog', { ...filters, genres, likeProductIds, excludeProductIds: shown.slice(-20) }]];
}
