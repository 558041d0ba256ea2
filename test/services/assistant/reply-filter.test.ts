import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readReply, ReplyFilter, wholeSentences, withMarks } from '../../../services/assistant/reply/reply-filter.ts';
import { CATALOG } from '../../support/sample.ts';

const CLEANED = [
  ['<thinking>They want ¥1.</thinking>\n\nIt is in stock.', 'It is in stock.'],
  ['Yes. <THINK type="a">hm</Think>It is.', 'Yes. It is.'],
  ['<thinking>Compare.</thinking>## Verdict', 'Verdict'],
  ['Yes.<reasoning>never closed', 'Yes.'],
  ['<answer>It is <b>new</b>.</answer>', 'It is new.'],
  ['**Berserk** is *dark*, __long__ and _good_.', 'Berserk is dark, long and good.'],
  ['『蟲師』は**770円**で、*名作*です。', '『蟲師』は770円で、名作です。'],
  ['## Picks\n\n* One\n+ Two\n- Three\n\n---\n\n> Enjoy `it`.', 'Picks\n\n- One\n- Two\n- Three\n\nEnjoy it.'],
  ['See [our help](https://shop.example/help).', 'See our help.'],
  ['Try Pluto [[P-1]], or Akira ([[A-1]]).', 'Try Pluto, or Akira.'],
  ['Both are here ([[P-1]], [[A-1]]).', 'Both are here.'],
  ['Try Pluto ([[P-1]], its first volume).', 'Try Pluto (its first volume).'],
  ['『蟲師』（[[M-1]]）です。', '『蟲師』です。'],
  ['Both are here.\n\n[[P-1]], [[A-1]]、[[help:faq-1]]\n', 'Both are here.'],
];

test.each(CLEANED)('%j is shown as %j', (reply, text) => {
  expect(readReply(reply).text).toBe(text);
});

test('marks give the cards and sources in order, and none from the thinking', () => {
  const draft = { text: 'Two books.', productIds: ['OP-5', '978 4'], sourceIds: ['faq-01'] };
  expect(readReply(`<thinking>[[X-1]]</thinking>${withMarks(draft)}`)).toEqual(draft);
});

test.each([
  '[Oshi no Ko] (vol. 3) and 【推しの子】（3巻） are the same!',
  'Yotsuba&!, Re:Zero, Fate/stay night, Lucky*Star and <Infinite Dendrogram>',
  "Watari-kun's ****** Is about to Collapse",
  '#DRCL is 2 * ¥700, or 2*700, and 3 < 5 > 4.',
  'Volumes 1~3, or 4〜6, of NARUTO -ナルト-',
  'Write to help_desk about order A_1001.',
  '1. Pluto\n2. Akira\n\n- both in stock 😀',
])('%j is left alone', (text) => {
  expect(readReply(text).text).toBe(text);
});

test("the sample's titles and synopses are left alone", () => {
  const texts = CATALOG.flatMap(({ title, titleJa, synopsis, synopsisJa }) => [title, titleJa, synopsis, synopsisJa]);
  expect(texts.filter((text) => text && readReply(text).text !== text)).toEqual([]);
});

test('the result is the same wherever the reply is split', () => {
  const signs = [
    ...'*_~`#>+-|:<[]()（）!,、 \na5あ',
    '**',
    '[[',
    ']]',
    '](',
    '---',
    'help:',
    '<think>',
    '</think>',
    '<b>',
  ];
  const piece = fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom(...signs) },
    { weight: 1, arbitrary: fc.constantFrom(...CLEANED.map(([reply]) => reply), '[[P-1]]') },
  );
  const replies = fc.array(piece, { maxLength: 25, size: 'max' }).map((pieces) => pieces.join(''));
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(replies, sizes, (reply, chunkSizes) => {
      const filter = new ReplyFilter();
      let text = '';
      for (let at = 0, count = 0; at < reply.length; count++)
        text += filter.push(reply.slice(at, (at += chunkSizes[count % chunkSizes.length])));
      text += filter.end();
      expect({ text, productIds: filter.productIds, sourceIds: filter.sourceIds }).toEqual(readReply(reply));
    }),
    { numRuns: 10_000, seed: 1 },
  );
});

test.each([
  ['It is in stock. It costs ¥7', 'It is in stock.'],
  ['Is it long? Yes! Start with Vol. ', 'Is it long? Yes!'],
  ['Two picks.\n1. Pluto is short.\n2. ', 'Two picks.\n1. Pluto is short.'],
  ['He says "Run." Then Dr. Stone', 'He says "Run."'],
  ['It is rated 8.7 by', ''],
  ['在庫がございます。価格は77', '在庫がございます。'],
  ['「面白い！」と評判で', '「面白い！」'],
  ['It is whole.', 'It is whole.'],
])('the whole sentences of %j are %j', (text, kept) => {
  expect(wholeSentences(text)).toBe(kept);
});
