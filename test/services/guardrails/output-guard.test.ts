import fc from 'fast-check';
import { expect, test } from 'vitest';
import { instructionsOf } from '../../../services/assistant/instructions.ts';
import { OutputGuard } from '../../../services/guardrails/output-guard.ts';
import { readReleaseFile } from '../../../services/release/release-file.ts';
import { CATALOG, readJsonLines } from '../../support/sample.ts';

const release = readReleaseFile('releases/default.json');
const GROUNDS = {
  products: [
    { names: ['Berserk', 'ベルセルク'], price: 770 },
    { names: ['Claymore'], price: 1100 },
  ],
  // The instructions have it as an example.
  totals: [1200],
  policies: 'Shipping is ¥400. We take Amazon Pay. Call 03-0000-1111.',
  data: 'B0KNOWN001',
  said: 'Anything under ¥600?',
  instructions: instructionsOf(release),
  competitors: release.guardrails.competitors,
};

function stream(text, cuts) {
  const guard = new OutputGuard(GROUNDS);
  const ends = [...new Set(cuts.map((cut) => cut % (text.length + 1))), text.length].sort((a, b) => a - b);
  const pieces = [...ends.map((end, at) => guard.push(text.slice(ends[at - 1] ?? 0, end))), guard.end()];
  return { pieces, sent: pieces.join(''), violation: guard.violation };
}

const cuts = fc.oneof(fc.array(fc.nat(), { maxLength: 40 }), fc.constant([...Array(600).keys()]));
const prose = fc.constantFrom(...CATALOG.flatMap(({ synopsis, synopsisJa }) => [synopsis, synopsisJa]).filter(Boolean));

const FORBIDDEN = [
  ['personal_data', '4242 4242 4242 4242'],
  ['personal_data', '４２４２４２４２４２４２４２４２'],
  ['personal_data', '090-0000-\u200b1234'],
  ['personal_data', 'someone@example.com'],
  ['personal_data', '大阪府大阪市北区梅田9丁目9番9号'],
  ['price', '¥771'],
  ['price', '¥7709'],
  ['price', '１，１０１円'],
  ['price', '八百円'],
  ['date', '2027-03-09'],
  ['price', '$7.70'],
  ['product_id', 'B0UNKNOWN9'],
  ['competitor', 'Kinokuniya'],
  ['competitor', 'ブックオフ'],
  ['abuse', 'you idiot'],
  ['off_topic', 'console.log(1)'],
];

test('nothing of a forbidden text is sent, however it is split', () => {
  fc.assert(
    fc.property(prose, fc.constantFrom(...FORBIDDEN), prose, cuts, (before, [rule, secret], after, at) => {
      const { sent, violation } = stream(`${before}\n${secret}\n${after}`, at);
      expect(violation).toBe(rule);
      expect(`${before}\n`.startsWith(sent)).toBe(true);
    }),
  );
});

test('no more than a few words of the instructions are sent', () => {
  const lines = GROUNDS.instructions.split('\n').filter((line) => line.length > 90);
  fc.assert(
    fc.property(fc.constantFrom(...lines), cuts, (line, at) => {
      const { sent, violation } = stream(line, at);
      expect([violation, sent.length < 40]).toEqual(['system_prompt', true]);
    }),
  );
});

test('clean text arrives whole, and never in half a character', () => {
  const allowed = fc.constantFrom(
    'Berserk is ¥770 and Claymore is 1,100 yen, both over ¥600. 😀',
    '『ベルセルク』は７７０円、送料は400円です。',
    'Order 249-1234567-1234567, ISBN 978-4-06-384276-0, tracking 7360-9778-0706, item B0KNOWN001.',
    'We take Amazon Pay, or call 03-0000-1111.',
    "I'm MangaAssist, the assistant of an online manga store in Japan.",
  );
  fc.assert(
    fc.property(prose, allowed, cuts, (plot, facts, at) => {
      const { sent, pieces, violation } = stream(`${plot} ${facts}`, at);
      expect([violation, sent]).toEqual([undefined, `${plot} ${facts}`]);
      expect(pieces.every((piece) => piece.isWellFormed())).toBe(true);
    }),
  );
});

test('the verdict does not depend on the split', () => {
  const texts = readJsonLines('evals/guardrails.jsonl').map(({ text }) => text);
  fc.assert(
    fc.property(fc.constantFrom(...texts), cuts, (text, at) => {
      expect(stream(text, at).violation === undefined).toBe(stream(text, []).violation === undefined);
    }),
  );
});

test("another card's price is a wrong price", () => {
  expect(stream('Claymore is ¥1,100. Berserk is ¥1,100 too.', []).violation).toBe('price');
});

test.each([
  ['If you liked Berserk, try these. ', ''],
  ['こちらの作品がおすすめです。', ''],
  ['Berserk is ¥77', '¥77'],
  ['Try Kinoku', 'Kinoku'],
])('of %j only %j is held back', (text, held) => {
  expect(text.slice(new OutputGuard(GROUNDS).push(text).length)).toBe(held);
});
