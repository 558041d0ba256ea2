import { amountOf } from '../language/numbers.ts';
import { detector, findAll, pattern, type Detector } from './detector.ts';
import { plainView } from './plain-view.ts';

const DIGITS = String.raw`\d{1,9}(?:[,.]\d{1,3}){0,3}`;
const AMOUNT = String.raw`(?:${DIGITS}|[〇一二三四五六七八九十百千])(?:[\d〇一二三四五六七八九十百千万億]{0,12})(?: (?:million|billion))?`;
const IN_WORDS =
  '(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|[a-z]{3,5}ty|[a-z]{3,5}teen|hundred|thousand)';

const MONEY = detector(pattern`
  (?:[¥$€£]|\b(?:jpy|usd)) ?[*_]{0,2}${AMOUNT}円?
  |(?<![\d〇一二三四五六七八九十百千万])${AMOUNT}[*_]{0,2}[ -]?(?:円|えん|ドル|¥(?!\d)|(?:yen|jpy|dollars?|usd|euros?|bucks)\b)
  |\b${IN_WORDS}(?:[ -](?:and )?${IN_WORDS}){0,5} (?:yen|dollars)\b
  |\b(?:costs?|priced at|price(?: is|:)) \d{2,6}(?:,\d{3})?(?:[.,](?!\d)|\n)`);

const FIGURE =
  /(?<![\d.])(\d{1,3}\.\d{1,2}(?=万)|\d{1,3}(?:\.\d{1,2})?(?=k\b))(万|k)|([\d〇一二三四五六七八九十百千万](?:,?[\d〇一二三四五六七八九十百千万]){0,11})/g;
const MIN_SUM = 100;

const SENTENCE_END = /[。\n]|(?<!\b(?:vols?|no|dr))\. |[!?] /g;
/** How much of a sentence counts on either side of a sum. */
const NEAR = 200;

/** A model often gives a result first, and its working in the sentences after. */
const LOOK_AHEAD = 400;

/** Finds the sums that `known` cannot account for. Each waits for the end of its sentence, and a doubtful one for its working. */
export function unknownPrices(known: KnownPrices): Detector {
  return {
    scan(view, from, isComplete) {
      const { found, settled } = MONEY.scan(view, from, isComplete);
      for (const { start, end } of found) {
        const sum = { text: view.slice(start, end), before: view.slice(0, start), after: view.slice(end) };
        if (!isComplete && restOfSentence(sum.after) === undefined) return { found: [], settled: start };
        const verdict = judge(known, sum);
        if (verdict === 'known') continue;
        if (verdict === 'doubtful' && !isComplete && sum.after.length < LOOK_AHEAD)
          return { found: [], settled: start };
        if (verdict === 'wrong' || !isWorkedOut(known, sum)) return { found: [{ start, end }], settled };
      }
      return { found: [], settled };
    },
  };
}

export interface KnownPrices {
  /** An entry for each price of each series. Those not in focus count in a total only once they are named. */
  products: { names: string[]; price: number; isInFocus?: boolean }[];
  /** Sums that the store's data, a tool's arithmetic or an earlier answer gave. */
  totals: number[];
  policies: string;
  /** All other text that the model was given. A plot may be about a fortune. */
  data: string;
  /** The shopper's messages. */
  said: string;
}

interface Sum {
  text: string;
  /** The whole answer before it, and all that has come after it. */
  before: string;
  after: string;
}

const MIN_FORTUNE = 10_000;
const MAX = { count: 200, addends: 6 };
/** All that may stand between a title and its price: "Naruto, vol. 3, is only". */
const TITLE_TO_PRICE =
  /^(?:[ ,:*()』」】!はがもの各-]|vol(?:ume|\.)? ?\d{1,3}\b|第?\d{1,3}巻|1冊|\b(?:is|costs?|sells?|priced|at|for|only|just|now|currently)\b|価格|お?値段|税込){0,24}$/;
