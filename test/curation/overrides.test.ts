import { PutCommand } from '@aws-sdk/lib-dynamodb';
import { afterEach, expect, test } from 'vitest';
import { storeDay } from '../../services/store/store-day.ts';
import { runHere } from '../support/command.ts';
import { answerOnce, askAndRate } from '../support/curator.ts';
import { storeEvents } from '../support/operator.ts';
import { shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';

const [VINLAND, BERSERK, SOLD_OUT] = ['B04L3YXRSV', 'B0Y1SHJCSH', 'B09GLX1RCV'];
const DAY_MS = 86_400_000;

const stack = useStack(() => ({ usualRelease: true }));
const attempt = (...args) => runHere(['override', ...args, '--url', stack.url]);
async function override(...args) {
  const { stdout, stderr } = await attempt(...args, '--json');
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}
const ask = (text, who) => askAndRate(stack, text, {}, who);
const idsOf = ({ products }) => products.map(({ id }) => id);

let marks = 0;
/** Resolves once the tasks have read every change so far. */
async function inForce() {
  const { id } = await override('block', '--words', `mark${++marks}`);
  await answerOnce(stack, `mark${marks}`, ({ meta }) => meta.route === 'override');
  await override('undo', id);
}
afterEach(async () => {
  for (const { id } of (await override('list')).overrides) await override('undo', id);
});

test('the highest acts, ahead of the cache, and each undo brings back the next', async () => {
  const question = 'Recommend a fantasy manga';
  const cached = await answerOnce(stack, question, ({ meta }) => meta.route === 'cache');
  const when = ['--question', question];
  const block = await override('block', ...when);
  const pick = await override('pick', ...when, '--pick', SOLD_OUT, '--pick', VINLAND);
  const correction = await override('correction', ...when, '--text', 'Ask at the counter.');
  const hint = await override('hint', ...when, '--text', 'Mention the autumn fair.');
  expect(block.endsAt - block.at).toBeCloseTo(30 * DAY_MS, -4);
  expect((await override('list')).overrides.map(({ rank }) => rank)).toEqual([100, 80, 60, 40]);

  await inForce();
  expect(await ask('recommend a FANTASY manga, please!')).toMatchObject({
    text: expect.stringContaining("can't help"),
    products: [],
    meta: { route: 'override' },
  });
  await override('undo', block.id);
  expect(idsOf(await answerOnce(stack, question, ({ text }) => text.includes('staff')))).toEqual([VINLAND]);
  await override('undo', pick.id);
  await answerOnce(stack, question, ({ text }) => text === 'Ask at the counter.');
  await override('undo', correction.id);
  expect((await answerOnce(stack, question, ({ text }) => text.includes('autumn fair'))).meta.route).toBe('haiku');
  await override('undo', hint.id);
  await answerOnce(stack, question, ({ text, meta }) => text === cached.text && meta.route === 'cache');
});

test('a blocked product is neither described, recommended, compared nor sold, and its orders are still served', async () => {
  const browse = 'Recommend a dark fantasy manga';
  const [first] = (await ask(browse)).products;
  await override('block', '--product', first.id, '--text', 'It is recalled.', '--text', '回収中です。');
  await inForce();
  const others = await ask(browse);
  expect([idsOf(others).includes(first.id), others.products.length]).toEqual([false, 3]);
  const { title, titleJa } = first;
  for (const text of [
    `How much is ${title}?`,
    `Add ${title} to my cart`,
    `Compare ${title}, Monster and Vagabond for art and price`,
  ])
    expect((await ask(text)).text).toBe('It is recalled.');
  expect((await ask(`${titleJa}の値段は？`)).text).toBe('回収中です。');
  expect((await (await shopper(stack)).ask('How much is this?', { page: { productId: first.id } })).text).toBe(
    'It is recalled.',
  );
  expect((await (await shopper(stack)).ask('Hello', { page: { productId: first.id } })).meta.route).toBe('template');
  const Item = { customerId: 'buyer', id: 'ORD-4711', status: 'shipped', items: [first.id], format: 1 };
  await stack.database.send(new PutCommand({ TableName: stack.outputs.OrdersTable, Item }));
  expect((await ask(`Where is my order of ${title}?`, { customerId: 'buyer' })).text).toMatch(
    new RegExp(`ORD-4711.*${title}`),
  );
});

test('a block by source stops every wording, one by words takes whole words, and one by intent files nothing', async () => {
  const { sources } = await ask('How much is shipping?');
  await override('block', '--source', sources[0].id);
  await override('block', '--words', 'art', '--words', 'ポイント');
  await override('block', '--intent', 'escalation');
  await inForce();
  const texts = [
    'What does shipping cost?',
    'Whose ARTS are best?',
    'ﾎﾟｲﾝﾄは使えますか',
    'I want to talk to a human',
    'What is in my cart?',
    'Who wrote Monster?',
  ];
  const answers = await Promise.all(texts.map((text) => ask(text)));
  expect(answers.map(({ meta }) => meta.route === 'override')).toEqual([true, true, true, true, false, false]);
  expect(await storeEvents(stack)).toEqual([]);
});

test('a correction keeps to its question, its language and its product', async () => {
  await override('correction', '--question', 'How much is Monster?', '--text', 'Corrected.');
  await override('correction', '--question', 'Who wrote this?', '--text', 'Anybody.');
  await override('correction', '--question', 'Who wrote this?', '--product', BERSERK, '--text', 'Miura.');
  await override('correction', '--words', 'Vagabond', '--text', 'In English only.');
  await inForce();
  const onPage = async (productId) =>
    (await (await shopper(stack)).ask('Who wrote this?', { page: { productId } })).text;
  expect([await onPage(BERSERK), await onPage(VINLAND)]).toEqual(['Miura.', expect.stringContaining('Yukimura')]);
  const texts = ['how much is monster', 'What is Monster about?', 'Vagabondの値段は？'];
  expect((await Promise.all(texts.map((text) => ask(text)))).map(({ meta }) => meta.route === 'override')).toEqual([
    true,
    false,
    false,
  ]);
});

test("a pick keeps to the reader's age and the shopper's dislikes, and a title that is asked for is still found", async () => {
  await override('pick', '--intent', 'recommendation', '--pick', BERSERK);
  await override('pick', '--intent', 'product_search', '--pick', BERSERK);
  await override('correction', '--product', VINLAND, '--text', 'It is delayed.');
  await override('block', '--words', 'recall');
  await inForce();
  const texts = [
    'Recommend a manga',
    'Recommend a manga for my 6 year old',
    'Recommend something with no horror',
    'Do you have Bleach?',
    'Is Vinland Saga in stock?',
    'I want to talk to a human about the recall',
  ];
  expect((await Promise.all(texts.map((text) => ask(text)))).map(({ meta }) => meta.route === 'override')).toEqual([
    true,
    false,
    false,
    false,
    true,
    false,
  ]);
});

test('a correction takes polite and plain wordings, and one of a help page goes wherever that is quoted', async () => {
  const [returns] = (await ask('How do I return an item?')).sources;
  await override('correction', '--source', returns.id, '--text', 'Bring it to the counter.');
  await override('correction', '--question', 'ギフトラッピングはできますか？', '--text', '休止中です。');
  await inForce();
  expect((await ask('How do I return an item?')).text).toContain('Bring it to the counter.');
  const same = [
    'ギフトラッピングはできる？',
    'こんばんは、「ギフトラッピング」は 出来ますでしょうか',
    'ギフトラッピングできますか',
  ];
  const answers = await Promise.all([...same, 'ギフトラッピングはできませんか'].map((text) => ask(text)));
  expect(answers.map(({ text }) => text === '休止中です。')).toEqual([true, true, true, false]);
});

test('a promotion is added once in a chat, between its dates, and never enters the cache', async () => {
  const [question, today] = ['Recommend a sports manga', storeDay()];
  const { id } = await override(
    'promotion',
    '--intent',
    'recommendation',
    '--text',
    'Double points today.',
    '--from',
    today,
    '--until',
    today,
  );
  const later = await override(
    'promotion',
    '--intent',
    'recommendation',
    '--text',
    'Not yet.',
    '--from',
    storeDay(Date.now() + 2 * DAY_MS),
  );
  await inForce();
  const { text, me } = await ask(question);
  expect([later.state, text.endsWith('\n\nDouble points today.')]).toEqual(['scheduled', true]);
  expect(
    me.frames
      .filter(({ type }) => type === 'chunk')
      .sort((a, b) => a.seq - b.seq)
      .map((chunk) => chunk.text)
      .join(''),
  ).toBe(text);
  expect((await me.ask('Recommend a comedy')).text).not.toContain('points');
  await override('undo', id);
  const cached = await answerOnce(stack, question, (done) => !done.text.includes('points'));
  expect([cached.meta.route, `${cached.text}\n\nDouble points today.`]).toEqual(['cache', text]);
});

test('a preview shows both answers and sets nothing', async () => {
  const { before, after } = await override(
    'correction',
    '--words',
    'wrap',
    '--text',
    'We wrap for free.',
    '--preview',
    'Do you wrap gifts?',
  );
  expect([before.meta.route === 'override', after.text, (await override('list')).overrides]).toEqual([
    false,
    'We wrap for free.',
    [],
  ]);
  expect((await ask('Do you wrap gifts?')).text).toBe(before.text);
});

test('one that has expired stops, an extension brings it back, and all of it is audited', async () => {
  const { id } = await override('block', '--words', 'parasyte', '--for', '0.05s', '--reason', 'recall');
  await inForce();
  expect([(await ask('Who wrote Parasyte?')).meta.route, (await override('list')).overrides]).toEqual(['haiku', []]);
  await override('extend', id, '--for', '2h');
  await answerOnce(stack, 'Who wrote Parasyte?', ({ meta }) => meta.route === 'override');
  expect((await attempt('extend', id, '--for', '1h')).stderr).toMatch(/already lasts/);
  await override('undo', id);
  expect((await attempt('extend', id)).stderr).toMatch(/has been undone/);
  const audit = (await override('audit')).entries.filter((entry) => entry.id === id);
  expect(audit.map(({ action }) => action)).toEqual(['undo', 'extend', 'set block']);
  expect(audit[2].detail).toContain('recall');
});

test.each([
  [['block'], /It needs a question/],
  [['block', '--words', '?!'], /must have a letter/],
  [['block', '--product', 'NOPE'], /no product "NOPE"/],
  [['block', '--source', 'NOPE'], /no FAQ "NOPE"/],
  [['block', '--intent', 'faq', '--for', '31d'], /at most 30d/],
  [['correction', '--question', 'Hours?'], /--text must not be empty/],
  [['correction', '--intent', 'order_status', '--text', 'Shipped.'], /can only be blocked/],
  [['hint', '--intent', 'faq', '--text', 'One.', '--text', 'Two.'], /different languages/],
  [['pick', '--intent', 'recommendation'], /--pick must not be empty/],
  [['promotion', '--intent', 'faq', '--text', 'Sale', '--until', '2020-01-01'], /in the past/],
  [['promotion', '--intent', 'faq', '--text', 'Sale', '--from', 'soon'], /from/],
  [['block', '--intent', 'faq', '--preview'], /needs a question to ask/],
  [['block', '--product', BERSERK, '--source', 'faq-01'], /set two/],
  [['undo', 'nothing'], /no override "nothing"/],
])('%j is refused with its cause', async (args, message) => {
  expect(await attempt(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
