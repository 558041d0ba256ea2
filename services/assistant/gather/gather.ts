import { RECENT_TURNS } from '../../chats/memory.ts';
import type { Cart } from '../../chats/notes.ts';
import { detectLanguage } from '../../language/detect-language.ts';
import { plainText, nameKey } from '../../language/fold.ts';
import { customerIdOf } from '../../identity/subject.ts';
import type { Intent } from '../../protocol/server-frames.ts';
import type { FaqMatch } from '../../search/faq-search.ts';
import { isbnsIn } from '../../store/isbn.ts';
import type { TrackedOrder } from '../../store/order-rules.ts';
import type { Product } from '../../store/records.ts';
import type { Series } from '../../store/series.ts';
import { storeDay } from '../../store/store-day.ts';
import { isSpecific, volumesIn, wantedIn } from '../plain/pick-books.ts';
import type { Message } from '../read-message.ts';
import type { RunningTurn } from '../running-turn.ts';
import { titleIn, type Wording } from '../wording.ts';
import type { Facts, PolicyView } from './facts.ts';
import { orderViews } from './order-view.ts';
import { seriesView } from './series-view.ts';
import type { Policy, StoreReader } from './store-reader.ts';
import { suggest } from './suggest.ts';

export interface Gathered {
  facts: Facts;
  /** How many of `facts.series` the message itself names. */
  named: number;
  /** The help page that fits the message best, if one is above the relevance floor. */
  bestPolicy?: FaqMatch;
  /** The page that a message with its label usually needs. */
  usualPolicy?: Policy;
}

const MAX = {
  series: 6,
  fullSeries: 2,
  orders: 5,
  cartLines: 30,
  forMessage: 4,
  forFollowUp: 2,
  policies: 12,
  isbns: 5,
};

const CONTACT: Wording = { en: 'contact customer support', ja: 'オペレーターに問い合わせる' };
const DAMAGE: Wording = { en: 'book arrives damaged', ja: '本が破損していた' };
const WRONG_ITEM: Wording = { en: 'received the wrong item', ja: '注文と違う商品が届いた' };
/** Pages that such a message usually needs, though it seldom has their words. The last one is the plain answer's. */
const TOPICS: Partial<Record<Intent, Wording[]>> = {
  order_status: [WRONG_ITEM, { en: 'package is late', ja: '荷物が届かない' }],
  return_request: [
    DAMAGE,
    { en: 'who pays for return shipping', ja: '返品の送料' },
    { en: 'return policy', ja: '返品の条件' },
  ],
  complaint: [DAMAGE, WRONG_ITEM, CONTACT],
  escalation: [CONTACT],
};
const BOOK_TOPICS: Wording[] = [
  { en: 'shipping cost', ja: '送料はいくら' },
  { en: 'out-of-stock book restocked', ja: '在庫切れの再入荷' },
  { en: 'pre-order upcoming', ja: '発売前の予約' },
];
const ABOUT_BOOKS: Intent[] = ['product_search', 'product_question', 'recommendation', 'comparison', 'cart'];

/** Fetches side by side what the message probably needs. A wrong guess costs a tool round, never a wrong answer. */
export async function gather(turn: RunningTurn, message: Message): Promise<Gathered> {
  const { record, store } = turn;
  const { language, mentions, memory, label } = message;
  const { notes } = memory;
  const isbns = await booksOfIsbns(store, message);
  const sureIds = [...mentions.titles.map(({ productId }) => productId), ...isbns.flatMap(({ id }) => id ?? [])];
  // Beside a volume or an edition, everyday words such as "one piece" are a title after all.
  const isTitleLikely =
    sureIds.length === 0 && label.intent !== 'recommendation' && isSpecific(wantedIn(plainText(message.text)));
  const namedIds = isTitleLikely ? mentions.possibleIds.slice(0, 1) : sureIds;
  const pageIds = record.page ? [record.page.productId] : [];
  const reading = store.seriesOf([...new Set([...namedIds, ...pageIds, ...notes.focus])].slice(0, MAX.series));

  const [series = [], [page] = [], suggested, policies, orders, cart] = await Promise.all([
    reading,
    store.products(pageIds),
    suggest(turn, message, namedIds),
    findPolicies(store, message, namedIds.length + pageIds.length + notes.focus.length > 0),
    findOrders(turn, message),
    cartView(store, notes.cart, message),
  ]);
  const mentionOf = ({ books }: Series): string | undefined => {
    const mention = mentions.titles.find(({ productId }) => books.some(({ id }) => id === productId));
    return mention && message.searchable.slice(mention.start, mention.end);
  };
  const named = series.filter(({ books }) => books.some(({ id }) => namedIds.includes(id))).length;
  const volumes = volumesIn(`${memory.recent.at(-1)?.text ?? ''}\n${message.text}`);
  const unavailable = ['search', 'catalog', 'profile', 'memory'].filter((branch) =>
    [...store.failed].some((one) => one === branch),
  );

  const facts: Facts = {
    language,
    today: storeDay(),
    intent: label.intent,
    signedIn: customerIdOf(record.subject) !== undefined,
    readerAge: notes.readerAge,
    series: series.map((one, at) =>
      seriesView(one, language, { volumes, mention: mentionOf(one), isBrief: at >= Math.max(named, MAX.fullSeries) }),
    ),
    isbns: isbns.length > 0 ? isbns : undefined,
    pageProduct: page && { id: page.id, title: titleIn(language, page) },
    suggestions: suggested?.series.map((one) => seriesView(one, language, { isBrief: true })),
    suggestionsAre: suggested?.kind,
    policies: policies.pages.map(policyView),
    ...orders,
    cart,
    openOffer: notes.openOffer?.text,
    justTold: turn.lead || undefined,
    earlier: notes.summary?.text,
    earlierCards: notes.summary || memory.recent.length === RECENT_TURNS ? notes.lists : undefined,
    unavailable: unavailable.length > 0 ? unavailable : undefined,
  };
  return { facts, named, bestPolicy: policies.best, usualPolicy: policies.usual };
}