const IT_IS = /\b(?:it(?:'s| is| costs)|price is|priced at|costs)(?: only| just)? [*_]{0,2}$/;
const IS_EACH = /^[*_]{0,2}(?: (?:each|apiece|(?:a|per) (?:volume|copy|book))\b|です|でござ|にな[りる]|となり)/;
const ONLY_A_FIGURE =
  /^[*_]{0,2}(?:以[下内上]|未満|まで|では|じゃ|なら|あれば|で(?![、すご在])| (?:or (?:less|under|more)|budget)\b)/;
const BUDGET = /budget|予算/;
const COMBINES =
  /[+=×]|\b(?:total|altogether|together|both|all|with|plus|including|shipping|shipped|cheaper|less|more|extra|save[sd]?|savings?|differences?|left|leav\w+|short|away|another|over|under|spare|copies|volumes|vols|books)\b|(?:[2-9二三四五]|\d\d)冊|計|込|合わせ|全|送料|あと|残|足[りす]|安|高|得|差|超|余|分/;
const COUNT_WORDS = ['two|both|pair|両', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine', 'ten'].map(
  (words) => new RegExp(`(?<![a-z])(?:${words})(?![a-z])`),
);

/** Every sum of money in a text, in yen. NaN stands for one in another currency or in words. */
export function sumsIn(text: string): number[] {
  const view = plainView(text);
  return findAll([MONEY], `${view}\n`).map(({ start, end }) => yenIn(view.slice(start, end)));
}

/** A shopper often leaves the currency out: "under 5k", 「2万以内」. */
function figuresIn(text: string): number[] {
  const figures = [...plainView(text).matchAll(FIGURE)].map(([, decimal, unit, whole = '']) =>
    unit ? Math.round(Number(decimal) * (unit === '万' ? 10_000 : 1000)) : amountOf(whole),
  );
  return figures.filter((figure) => figure >= MIN_SUM);
}

function judge(known: KnownPrices, sum: Sum): 'known' | 'wrong' | 'doubtful' {
  const yen = yenIn(sum.text);
  if (!(yen < MIN_FORTUNE) && plainView(known.data + known.policies).includes(sum.text)) return 'known';
  if (Number.isNaN(yen)) return plainView(known.said).includes(sum.text) ? 'known' : 'wrong';

  const lead = sum.before.slice(-NEAR).split(SENTENCE_END).at(-1) ?? '';
  const tail = restOfSentence(sum.after) ?? sum.after;
  const sentence = `${lead} ${tail}`;
  const { owners, isNextToTitle } = ownersOf(known.products, sum.before, lead, tail);
  if (owners.some(({ price }) => price === yen)) return 'known';

  const isStatedAsPrice = isNextToTitle && !ONLY_A_FIGURE.test(tail);
  if (known.totals.includes(yen) && (!isStatedAsPrice || !known.products.some(({ price }) => price === yen)))
    return 'known';
  if (isStatedAsPrice && !COMBINES.test(sentence)) return 'wrong';
  const soundsLikePrice = isStatedAsPrice || ((IT_IS.test(lead) || IS_EACH.test(tail)) && !BUDGET.test(sentence));
  if (sumsIn(known.policies).includes(yen) || (figuresIn(known.said).includes(yen) && !soundsLikePrice)) return 'known';
  if (isArithmetic(known, { ...sum, after: tail }, sentence)) return 'known';
  return isStatedAsPrice ? 'wrong' : 'doubtful';
}

/** The products that a sum may be the price of. Another product's price is a wrong price. */
function ownersOf(
  products: KnownPrices['products'],
  before: string,
  lead: string,
  tail: string,
): { owners: KnownPrices['products']; isNextToTitle: boolean } {
  const endOfName = ({ names }: KnownPrices['products'][number]): number =>
    Math.max(
      -1,
      ...names.map(plainView).flatMap((name) => (before.includes(name) ? before.lastIndexOf(name) + name.length : [])),
    );
  const lastEnd = Math.max(-1, ...products.map(endOfName));
  const since = before.slice(lastEnd);
  // A title accounts for one sum. The next may be of a series that the model calls by a name which we do not have.
  if (lastEnd < 0 || sumsIn(since).length > 0) return { owners: products, isNextToTitle: false };
  const isNextToTitle = since.length <= lead.length && TITLE_TO_PRICE.test(since);
  const isInSentence = since.length <= lead.length;
  const isAboutLast = isInSentence || IT_IS.test(lead);
  const from = isInSentence ? before.length - lead.length : isAboutLast ? lastEnd : 0;
  const owners = products.filter(
    (product) =>
      endOfName(product) >= from || (!isNextToTitle && isNamedIn(tail, product)) || (!isAboutLast && product.isInFocus),
  );
  return { owners, isNextToTitle };
}

/** Whether it is a multiple or a sum of prices that are in play, or, where `words` combine sums, one step away from such a figure. */
function isArithmetic(known: KnownPrices, { text, before, after }: Sum, words: string): boolean {
  const yen = yenIn(text);
  const named = known.products.filter((product) => isNamedIn(before + after, product));
  const inPlay = named.length > 0 ? named : known.products.filter(({ isInFocus }) => isInFocus !== false);
  const prices = [...new Set(inPlay.map(({ price }) => price))];
  const counts = countsIn(`${known.said.slice(-NEAR)} ${before.slice(-2 * NEAR)} ${after}`);
  const stated = sumsIn(before);
  const usual = new Map(inPlay.toReversed().map(({ names, price }) => [names[0] ?? price, price]));
  const figures = new Set([
    ...prices.flatMap((price) => counts.map((count) => count * price)),
    ...subsetSums([...usual.values()]),
    ...subsetSums(stated.slice(-MAX.addends)),
  ]);
  if (figures.has(yen)) return true;
  if (!COMBINES.test(words)) return false;
  const fees = [...sumsIn(known.policies), ...figuresIn(known.said)];
  const all = [...figures, ...known.totals];
  const steps = [...new Set([...fees, ...stated, ...prices])];
  const isOneStep = (figure: number): boolean =>
    steps.some((step) => yen === figure + step || yen === Math.abs(figure - step));
  const statedFees = subsetSums(fees.filter((fee) => stated.includes(fee)));
  return all.some((figure) => isOneStep(figure) || statedFees.includes(yen - figure));
}

/** Whether the text after it gives figures that come to it. Each of those is judged in its turn. */
function isWorkedOut(known: KnownPrices, { text, before, after }: Sum): boolean {
  const yen = yenIn(text);
  const working = after.slice(0, LOOK_AHEAD);
  const stated = sumsIn(working).filter((sum) => sum !== yen);
  const named = known.products.filter((product) => isNamedIn(before + working, product)).map(({ price }) => price);
  const counts = countsIn(working);
  const multiples = [...named, ...stated].flatMap((price) => counts.map((count) => count * price));
  const results = multiples.flatMap((figure) => stated.flatMap((step) => [figure + step, Math.abs(figure - step)]));
  return [...multiples, ...subsetSums(stated), ...results].includes(yen);
}

/** The numbers of books that the words around a sum give, and 1. */
function countsIn(text: string): number[] {
  const plain = plainView(text).replace(/¥[\d,]{1,12}|(?<![\d,])[\d,]{1,12} ?(?:円|yen)/g, ' ');
  const numbers = (plain.match(/\d{1,4}|[二三四五六七八九十]{1,3}/g) ?? []).map(amountOf);
  const ranges = [...plain.matchAll(/(?<!\d)(\d{1,3})巻? ?(?:[-–~〜]|to|through|thru|から) ?(\d{1,3})/g)];
  const inWords = COUNT_WORDS.flatMap((word, at) => (word.test(plain) ? at + 2 : []));
  const counts = [1, ...numbers, ...ranges.map(([, from, to]) => Number(to) - Number(from) + 1), ...inWords];
  return [...new Set(counts)].filter((count) => count >= 1 && count <= MAX.count);
}

function subsetSums(amounts: number[]): number[] {
  return amounts
    .slice(0, MAX.addends)
    .reduce<number[]>((sums, amount) => [...sums, amount, ...sums.map((sum) => sum + amount)], []);
}

function isNamedIn(view: string, { names }: KnownPrices['products'][number]): boolean {
  return names.some((name) => view.includes(plainView(name)));
}

/** Undefined while the sentence may still go on. */
function restOfSentence(after: string): string | undefined {
  const near = after.slice(0, NEAR);
  const end = near.search(SENTENCE_END);
  return end >= 0 ? near.slice(0, end) : near.length === NEAR ? near : undefined;
}

/** NaN for what is not a plain number of yen. */
function yenIn(text: string): number {
  const [amount] = /[\d〇一二三四五六七八九十百千万][\d,〇一二三四五六七八九十百千万]*/.exec(text) ?? [];
  const isOther = /[$€£億]|usd|dollar|euro|bucks|ドル|illion|\.0*[1-9]/.test(text);
  return amount && !isOther ? amountOf(amount) : Number.NaN;
}
