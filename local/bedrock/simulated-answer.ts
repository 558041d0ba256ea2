// The simulated model's part in a turn. It reads only the request, and understands a few fixed words. Its sentences are
// the plain answerer's.
import type { Facts, PolicyView } from '../../services/assistant/gather/facts.ts';
import type { SeriesView } from '../../services/assistant/gather/series-view.ts';
import { describeOrder } from '../../services/assistant/plain/describe.ts';
import {
  aboutIsbns,
  aboutOrders,
  aboutSeries,
  draftOf,
  greeting,
  listSeries,
  quote,
  SAY,
  type Part,
} from '../../services/assistant/plain/plain-answer.ts';
import { readReply, withMarks } from '../../services/assistant/reply/reply-filter.ts';
import { yen } from '../../services/assistant/wording.ts';
import { contentTerms, shareIn } from '../../services/language/content-terms.ts';
import { plainText } from '../../services/language/fold.ts';
import { usualWording } from '../../services/language/shop-wording.ts';
import type { ConverseRequest } from './converse-request.ts';
import { chooseTools, type Call, type Reading } from './simulated-tools.ts';

interface Result {
  products?: SeriesView[];
  series?: SeriesView[];
  total?: number;
  lines?: { books: number }[];
}

const ORDINALS = [
  /\b(?:first|1st)(?! \d| vol| t[wh])|1(?:番目|つ目)|最初の/,
  /\b(?:second|2nd|middle)\b|2(?:番目|つ目)/,
  /\b(?:third|3rd)\b|3(?:番目|つ目)/,
];
const LAST = /\blast one\b|最後の/;
const ABOUT_BOOKS = ['product_search', 'product_question', 'comparison', 'cart'];
const SURE_SHARE = 0.6;

export function simulatedAnswer(facts: Facts, { messages }: ConverseRequest): { text: string; calls: Call[] } {
  const textsOf = (role: string): string[] =>
    messages.flatMap((one) =>
      one.role === role && one.content.every(({ text }) => text) ? one.content.map(({ text = '' }) => text) : [],
    );
  const said = textsOf('user').map(plainText);
  const text = said.at(-1) ?? '';
  const results = messages.flatMap(({ content }) => content.flatMap(({ toolResult }) => toolResult ?? []));
  const data = results.flatMap(({ status, content }) =>
    status === 'success' ? (JSON.parse(content[0]?.text ?? '{}') as Result) : [],
  );
  const known = [...facts.series, ...data.flatMap(({ series = [] }) => series)];

  const lists = textsOf('assistant').map((answer) => readReply(answer).productIds);
  const position = LAST.test(text) ? -1 : ORDINALS.findIndex((ordinal) => ordinal.test(text)) + 1;
  const pointedAt =
    position === 0 ? undefined : lists.findLast(({ length }) => length > 1)?.at(position > 0 ? position - 1 : -1);
  const named = facts.series.filter(({ mention, title }) => text.includes(plainText(mention ?? title)));
  const subjects = [...known.filter(({ id }) => id === pointedAt), ...named];
  const reading: Reading = {
    facts,
    text,
    said,
    named,
    pointedAt,
    shown: lists.flat(),
    subjects: subjects.length > 0 ? subjects : facts.series.slice(0, 1),
  };

  const calls = results.length === 0 ? chooseTools(reading, subjects.length > 0) : [];
  if (calls.length > 0) return { text: '', calls };
  const isRefused = results.some(({ status }) => status === 'error');
  const parts = wordResults(data, reading) ?? answer(reading, subjects.length > 0, isRefused);
  const notes = (facts.staffNotes ?? []).map((note) => ({ wording: { en: note, ja: note } }));
  return { text: withMarks(draftOf([...parts, ...notes], facts)), calls: [] };
}

