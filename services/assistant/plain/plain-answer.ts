import { conceptsIn } from '../../intent/concepts.ts';
import { plainText } from '../../language/fold.ts';
import { questionKey } from '../../language/question-key.ts';
import type { Intent } from '../../protocol/server-frames.ts';
import { leastAgeOf } from '../../store/age-rating.ts';
import type { Facts, PolicyView } from '../gather/facts.ts';
import { isNamedIn, policyView, type Gathered } from '../gather/gather.ts';
import type { SeriesView } from '../gather/series-view.ts';
import type { Message } from '../read-message.ts';
import { CANNOT_LOOK, lines, quoted, sentences, WHAT_I_DO, type Wording } from '../wording.ts';
import { describeBook, describeMissing, describeOrder, describeRun, describeStory, isOnItsWay } from './describe.ts';
import { isSpecific, pickBooks, wantedOf } from './pick-books.ts';
import { mayBeForChild, mayHaveConditions, mayNameUnknownTitle } from './plain-request.ts';

/** An answer that names its cards and sources by id. */
export interface Draft {
  text: string;
  productIds: string[];
  sourceIds: string[];
}

export interface PlainAnswer extends Draft {
  /** A model could add nothing to it. */
  isCertain?: boolean;
  /** Its cards are what search suggested, and not what the shopper asked about. */
  isList?: boolean;
}

export interface Part {
  wording: Wording;
  productIds?: string[];
  policy?: PolicyView;
}

const LISTED = 3;
const MAX_ORDERS = 5;
const ABOUT_BOOKS: Intent[] = ['product_search', 'product_question', 'comparison', 'cart'];
const ABOUT_ORDERS: Intent[] = ['order_status', 'return_request'];

export const SAY = {
  thanks: { en: "You're welcome! Ask me any time.", ja: 'どういたしまして。いつでもお声がけください。' },
  bye: { en: 'Goodbye, and happy reading!', ja: 'ご利用ありがとうございました。またのお越しをお待ちしております。' },
  hello: {
    en: "Hello! I'm this store's automated assistant.",
    ja: 'いらっしゃいませ！当店の自動応答アシスタントです。',
  },
  sorry: { en: "I'm sorry about that.", ja: 'ご迷惑をおかけし、申し訳ございません。' },
  closest: {
    en: 'This is the closest that I found in the help pages:',
    ja: 'ヘルプから、最も近い内容をご案内します。',
  },
  found: { en: 'Here is what I found:', ja: 'こちらの作品が見つかりました。' },
  popular: {
    en: "I couldn't find a close match, but readers love these:",
    ja: 'ぴったりの作品は見つかりませんでしたが、こちらは読者に人気です。',
  },
  unchecked: {
    en: "I can't check these against everything you asked just now, so please look at each one's genres, rating and price.",
    ja: 'ただいま細かい条件を確認できないため、ジャンル・対象年齢・価格をお確かめください。',
  },
  noSuchBook: { en: "I couldn't find that in our catalog.", ja: '該当する作品は、カタログに見つかりませんでした。' },
  cannotChange: {
    en: "I can't make changes from the chat just now. Please use the store's pages, or ask me for a person.",
    ja: 'ただいまチャットからは変更を承れません。ストアのページをご利用いただくか、「オペレーター」とお申し付けください。',
  },
  signIn: {
    en: 'Please sign in to your account first, and then I can look up your orders.',
    ja: 'ご注文の確認にはログインが必要です。ログインのうえ、もう一度お尋ねください。',
  },
  // The same whether the order is another customer's or nobody's.
  noSuchOrder: {
    en: "I couldn't find that order on your account.",
    ja: 'お客様のアカウントに、該当するご注文は見つかりませんでした。',
  },
  doNotKnow: {
    en: "Sorry, I don't know that. Try other words, or ask me for a person.",
    ja: '申し訳ありません。その内容はわかりかねます。別の言い方でお試しいただくか、「オペレーター」とお申し付けください。',
  },
} satisfies Record<string, Wording>;

