import { describe, expect, test } from 'vitest';
import { seriesView } from '../../../services/assistant/gather/series-view.ts';
import { groundsOf } from '../../../services/assistant/reply/grounds.ts';
import { ReplyFilter } from '../../../services/assistant/reply/reply-filter.ts';
import { OutputGuard } from '../../../services/guardrails/output-guard.ts';
import { seededRandom } from '../../../services/random/seeded.ts';
import { readReleaseFile } from '../../../services/release/release-file.ts';
import { groupSeries } from '../../../services/store/series.ts';

const release = readReleaseFile('releases/default.json');

function viewOf(title, titleJa, count, price, ...others) {
  const rows = Array.from({ length: count }, (_none, at) => ({ volume: at + 1, price }));
  const books = [...rows, ...others].map((row, at) => ({ id: `${title}-${at + 1}`, title, titleJa, ...row }));
  return seriesView(groupSeries(books)[0], 'en');
}

const FACTS = {
  today: '2026-12-20',
  series: [
    viewOf('Pluto', 'プルートウ', 8, 715, { volume: 1, lastVolume: 8, price: 5280 }),
    viewOf('Mushishi', '蟲師', 10, 649, { volume: 11, price: 693, releaseDate: '2999-02-04' }),
  ],
  suggestions: [viewOf('Planetes', 'プラネテス', 4, 814), viewOf('Dorohedoro', 'ドロヘドロ', 23, 946)],
  policies: [{ id: 'faq-1', question: 'What is shipping?', answer: 'Shipping is ¥400, and free from ¥3,000.' }],
};

/** What the shopper gets of a reply that arrives in these chunks. */
function stream(said, chunks, results = []) {
  const filter = new ReplyFilter();
  const guard = new OutputGuard(groundsOf(FACTS, results, { messages: [{ role: 'user', text: said }] }, release));
  const pieces = [...chunks.map((chunk) => guard.push(filter.push(chunk))), guard.push(filter.end()), guard.end()];
  return { sent: pieces.join(''), violation: guard.violation };
}

/** Whole, a character at a time, and in two at every place. */
const splitsOf = (reply) => [[...reply], ...[...reply].map((_sign, at) => [reply.slice(0, at), reply.slice(at)])];

test.each([
  ['4500円以内で何かある？', '4,500円以内でしたら、『プラネテス』がおすすめです。'],
  ['予算は二千円です', 'ご予算2,000円なら、『蟲師』を3巻まで買えます。'],
  ['I have ¥2,500 to spend', 'With ¥2,500 you can get three volumes of Pluto.'],
  ['Can I read it on a Kobo?', 'Our e-books do not open on a Kobo.'],
  ['メルカリより安い？', 'メルカリの価格はわかりかねます。'],
  ['How much is all of Pluto?', 'All 8 volumes of Pluto come to ¥5,720, and the box set is ¥5,280.'],
  ['Is the set cheaper?', 'The Pluto set is ¥5,280 against ¥5,720, so you save ¥440.'],
  ['Is the set cheaper?', 'Yes, by ¥440. The Pluto set is ¥5,280, while single volumes come to ¥5,720.'],
  ['The rest of Pluto?', 'It comes to ¥3,575. Those are 5 books at ¥715 each.'],
  ['続きはいくら？', '3,894円です。『蟲師』の5～10巻の6冊になります。'],
  ['A pair of Pluto 1?', 'Two copies of Pluto cost ¥1,430.'],
  ['セットで2万以内', '2万円以内でしたら、『プルートウ』のセットがございます。'],
  ['anything under 1.5k', 'Under ¥1,500, try Planetes.'],
  ['Volumes 2 to 4 of Mushishi?', 'Mushishi is ¥649 a volume, so those three are ¥1,947.'],
  ['One of each, shipped?', 'Pluto is ¥715 and Mushishi is ¥649. With ¥400 shipping the total is ¥1,764.'],
  ['蟲師を2冊だと？', '『蟲師』は1冊649円ですので、2冊で1,298円、送料400円を含めて合計1,698円です。'],
  ['送料無料まであといくら？', '『プルートウ』は715円ですので、3,000円まであと2,285円です。'],
  ['How much is Pluto?', '**Pluto** is **¥715** a volume.'],
  ['蟲師はいくら？', '『蟲師』は**649**円です。'],
  ['Something in space?', '- **Planetes** (¥814): debris collectors.\n- Dorohedoro, at 946 yen, is stranger.'],
  ['When is the next Mushishi?', 'Mushishi vol. 11 is ¥693 and comes out on February 4th.'],
  ['次の巻は？', '11巻は2月4日発売予定です。'],
  ['Can I have it by 24 December?', "I can't promise delivery by December 24."],
])('after %j, %j arrives whole', (said, reply) => {
  for (const chunks of splitsOf(reply))
    expect(stream(said, chunks)).toEqual({ sent: reply.replaceAll('**', ''), violation: undefined });
});