function wordResults(data: Result[], { facts }: Reading): Part[] | undefined {
  const found = data.find(({ products }) => products)?.products;
  if (found) return found.length > 0 ? listSeries(found, {}) : [{ wording: SAY.noSuchBook }];
  const { total, lines = [] } = data.find((result) => result.total !== undefined) ?? {};
  if (total === undefined) return undefined;
  const books = lines.reduce((sum, line) => sum + line.books, 0);
  const wording = {
    en: `Those ${books} books come to ${yen(total).en} in total.`,
    ja: `${books}冊の合計は${yen(total).ja}です。`,
  };
  const shipping = facts.policies.find(({ question }) => /shipping cost|送料はいくら/.test(question));
  return [{ wording }, ...(shipping ? [quote(shipping)] : [])];
}

function answer({ facts, text, said, subjects }: Reading, isNamed: boolean, isRefused: boolean): Part[] {
  const { intent, suggestions = [] } = facts;
  const best = bestPolicy(facts.policies, text, said.at(-2));
  const policy = best ? [quote(best.page)] : [];
  const cannot = isRefused
    ? [{ wording: { en: "Sorry, I can't do that.", ja: '申し訳ありませんが、承れません。' } }]
    : [];
  if (facts.isbns) return aboutIsbns(facts);
  if (intent === 'order_status' || intent === 'return_request') {
    if (!facts.signedIn) return [{ wording: SAY.signIn }, ...policy];
    const wantsAll = /\b(?:orders|history)\b|履歴/.test(text);
    const orders =
      wantsAll && facts.orders
        ? facts.orders.map((order) => ({ wording: describeOrder(order) }))
        : aboutOrders(facts, text);
    return [...cannot, ...orders, ...(isRefused || intent === 'return_request' || best?.isSure ? policy : [])];
  }
  if (intent === 'complaint') return [{ wording: SAY.sorry }, ...policy];
  if (intent === 'cart' && facts.cart && !isNamed && !isRefused)
    return [aboutCart(facts.cart), ...(best?.isSure ? policy : [])];

  const isBrowsing =
    intent === 'recommendation' || (intent === 'product_search' && !isNamed && facts.suggestionsAre !== 'only_popular');
  if (isBrowsing && suggestions.length > 0 && !best?.isSure) return listSeries(suggestions, facts);
  if (isNamed || (ABOUT_BOOKS.includes(intent) && intent !== 'product_search' && !best?.isSure)) {
    const series = intent === 'comparison' && subjects.length < 2 ? facts.series.slice(0, 3) : subjects;
    // A second question, about a policy.
    const [, ...later] = text.split(/(?<=[?。])/);
    const second = bestPolicy(facts.policies, later.join(' '));
    const about = series.flatMap((one) => aboutSeries(one, text, facts, true));
    if (about.length > 0) return [...cannot, ...about, ...(second?.isSure ? [quote(second.page)] : [])];
  }
  if (intent === 'greeting') return [{ wording: greeting(text) }];
  if (best && (best.isSure || !ABOUT_BOOKS.includes(intent))) return policy;
  return [{ wording: ABOUT_BOOKS.includes(intent) ? SAY.noSuchBook : SAY.doNotKnow }];
}

/** The page that has most of the message's words. Search's own order settles a tie, and the message before a lack of any. */
function bestPolicy(
  pages: PolicyView[],
  text: string,
  before?: string,
): { page: PolicyView; isSure: boolean } | undefined {
  const termsOf = (words: string): Set<string> => contentTerms(usualWording(words));
  const asked = termsOf(text);
  const [best] = pages
    .map((page, at) => {
      const terms = termsOf(`${page.question} ${page.answer}`);
      const share = shareIn(asked, terms);
      return { page, share, score: share + 0.3 * shareIn(termsOf(before ?? ''), terms) - 0.1 * at };
    })
    .sort((a, b) => b.score - a.score);
  return best && (best.share > 0 || before)
    ? { page: best.page, isSure: best.share >= SURE_SHARE && asked.size > 1 }
    : undefined;
}

function aboutCart({ lines, total }: NonNullable<Facts['cart']>): Part {
  const items = lines.map(({ title, quantity }) => `${quantity} × ${title}`);
  return {
    wording: {
      en: `Your cart has ${items.join('; ')}. The total is ${yen(total).en}.`,
      ja: `カートの中身は${items.join('、')}です。合計は${yen(total).ja}です。`,
    },
  };
}