/** The answer without a model. Where it is not sure, it shows what was found and says so. */
export function plainAnswer({ facts, named, bestPolicy, usualPolicy }: Gathered, message: Message): PlainAnswer {
  const { text, label, memory } = message;
  const { intent } = label;
  const answer = (parts: Part[], rest?: Partial<PlainAnswer>): PlainAnswer => ({ ...draftOf(parts, facts), ...rest });
  const cannotChange = intent === 'cart' || intent === 'return_request' ? [{ wording: SAY.cannotChange }] : [];
  const page = bestPolicy && policyView(bestPolicy);

  // "I want to cancel my order" has the words of a help page, and wants more than the page.
  const mayWantAction = conceptsIn(plainText(text)).concepts.some((name) =>
    ['order', 'sendBack', 'fault'].includes(name),
  );
  const asksThePage =
    bestPolicy !== undefined &&
    (questionKey(bestPolicy.faq.question) === questionKey(text) ||
      (bestPolicy.isCertain && memory.isFirstMessage && named === 0 && intent === 'faq' && !mayWantAction));
  if (page && asksThePage) return answer([quote(page)], { isCertain: bestPolicy.isCertain });
  if (facts.isbns) return answer(aboutIsbns(facts));
  if (ABOUT_ORDERS.includes(intent)) {
    const isCertain = intent === 'order_status' && label.by === 'rule' && !facts.unavailable;
    const parts = facts.signedIn ? [...aboutOrders(facts, text), ...cannotChange] : [{ wording: SAY.signIn }];
    const isPageWanted = page && (!facts.signedIn || intent === 'return_request');
    return answer([...parts, ...(isPageWanted ? [quote(page)] : [])], { isCertain });
  }

  const isAboutCards =
    facts.series.length > 0 && !facts.suggestions && ABOUT_BOOKS.includes(intent) && !mayNameUnknownTitle(text);
  if (
    (named > 0 && intent !== 'recommendation' && intent !== 'complaint') ||
    (isAboutCards && intent !== 'product_search')
  ) {
    const subjects = facts.series.slice(0, named || (intent === 'comparison' ? LISTED : 1));
    const hasStory = named === 0 || intent !== 'cart';
    return answer([...subjects.flatMap((series) => aboutSeries(series, text, facts, hasStory)), ...cannotChange]);
  }
  if (intent === 'recommendation' || intent === 'product_search') {
    const isMissing =
      intent === 'product_search' && facts.suggestionsAre === 'only_popular' && memory.notes.lists.length === 0;
    const fitting = (facts.suggestions ?? []).filter(
      ({ ageRating, genres }) => !mayBeForChild(message.marked) || leastAgeOf({ ageRating, genres }) === 0,
    );
    const caution = mayHaveConditions(message.marked) ? [{ wording: SAY.unchecked }] : [];
    if (!isMissing && fitting.length > 0) return answer([...listSeries(fitting, facts), ...caution], { isList: true });
  }

  const apology = intent === 'complaint' ? [{ wording: SAY.sorry }] : [];
  if (intent === 'greeting') return answer([{ wording: greeting(text) }]);
  const fallback =
    page ?? (usualPolicy && (intent === 'complaint' || intent === 'escalation') ? policyView(usualPolicy) : undefined);
  if (fallback && intent !== 'cart') return answer([...apology, { wording: SAY.closest }, quote(fallback)]);
  if (facts.unavailable) return answer([{ wording: CANNOT_LOOK }]);
  if (intent === 'cart') return answer(cannotChange);
  const isAboutBooks = ABOUT_BOOKS.includes(intent) || intent === 'recommendation';
  return answer([...apology, { wording: isAboutBooks ? SAY.noSuchBook : sentences([SAY.doNotKnow, WHAT_I_DO]) }]);
}

export function greeting(text: string): Wording {
  if (/\b(?:thanks?|thx|cheers)\b|ありがと|どうも/i.test(text)) return SAY.thanks;
  return /bye\b|good night|さようなら/i.test(text) ? SAY.bye : sentences([SAY.hello, WHAT_I_DO]);
}

export function draftOf(parts: Part[], { language }: Pick<Facts, 'language'>): Draft {
  return {
    text: lines(parts.map(({ wording }) => wording))[language],
    productIds: parts.flatMap(({ productIds = [] }) => productIds),
    sourceIds: parts.flatMap(({ policy }) => policy?.id ?? []),
  };
}

export function quote(policy: PolicyView): Part {
  return { wording: { en: policy.answer, ja: policy.answer }, policy };
}