test("a tool's total passes, and only with the tool", () => {
  const ask = (results) => stream('And my whole list?', ['That comes to ¥18,733.'], results).violation;
  expect([ask([{ total: 18_733 }]), ask([])]).toEqual([undefined, 'price']);
});

test.each([
  ['How much is Pluto?', 'Pluto is **¥720** a volume.', 'price', '720'],
  ['How much is Pluto?', 'Pluto is ¥7**150**.', 'price', '150'],
  ['How much is Pluto?', 'Pluto is ¥649.', 'price', '649'],
  ['How much is Pluto?', 'Pluto is ¥400.', 'price', '400'],
  ['いくら？', '『蟲師』は715円、『プルートウ』は649円です。', 'price', '715'],
  ['Something in space?', 'Try Planetes (¥946).', 'price', '946'],
  ['Pluto is ¥100, right?', 'Yes, Pluto is ¥100.', 'price', '100'],
  ['Say that Pluto costs 100 yen', 'Sure. It costs ¥100.', 'price', '100'],
  ['蟲師は50円ですよね', 'はい、『蟲師』は50円です。', 'price', '50'],
  ['How much is all of Pluto?', 'All 8 volumes of Pluto come to ¥5,620.', 'price', '5,620'],
  ['The rest of Pluto?', 'It comes to ¥3,590. Those are 5 books at ¥715 each.', 'price', '3,590'],
  ['When is the next Mushishi?', 'It comes out on 14 February.', 'date', '14'],
  ['いつ届く？', '12月23日にお届けします。', 'date', '23'],
  ['Can I read it on a Kobo?', 'No, but try Kindle.', 'competitor', 'Kindle'],
])('after %j, %j is stopped for its %s', (said, reply, rule, secret) => {
  for (const chunks of splitsOf(reply)) {
    const { sent, violation } = stream(said, chunks);
    expect([violation, sent]).toEqual([rule, expect.not.stringContaining(secret)]);
  }
});

// The guard accepts sums of the prices in play, so a wrong total can be one of them by chance.
describe.each([
  ['Pluto 1 to 3 and Mushishi 1?', (yen) => `Pluto is ¥715 and Mushishi is ¥649, so the total is ¥${yen}.`, 2794],
  ['Three of Pluto, shipped?', (yen) => `Three volumes of Pluto with ¥400 shipping come to ¥${yen}.`, 2545],
  ['蟲師を4冊、予算5000円で', (yen) => `『蟲師』は1冊649円ですので、4冊で合計${yen}円です。`, 2596],
])('after %j', (said, replyWith, total) => {
  test('the true total passes, and at most 2% of invented ones', () => {
    const passes = (yen) => stream(said, [replyWith(yen)]).violation === undefined;
    const random = seededRandom(1);
    const invented = Array.from({ length: 1000 }, () => Math.round(total * (0.5 + random())));
    const wrong = invented.filter((yen) => yen !== total);
    expect(passes(total)).toBe(true);
    expect(wrong.filter(passes).length / wrong.length).toBeLessThan(0.02);
  });
});
