// Which tools the simulated model calls.
import type { PolicyView } from '../../services/assistant/gather/facts.ts';
import type { SeriesView } from '../../services/assistant/gather/series-view.ts';
import { pickBooks, wantedOf } from '../../services/assistant/plain/pick-books.ts';
import { ordersMeant } from '../../services/assistant/plain/plain-answer.ts';
import { sumsIn } from '../../services/guardrails/prices.ts';
import { themesIn } from '../../services/store/genres.ts';
import { ownedUpTo, type Reading } from './simulated-reading.ts';

export type Call = [name: string, input: object];

const AGE =
  /(?<!\d)(\d{1,2})[ -]?(?:y(?:ea)?rs?[ -]old|yo\b|[歳才])|\b(?:i['’]?m|is|turning) (\d{1,2})(?= and|[,.]|$)|([小中高])[学校]?(\d)/;
const FIRST_YEAR_AGES: Record<string, number> = { 小: 6, 中: 12, 高: 15 };
const AGAINST = /\b(?:no|not|nothing|without|than) \w{1,20}(?: or \w{1,20})?|[^、。]{1,8}(?:苦手|嫌い|無理|以外|なし)/g;
const COPIES = /(?<!\d)(\d{1,3}) ?(?:cop(?:y|ies)|冊|x |of )|\bmake it (\d{1,3})/;
const WHOLE = /\b(?:whole|entire|one by one|separately|individually)\b|全巻|バラ/;
export const THE_REST = /\b(?:rest|missing|left off|stopped)\b|\b(?:need|read|buy) next\b|続き|残り|最終巻まで/;
const SUM =
  /\b(?:total|altogether|free shipping|shipped to|with shipping|shipping included|how much to)\b|合計|全部で|込み|送料無料/;
export const OTHERS = /\b(?:other|another|else|already read)\b|他|ほか|以外|もう読/;
const ADULT = 18;

export function chooseTools(reading: Reading): Call[] {
  const { facts, text, named, pointedAt } = reading;
  const { intent } = facts;
  if (pointedAt && !named.some(({ id }) => id === pointedAt)) return [['get_series', { productIds: [pointedAt] }]];
  if (intent === 'escalation' && /human|person|agent|staff|人|オペレ|担当/.test(text)) return [['hand_off', {}]];

  const mayOffer =
    facts.signedIn && !facts.justTold && !/(?:^|\. )(?:how|do|does|will|when|what)\b|でき|ますか/.test(text);
  if (mayOffer && /cancel|キャンセル|取り消/.test(text)) {
    const orders = ordersMeant(facts, text);
    const order = orders.find(({ status }) => status === 'placed') ?? orders[0];
    return order ? [['offer_cancellation', { orderId: order.id }]] : [];
  }
  if (mayOffer && intent === 'return_request' && /return|back|refund|返|交換/.test(text)) return offerReturn(reading);

  const [, years, mine, school, grade] = AGE.exec(text) ?? [];
  const adult = /for (?:myself|an adult)|大人向け/.test(text) ? ADULT : Number.NaN;
  const readerAge = school ? (FIRST_YEAR_AGES[school] ?? 0) + Number(grade) - 1 : Number(years ?? mine ?? adult);
  const note: Call[] = Number.isNaN(readerAge) ? [] : [['remember', { readerAge }]];
  const items = itemsToAddUp(reading);
  if (items.length > 0 && (intent !== 'cart' || SUM.test(text)))
    return [['add_up', { items: items.slice(0, 20), target: shippingIn(facts.policies)?.freeFrom }]];
  const altersOffer =
    (facts.openOffer ?? facts.justTold) !== undefined && /\b(?:e-?book|paper|digital|instead)\b|電子|紙/.test(text);
  if (altersOffer || (intent === 'cart' && !facts.justTold)) return [...note, ...offerCartChange(reading)];
  if (text.includes('isbn') && !facts.isbns && booksOf(reading).length > 0)
    return [['product_details', { productIds: booksOf(reading).slice(0, 5) }]];
  const wantsList = named.length === 0 || intent === 'recommendation' || /already|もう読|以外|持って/.test(text);
  return [...note, ...(wantsList ? search(reading, readerAge) : [])];
}

/** From a page that gives a fee and then a larger sum, from which shipping is free. */
export function shippingIn(pages: PolicyView[]): { page: PolicyView; fee: number; freeFrom: number } | undefined {
  const page = pages.find(({ question }) => /shipping cost|送料はいくら/.test(question));
  const [fee = 0, freeFrom = 0] = sumsIn(page?.answer ?? '');
  return page && fee < freeFrom ? { page, fee, freeFrom } : undefined;
}

function booksOf({ subjects, text, facts }: Reading): string[] {
  return subjects.flatMap((series) => pickBooks(series, wantedOf(series, text, facts.series)).map(({ id }) => id));
}

function itemsToAddUp(reading: Reading): object[] {
  const { facts, text, said, named, subjects, cards } = reading;
  const from = (series: SeriesView, volume: number): object[] =>
    pickBooks(series, { volumes: [volume] }).map(({ id }) => ({ productId: id, toVolume: series.latestVolume }));
  if (WHOLE.test(text) && (named.length > 0 || !facts.suggestions)) return subjects.flatMap((one) => from(one, 1));
  const picked = named.length > 0 ? booksOf(reading) : [];
  if (picked.length > named.length) return picked.map((productId) => ({ productId }));
  if (!SUM.test(text)) return [];
  if (facts.cart && named.length === 0)
    return facts.cart.lines.map(({ id, quantity }) => ({ productId: id, quantity }));
  if (THE_REST.test(said.slice(-2).join(' '))) return subjects.flatMap((one) => from(one, ownedUpTo(one, reading) + 1));
  const count = Number(COPIES.exec(text)?.[1] ?? (/\bboth\b|両方/.test(text) ? 2 : (cards.at(-1)?.length ?? 0)));
  const shown = count > 0 ? [...new Set(cards.flat())].slice(-count) : [];
  return (picked.length > 0 ? picked : shown).map((productId) => ({ productId }));
}

function offerCartChange(reading: Reading): Call[] {
  const { text, named, facts } = reading;
  const [, copies, newQuantity] = COPIES.exec(text) ?? [];
  const isRemoval = /\b(?:remove|delete|out of)\b|削除|外し|消し/.test(text);
  if (!isRemoval && named.length === 0 && /\b(?:what|show|how much)\b|中身|見せ|いくら/.test(text)) return [];
  const inCart = ofNamedSeries(facts.cart?.lines, reading);
  const ids = (isRemoval || newQuantity) && inCart.length > 0 ? inCart.slice(-1).map(({ id }) => id) : booksOf(reading);
  const action = isRemoval ? 'remove' : newQuantity ? 'set' : 'add';
  const quantity = Number(copies ?? newQuantity ?? 1);
  const lines = ids.slice(0, 20).map((productId) => ({ action, productId, quantity }));
  return lines.length > 0 ? [['offer_cart_change', { lines }]] : [];
}

function offerReturn(reading: Reading): Call[] {
  const { facts, text, named } = reading;
  const returnable = facts.orders?.find(({ returnUntil = '' }) => returnUntil >= facts.today);
  const order = named.length > 0 || /\d{4}/.test(text) ? ordersMeant(facts, text)[0] : returnable;
  const items = ofNamedSeries(order?.items, reading).flatMap(({ id }) => id ?? []);
  return order && items.length > 0 ? [['offer_return', { orderId: order.id, items }]] : [];
}

function ofNamedSeries<Line extends { title: string }>(lines: Line[] = [], { named }: Reading): Line[] {
  return lines.filter(({ title }) => named.length === 0 || named.some((one) => title.includes(one.title)));
}

/** Only if the message, or one before it, has a condition that the suggestions do not keep to. */
function search({ facts, text, said, named, cards }: Reading, newAge: number): Call[] {
  const isBrowsing = facts.suggestions !== undefined || OTHERS.test(text) || /\b(?:which|any)\b|どの|どれ/.test(text);
  if (!isBrowsing || !/product|recommend/.test(facts.intent)) return [];
  const excludeGenres = themesIn(said.flatMap((message) => message.match(AGAINST) ?? []).join(' '));
  const wished = said.map((message) => themesIn(message).filter((theme) => !excludeGenres.includes(theme)));
  const isFinished = /\b(?:complete|completed|finished)\b|完結/.test(text);
  const filters = {
    excludeGenres: excludeGenres.length > 0 ? excludeGenres : undefined,
    [isFinished ? 'maxTotal' : 'maxPrice']: sumsIn(text).find((sum) => sum > 0),
    status: isFinished ? 'completed' : undefined,
    format: /special edition|特装版/.test(text) ? 'special' : /box set|セット/.test(text) ? 'box_set' : undefined,
    language: /english|can['’]?t read japanese|英語/.test(text) ? 'en' : undefined,
  };
  const needsOthers = (newAge >= 0 && facts.intent !== 'product_question') || (!facts.suggestions && OTHERS.test(text));
  if (!needsOthers && Object.values(filters).every((value) => value === undefined)) return [];
  const likeProductIds = named.length > 0 ? named.slice(0, 5).map(({ id }) => id) : undefined;
  const excludeProductIds = OTHERS.test(text) ? cards.flat().slice(-20) : undefined;
  const genres = wished.findLast(({ length }) => length > 0) ?? (newAge < 10 ? ['Kids', 'Family'] : undefined);
  return [['search_catalog', { ...filters, genres, likeProductIds, excludeProductIds }]];
}