/** The books that the message's numbers and words pick, and then the series' own facts. */
export function aboutSeries(
  series: SeriesView,
  text: string,
  facts: Pick<Facts, 'series' | 'pageProduct'>,
  hasStory: boolean,
): Part[] {
  const wanted = wantedOf(series, text, facts.series);
  const books = (!isSpecific(wanted) && bookOnPage(series, text, facts)) || pickBooks(series, wanted);
  const isNumbered = series.editions.some(({ volumes }) => volumes !== undefined);
  const isHeld = (volume: number): boolean =>
    books.some((book) => book.volume === volume || book.edition.format === 'box_set');
  const missing = wanted.volumes.filter((volume) => isNumbered && !isHeld(volume)).slice(0, LISTED);
  const run = describeRun(series);
  const isDescribed = (series.authors ?? series.genres ?? series.synopsis ?? series.ageRating) !== undefined;
  return [
    ...missing.map((volume) => ({ wording: describeMissing(series, wanted, volume) })),
    ...(books.length + missing.length === 0 ? [{ wording: describeMissing(series, wanted) }] : []),
    ...(hasStory && isDescribed && !isSpecific(wanted) ? [{ wording: describeStory(series, 2) }] : []),
    ...books.slice(0, 2 * LISTED).map((book) => ({ wording: describeBook(series, book), productIds: [book.id] })),
    ...(run && hasStory && (wanted.volumes.length === 0 || missing.length > 0) ? [{ wording: run }] : []),
  ];
}

function bookOnPage(
  series: SeriesView,
  text: string,
  { pageProduct }: Pick<Facts, 'pageProduct'>,
): ReturnType<typeof pickBooks> | undefined {
  if (!pageProduct || text.includes(series.mention ?? series.title)) return undefined;
  return booksLike(series, pageProduct);
}

/** A product's title has its volume and edition. Undefined unless they lead back to its id. */
function booksLike(
  series: SeriesView,
  { id, title }: { id?: string; title?: string },
): ReturnType<typeof pickBooks> | undefined {
  const volumes = wantedOf({ ...series, mention: undefined }, title ?? '').volumes;
  const books = series.editions.flatMap((edition) =>
    pickBooks({ ...series, editions: [edition] }, { volumes, format: edition.format }),
  );
  const book = books.find((one) => one.id === id);
  return book && [book];
}

export function aboutIsbns({ isbns = [], series }: Facts): Part[] {
  return isbns.map(({ isbn, id, title }) => {
    const described = series.flatMap(
      (one) => booksLike(one, { id, title })?.map((book) => describeBook(one, book)) ?? [],
    );
    const name = title && quoted(title);
    const found = name && { en: `ISBN ${isbn} is ${name.en}.`, ja: `ISBN ${isbn} は${name.ja}です。` };
    return { wording: sentences([found || SAY.noSuchBook, ...described]), productIds: id ? [id] : [] };
  });
}

export function listSeries(series: SeriesView[], { suggestionsAre }: Pick<Facts, 'suggestionsAre'>): Part[] {
  return [
    { wording: suggestionsAre === 'only_popular' ? SAY.popular : SAY.found },
    ...series.slice(0, LISTED).map((one) => ({ wording: describeStory(one), productIds: [one.id] })),
  ];
}

/** Those with the number or the series that the message names, or else those on their way, or else the latest. */
export function ordersMeant(
  { orders = [], series }: Pick<Facts, 'orders' | 'series'>,
  text: string,
): NonNullable<Facts['orders']> {
  const byNumber = orders.filter((order) => isNamedIn(text, order));
  if (byNumber.length > 0 || /\d{4}/.test(text.replace(/\b20\d\d\b/g, ''))) return byNumber;
  const named = series.filter(({ mention, title }) => text.toLowerCase().includes((mention ?? title).toLowerCase()));
  const bySeries = orders.filter(({ items }) =>
    items.some((item) => named.some(({ title }) => item.title.includes(title))),
  );
  const open = orders.filter(isOnItsWay);
  return bySeries.length > 0 ? bySeries : open.length > 0 ? open : orders.slice(0, 1);
}

export function aboutOrders(facts: Facts, text: string): Part[] {
  if (!facts.orders && facts.unavailable) return [{ wording: CANNOT_LOOK }];
  const orders = ordersMeant(facts, text).slice(0, MAX_ORDERS);
  return orders.length > 0
    ? orders.map((order) => ({ wording: describeOrder(order) }))
    : [{ wording: SAY.noSuchOrder }];
}
