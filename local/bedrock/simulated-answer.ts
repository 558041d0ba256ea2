// The simulated model's part in a turn. It reads only the request, and most of its sentences are the plain answerer's.
import type { Facts } from '../../services/assistant/gather/facts.ts';
import type { SeriesView } from '../../services/assistant/gather/series-view.ts';
import { describeOrder } from '../../services/assistant/plain/describe.ts';
import { isSpecific, wantedIn } from '../../services/assistant/plain/pick-books.ts';
import * as plain from '../../services/assistant/plain/plain-answer.ts';
import { quote, SAY, type Part } from '../../services/assistant/plain/plain-answer.ts';
import { withMarks } from '../../services/assistant/reply/reply-filter.ts';
import { CANNOT_LOOK, sentences, yen } from '../../services/assistant/wording.ts';
import { sumsIn } from '../../services/guardrails/prices.ts';
import { suits } from '../../services/store/age-rating.ts';
import type { ConverseRequest } from './converse-request.ts';
import { ownedUpTo, readRequest, type Reading } from './simulated-reading.ts';
import { chooseTools, OTHERS, shippingIn, THE_REST, type Call } from './simulated-tools.ts';

interface Result {
  products?: (SeriesView & { isbn?: string })[];
  series?: SeriesView[];
  total?: number;
  noted?: { readerAge?: number };
  lines?: { productId: string; toVolume?: number; books: number }[];
}

const ABOUT_BOOKS = ['product_search', 'product_question', 'comparison', 'cart'];

export function simulatedAnswer(facts: Facts, request: ConverseRequest): { text: string; calls: Call[] } {
  const results = request.messages.flatMap(({ content }) => content.flatMap(({ toolResult }) => toolResult ?? []));
  const data = results.flatMap(({ status, content }) =>
    status === 'success' ? (JSON.parse(content[0]?.text ?? '{}') as Result) : [],
  );
  const reading = readRequest(facts, request, data.at(-1)?.series ?? []);
  const calls = results.length === 0 ? chooseTools(reading) : [];
  if (calls.length > 0) return { text: '', calls };

  const isRefused = data.length < results.length;
  const cannot = { wording: { en: "Sorry, I can't do that.", ja: '申し訳ありませんが、承れません。' } };
  const age = data.at(-1)?.noted?.readerAge;
  const tooOld = reading.subjects.filter((series) => !suits(series, age)).map(notSuitable);
  const parts = wordResult(data.at(-1) ?? {}, reading) ?? [...tooOld, ...answer(reading, isRefused)];
  const notes = (facts.staffNotes ?? []).map((note) => ({ wording: { en: note, ja: note } }));
  return { text: withMarks(plain.draftOf([...(isRefused ? [cannot] : []), ...parts, ...notes], facts)), calls: [] };
}

function wordResult({ products, total, lines = [] }: Result, { facts, text, subjects }: Reading): Part[] | undefined {
  if (products?.length === 0) return [{ wording: SAY.noSuchBook }];
  if (products?.[0] && !('editions' in products[0]))
    return products.map(({ id, title, isbn = '-' }) => ({
      wording: { en: `${title}: ISBN ${isbn}`, ja: `『${title}』のISBNは ${isbn} です。` },
      productIds: [id],
    }));
  if (products && /special|box|english|特装|セット|英語|read japanese/.test(text)) {
    const edition = text.replace(/\d|read japanese/g, (match) => (match.length > 1 ? 'english' : ''));
    return products.slice(0, 3).flatMap((one) => plain.aboutSeries(one, edition, facts, false));
  }
  if (products) return plain.listSeries(products, {});
  if (total === undefined) return undefined;

  const books = lines.reduce((sum, line) => sum + line.books, 0);
  const { page, fee = 0, freeFrom = 0 } = shippingIn(facts.policies) ?? {};
  const [sum, shipped, short] = [yen(total), yen(total + fee), yen(freeFrom - total)];
  const wording = sentences([
    { en: `Bought singly, the ${books} books come to ${sum.en} in total.`, ja: `${books}冊の合計は${sum.ja}です。` },
    total < freeFrom && {
      en: `With shipping the total is ${shipped.en}, and ${short.en} more would make shipping free.`,
      ja: `送料込みの合計は${shipped.ja}で、あと${short.ja}で送料無料になります。`,
    },
  ]);
  const withSet = subjects.filter(({ editions }) => editions.some(({ format }) => format === 'box_set'));
  const sets = lines[0]?.toVolume ? withSet.flatMap((one) => plain.aboutSeries(one, 'box set', facts, false)) : [];
  return [...sets, { wording, productIds: lines.map(({ productId }) => productId) }, ...(page ? [quote(page)] : [])];
}

