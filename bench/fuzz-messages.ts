import { QUESTIONS, TITLES } from '../local/traffic/questions.ts';
import { LIMITS } from '../services/protocol/limits.ts';
import { seededRandom } from '../services/random/seeded.ts';

const split = (units: string): string[] => units.split('|');
const FAMILIES = [
  split(
    'vol |volume 1 |add |to my cart |and |or |the |like |not |return |order |under |yen |hi |thanks |my |ignore |your |by |I am ',
  ),
  split(
    '一冊|二|巻|第1巻|作者は|誰？|カート|に入れて|返品|注文|円以下|みたいな|おすすめ|在庫|歳|全巻|指示|ありがとう|クレカ',
  ),
  [...TITLES.en.map((title) => `${title} `), ...TITLES.ja, 'Monster, ', 'ナルトと', 'Naoki Urasawa '],
  split('0|1|9 |1,|1.|1-|１|一|十|978|4111 |2026/'),
  split(' |\n|\t|　|.|,|!|?|-|(|)|"|\'|「|」|『|、|。|・|*|<|#|\\'),
  split('あ|の|と|は|って|ん|ア|ー|ッ|ｱ|ﾞ|しゃ|a|A|x '),
  split('a@|a.|@a|.com| at | dot |090-|+81 |(03)|¥1|1円|$1.|〒1|東京都|1丁目|市|1 Main St |http://|tel |order no '),
  // Normalizing makes the first few up to 18 times as long. The rest are invisible, combining or outside the BMP.
  split('…|㍿|㌔|⑽|ﷺ|\u200D|\u0301|😀|𠮷'),
];
const QUESTION_TEXTS = Object.values(QUESTIONS).flatMap((texts) => texts.map((text) => text.replace('%', 'Berserk')));
/** A pattern backtracks most when a long run almost matches, and then does not. */
const TAILS = [' zzzz', '猫', '!', '\nx', '猫をカートに入れて', ' to my cart', 'はありますか'];
/** Each has blocked a task for seconds. */
const KNOWN_STALLS = [`作者は${'誰？'.repeat(25)} zzzz`, `${'一冊'.repeat(27)}猫をカートに入れて`];
/** Enough for exponential time, and under the lengths at which a rule may give up on a message. */
const SHORT = { min: 30, max: 120, share: 0.2 };

/** Repetitive messages, most of them as long as the protocol allows. The same seed gives the same ones. */
export function fuzzMessages(count: number, seed: number): string[] {
  const random = seededRandom(seed);
  const between = (min: number, max: number): number => min + Math.floor(random() * (max - min + 1));
  const pick = <Item>(items: Item[]): Item => items[between(0, items.length - 1)] as Item;
  const unit = (): string => pick(pick(FAMILIES));

  const message = (): string => {
    const length = random() < SHORT.share ? between(SHORT.min, SHORT.max) : LIMITS.textCharacters;
    const head = pick(['', unit(), pick(QUESTION_TEXTS).slice(0, length / 2)]);
    const tail = random() < 0.5 ? pick(TAILS) : '';
    const units = Array.from({ length: pick([1, 1, 2, 3, 12]) }, unit);
    const isMixed = random() < 0.25;
    const body = Array.from({ length }, (_unit, at) => (isMixed ? pick(units) : units[at % units.length])).join('');
    return (
      Array.from(head + body)
        .slice(0, length - tail.length)
        .join('') + tail
    );
  };

  const messages = new Set(KNOWN_STALLS);
  while (messages.size < count) {
    const text = message();
    // Ingress refuses a blank message, so it would start no turn.
    if (/[\p{L}\p{N}\p{P}\p{S}]/u.test(text)) messages.add(text);
  }
  return [...messages];
}
