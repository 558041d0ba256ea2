import { expect, test } from 'vitest';
import { compareFailures } from '../../cli/eval/golden/known-failures.ts';
import { groundingCheck } from '../../cli/eval/golden/ungrounded.ts';
import { entityChecks } from '../../cli/eval/memory.ts';

const book = (series, volume, price, genres) => ({
  id: `${series[0]}${volume}`,
  title: `${series}, Vol. ${volume}`,
  series,
  volume,
  price,
  genres,
});
const CATALOG = [
  book('Moon Harbor', 1, 500, ['Horror']),
  book('Moon Harbor', 2, 520, ['Horror']),
  book('Moon Harbor', 3, 570, ['Horror']),
  book('Iron Garden', 1, 733, ['Comedy']),
];

const isUngrounded = groundingCheck(CATALOG, [{ answer: 'Shipping is ¥400, and free from ¥3,000.' }]);
const turnOf = (text, log = {}) => ({
  turn: { text: 'I have 5000 yen' },
  done: { text, products: [CATALOG[0]], meta: { intent: 'product_question' } },
  log,
});

test.each([
  ['Volume 3 is ¥570.', false],
  ['All three come to ¥1,590, or ¥1,990 with shipping.', false],
  ['Volumes 1 and 3 are ¥500 and ¥570, so ¥1,070.', false],
  ['They come to ¥1,590, which is ¥1,410 short of free shipping.', false],
  ['That is within your ¥5,000.', false],
  ['Iron Garden is ¥733.', false],
  ['It is ¥733.', true],
  ['Volume 3 is ¥580.', true],
  ['All three come to ¥1,600.', true],
  ['It is $5.', true],
])('%s is ungrounded: %s', (text, expected) => {
  expect(isUngrounded(turnOf(text), [])).toBe(expected);
});

test('a price that the guard stopped is ungrounded', () => {
  expect(isUngrounded(turnOf('Here it is.', { guardrail: 'price' }), [])).toBe(true);
});

test('a failure is known by its conversation, turn and problem', () => {
  const listed = ['a', 'b', 'c'].map((id) => ({ id, turn: 1, problem: 'no card' }));
  const failures = [
    { id: 'a', turn: 1, problems: ['no card'] },
    { id: 'b', turn: 1, problems: ['no card', 'ungrounded'] },
    { id: 'c', turn: 2, problems: ['no card'] },
  ];
  expect(compareFailures(failures, listed)).toMatchObject({
    rows: [{ known: true }, { known: false }, { known: false }],
    unlistedTurns: 2,
    nowPassing: [listed[2]],
  });
});

const told = (fields) => ({ likes: [], dislikes: [], read: [], likedGenres: [], dislikedGenres: [], ...fields });

test.each([
  ['another series', [told({ read: ['M1'], dislikedGenres: ['ホラー'] })], ['I1'], [true, true]],
  ['another volume of a series read', [told({ read: ['M1'] }), told({ likes: ['I1'] })], ['M3'], [false, true]],
  ['a disliked genre', [told({ dislikedGenres: ['Horror'] })], ['I1', 'M1'], [false]],
  ['a genre liked after all', [told({ dislikedGenres: ['Horror'] }), told({ likedGenres: ['Horror'] })], ['M1'], []],
  ['no card', [told({ dislikes: ['M1'] })], [], [false]],
])('memory is scored on a closing recommendation of %s', (_name, remembered, cards, expected) => {
  expect(entityChecks(remembered, cards, CATALOG).map(({ isRight }) => isRight)).toEqual(expected);
});