function answer(reading: Reading, isRefused: boolean): Part[] {
  const { facts, text, said, named, subjects, pages, isSureOfPage } = reading;
  const { intent, suggestions = [] } = facts;
  const policy = pages.slice(0, isSureOfPage ? 1 : 2).map(quote);
  const ifSure = isSureOfPage ? policy : [];
  if (facts.isbns) return plain.aboutIsbns(facts);
  const rest = THE_REST.test(text) ? subjects.flatMap((series) => afterOwned(series, reading)) : [];
  if (rest.length > 0) return rest;
  if (facts.justTold && policy.length > 0) return policy;
  if (intent === 'order_status' || intent === 'return_request') {
    if (!facts.signedIn) return [...policy, { wording: SAY.signIn }];
    const all = /\b(?:orders|history)\b|履歴/.test(text) ? facts.orders : undefined;
    const orders = all?.map((order) => ({ wording: describeOrder(order) })) ?? plain.aboutOrders(facts, text);
    return [...orders, ...(isRefused || intent === 'return_request' ? policy : ifSure)];
  }
  if (intent === 'complaint') return [{ wording: SAY.sorry }, ...policy];
  if (intent === 'cart' && facts.cart && named.length === 0 && !isRefused) return [aboutCart(facts.cart), ...ifSure];

  const isSearch = intent === 'product_search' && named.length === 0 && facts.suggestionsAre !== 'only_popular';
  const wantsOthers = OTHERS.test(text) && facts.suggestionsAre !== 'only_popular';
  if ((isSearch || intent === 'recommendation' || wantsOthers) && suggestions.length > 0 && !isSureOfPage)
    return plain.listSeries(suggestions, facts);
  const isFollowUp =
    (isSpecific(wantedIn(text)) && reading.cards.at(-1)?.length === 1) ||
    (intent === 'greeting' || intent === 'out_of_scope'
      ? /\d/.test(text)
      : ABOUT_BOOKS.includes(intent) && !isSureOfPage);
  if (subjects.length > 0 && (named.length > 0 || isFollowUp)) {
    const series = intent === 'comparison' && subjects.length < 2 ? facts.series.slice(0, 3) : subjects;
    const hasSecondQuestion = intent === 'faq' || (/[?。]./.test(text) && isSureOfPage);
    const about = series.flatMap((one) => [...plain.aboutSeries(one, text, facts, true), ...withinBudget(one, text)]);
    return [...about, ...(hasSecondQuestion ? policy.slice(0, 1) : [])];
  }
  if (facts.unavailable) return [{ wording: CANNOT_LOOK }];
  const isSmallTalk = intent === 'greeting' || intent === 'out_of_scope';
  if (policy.length > 0 && (!isSmallTalk || (said.length > 1 && plain.greeting(text) !== SAY.thanks) || isSureOfPage))
    return isSureOfPage ? policy : [{ wording: SAY.closest }, ...policy];
  if (intent === 'greeting') return [{ wording: plain.greeting(text) }];
  return [{ wording: ABOUT_BOOKS.includes(intent) ? SAY.noSuchBook : SAY.doNotKnow }];
}

function notSuitable({ title }: SeriesView): Part {
  return {
    wording: {
      en: `${title} is not suitable at that age.`,
      ja: `『${title}』は、その年齢の方にはおすすめできません。`,
    },
  };
}

function afterOwned(series: SeriesView, reading: Reading): Part[] {
  const owned = ownedUpTo(series, reading);
  const more = (series.latestVolume ?? 0) - owned;
  const wording = {
    en: `You have up to vol. ${owned}, and ${more} more are out.`,
    ja: `${owned}巻までお持ちで、続きは${more}冊出ています。`,
  };
  return owned > 0 && more > 0 ? [{ wording }, ...plain.aboutSeries(series, `${owned + 1}`, reading.facts, false)] : [];
}

function withinBudget({ editions }: SeriesView, text: string): Part[] {
  const count = Math.floor((sumsIn(text)[0] ?? 0) / (editions[0]?.price ?? Infinity));
  return count > 1
    ? [{ wording: { en: `Your budget buys ${count} volumes.`, ja: `ご予算で${count}冊買えます。` } }]
    : [];
}

function aboutCart({ lines, total }: NonNullable<Facts['cart']>): Part {
  const items = lines.map(({ title, quantity }) => `${quantity} × ${title}`);
  const en = `Your cart has ${items.join('; ')}. The total is ${yen(total).en}.`;
  return { wording: { en, ja: `カートの中身は${items.join('、')}です。合計は${yen(total).ja}です。` } };
}