export function policyView({ faq, passage }: Policy): PolicyView {
  return { id: faq.id, question: faq.question, answer: passage };
}

export async function contactPage(store: StoreReader, { language }: Message): Promise<Policy | undefined> {
  return (await store.policies([], [CONTACT[language]]))[0];
}

async function booksOfIsbns(store: StoreReader, { text, language }: Message): Promise<NonNullable<Facts['isbns']>> {
  const find = async (isbn: string): Promise<Product | undefined> =>
    (await store.products((await store.idsOfIsbns([isbn])) ?? []))?.[0];
  return Promise.all(
    isbnsIn(text)
      .slice(0, MAX.isbns)
      .map(async (isbn) => {
        const book = await find(isbn);
        return { isbn, id: book?.id, title: book && titleIn(language, book) };
      }),
  );
}

/** A follow-up such as "and to Okinawa?" is also searched for together with the message before it. */
async function findPolicies(
  store: StoreReader,
  { searchable, memory, label, language, plainRequest }: Message,
  hasBooks: boolean,
): Promise<{ pages: Policy[]; best?: FaqMatch; usual?: Policy }> {
  if (plainRequest) return { pages: [] };
  const last = memory.recent.at(-1);
  const topics = [...(hasBooks ? BOOK_TOPICS : []), ...(TOPICS[label.intent] ?? [])];
  const [own = [], followUp = [], usual] = await Promise.all([
    store.findFaqs(searchable),
    last && store.findFaqs(`${searchable}\n${last.text}`),
    store.policies(
      last?.sourceIds ?? [],
      topics.map((topic) => topic[language]),
    ),
  ]);
  const isAboutBooks = ABOUT_BOOKS.includes(label.intent) && label.confidence > 0.5;
  if (!isAboutBooks) store.noteChunks(own.map(({ chunkId, score }) => ({ id: chunkId, score })));
  // Under the relevance floor, a page is worth its tokens only in the shopper's language, and the fewer the likelier books are meant.
  const guesses = !isAboutBooks ? MAX.forMessage : hasBooks ? 0 : MAX.forFollowUp;
  const likely = (matches: FaqMatch[]): FaqMatch[] =>
    matches.filter(
      ({ isRelevant, faq }, at) => isRelevant || (at < guesses && detectLanguage(faq.question) === language),
    );
  const pages = [...likely(own).slice(0, MAX.forMessage), ...usual];
  const others = likely(followUp).filter(({ faq }) => !pages.some((page) => page.faq.id === faq.id));
  const distinct = [...pages, ...others.slice(0, MAX.forFollowUp)].filter(
    ({ faq }, at, all) => all.findIndex((other) => other.faq.id === faq.id) === at,
  );
  return {
    pages: distinct.slice(0, MAX.policies),
    best: own.find(({ isRelevant }) => isRelevant),
    usual: usual.at(-1),
  };
}

/** The latest, and any older one whose number is in the message. */
async function findOrders(
  { store, release }: RunningTurn,
  { text, language }: Message,
): Promise<Pick<Facts, 'orders' | 'olderOrders'>> {
  const all = (await store.orders()) ?? [];
  const shown = all.filter((order, at) => at < MAX.orders || isNamedIn(text, order));
  const orders = await orderViews(shown, { store, language, returnDays: release.returnDays });
  return orders?.length ? { orders, olderOrders: all.length - shown.length || undefined } : {};
}

export function isNamedIn(text: string, order: Pick<TrackedOrder, 'id' | 'trackingNumber'>): boolean {
  const words = new Set(
    plainText(text)
      .match(/[a-z\d][\w\-ー−]*/g)
      ?.map((word) => nameKey(word).replaceAll('ー', '')),
  );
  const numbers = [order.id, /\d{4,20}$/.exec(order.id)?.[0], order.trackingNumber];
  return numbers.some((number) => number !== undefined && /\d/.test(number) && words.has(nameKey(number)));
}

async function cartView(store: StoreReader, cart: Cart, { language }: Message): Promise<Facts['cart']> {
  const ids = cart.map(({ productId }) => productId);
  const products = (await store.products(ids, { evenBlocked: true })) ?? [];
  const lines = cart.flatMap(({ productId: id, quantity }) => {
    const product = products.find((one) => one.id === id);
    return product && quantity > 0 ? { id, title: titleIn(language, product), quantity, price: product.price } : [];
  });
  const total = lines.reduce((sum, { price, quantity }) => sum + price * quantity, 0);
  return lines.length > 0 ? { lines: lines.slice(-MAX.cartLines), total } : undefined;
}
