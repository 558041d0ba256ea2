import { PutCommand, UpdateCommand } from '@aws-sdk/lib-dynamodb';
import { describe, expect, test } from 'vitest';
import { ITEM_FORMAT } from '../../services/aws-clients/dynamodb.ts';
import { GENRE_IDS } from '../../services/store/genres.ts';
import { storeDay } from '../../services/store/store-day.ts';
import { runHere } from '../support/command.ts';
import { itemsOf } from '../support/operator.ts';
import { END, gate, recommends, says, useScriptedModel } from '../support/scripted-model.ts';
import { shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';

const model = useScriptedModel();
const stack = useStack(() => ({
  modelEndpoint: model.url,
  usualRelease: true,
  tasks: 2,
  // A look-up that missed its deadline would give other facts, and so another key.
  set: ['silence', 'cache', 'memory', 'search', 'catalog'].map((name) => `deadlines.${name}Ms=30000`),
}));
const askAnew = async (text) => (await shopper(stack)).ask(text);
const routeOf = async (text) => (await askAnew(text)).meta.route;
const json = async (...args) => JSON.parse((await runHere([...args, '--url', stack.url, '--json'])).stdout);
const change = (table, id, field, value) =>
  stack.database.send(
    new UpdateCommand({
      TableName: stack.outputs[table],
      Key: { id },
      UpdateExpression: `SET ${field} = :value`,
      ExpressionAttributeValues: { ':value': value },
    }),
  );

describe('an answer', () => {
  test('is shared however the question is typed, until a price or the stock changes', async () => {
    model.script = recommends;
    const { products } = await askAnew('Something like Berserk?');
    expect(await askAnew('ｓｏｍｅｔｈｉｎｇ  like BERSERK')).toMatchObject({ products, meta: { route: 'cache' } });
    expect([products.length, model.calls.length]).toEqual([3, 1]);
    await change('ProductsTable', products[0].id, 'price', 999);
    expect(await askAnew('Something like Berserk?')).toMatchObject({
      meta: { route: 'haiku' },
      products: expect.arrayContaining([expect.objectContaining({ price: 999 })]),
    });
    await change('ProductsTable', products[1].id, 'stock', 0);
    expect(await routeOf('Something like Berserk?')).toBe('haiku');
  });

  test('to a FAQ is shared with its near-duplicates, until the policy changes', async () => {
    const { sources, meta } = await askAnew('Is there a fee for gift wrapping, and can I add a card message?');
    expect([
      meta.route,
      await routeOf('Hi, is there a fee for gift wrapping and can I add card messages please'),
    ]).toEqual([expect.stringMatching(/haiku|sonnet/), 'cache']);
    expect(await routeOf('Is there no fee for gift wrapping, and can I add a card message?')).not.toBe('cache');
    await change(
      'FaqsTable',
      sources[0].id,
      'answer',
      'Gift wrapping has no fee now, and a card message can be added.',
    );
    expect(await routeOf('Is there a fee for gift wrapping, and can I add a card message?')).not.toBe('cache');
  });

  test("that had a chat's history or personal data is never shared", async () => {
    const me = await shopper(stack);
    await me.ask('Hello');
    model.script = says('For you alone.');
    expect((await me.ask('Something like Vagabond?')).text).toBe('For you alone.');
    await askAnew('Something like Monster? Mail me at a@example.com');
    model.script = says('For all.');
    for (const text of ['Something like Vagabond?', 'Something like Monster? Mail me at b@example.com'])
      expect((await askAnew(text)).text).toBe('For all.');
  });

  test("that had a customer's orders or a cart in its facts is never shared", async () => {
    const text = 'Something like Bleach?';
    const page = { cart: [{ productId: 'B0Y1SHJCSH', quantity: 1 }] };
    for (let again = 0; again < 2; again++) {
      await (await shopper(stack, { customerId: 'c1' })).ask(text);
      await (await shopper(stack)).ask(text, { page });
    }
    expect(model.calls).toHaveLength(4);
  });

  test.each([
    ['max_tokens cut off', 'Naruto', [[{ text: 'First. And th' }, { ...END, stopReason: 'max_tokens' }]]],
    [
      'used a tool',
      'Parasyte',
      [
        [{ toolUse: { toolUseId: 'a', name: 'search_faq', input: { query: 'shipping' } } }, END],
        [{ text: 'First.' }, END],
      ],
    ],
  ])('that %s is not stored', async (_what, title, rounds) => {
    model.script = async function* () {
      yield* rounds[model.calls.length - 1] ?? [{ text: 'Second.' }, END];
    };
    const text = `Something like ${title}?`;
    expect([(await askAnew(text)).text, (await askAnew(text)).text]).toEqual(['First.', 'Second.']);
    expect(await routeOf(text)).toBe('cache');
  });
});

describe('the same question at the same moment', () => {
  async function crowdAsks(text, script) {
    model.script = script;
    const crowd = await Promise.all(Array.from({ length: 12 }, () => shopper(stack)));
    const turns = crowd.map(({ send }) => send(text));
    await expect.poll(() => crowd.every(({ frames }) => frames.some(({ type }) => type === 'chunk'))).toBe(true);
    return { crowd, turns };
  }
  const heldBy = (opened) =>
    async function* () {
      yield { text: 'One, ' };
      await opened;
      yield* [{ text: 'two.' }, END];
    };

  test('makes one model call across tasks, and everyone sees it being written', async () => {
    const rest = gate();
    const { turns } = await crowdAsks('Something like Death Note?', heldBy(rest.opened));
    rest.open();
    expect((await Promise.all(turns.map(({ done }) => done))).map(({ text }) => text)).toEqual(
      Array(12).fill('One, two.'),
    );
    expect(model.calls).toHaveLength(1);
  });

  test('is answered whole for the others when the one who was first cancels', async () => {
    const { crowd, turns } = await crowdAsks('Something like Slam Dunk?', heldBy(gate().opened));
    model.script = says('Afresh.');
    const [first] = turns.splice(
      crowd.findIndex(({ frames }) => frames.some(({ type }) => type === 'status')),
      1,
    );
    first.cancel();
    expect((await first.done).meta.cancelled).toBe(true);
    expect((await Promise.all(turns.map(({ done }) => done))).map(({ text }) => text)).toEqual(
      Array(11).fill('Afresh.'),
    );
  });
});

describe('precomputed answers', () => {
  const precomputed = () => stack.lines.filter(({ message }) => message === 'precomputed').length;
  async function run(job) {
    model.script = recommends;
    const before = precomputed();
    const { questions } = await json('precompute', job);
    await expect.poll(precomputed, { timeout: 80_000 }).toBe(before + questions);
    model.calls.length = 0;
    return questions;
  }

  test("of what is trending come from the week's orders", async () => {
    const ids = (await itemsOf(stack, 'ProductsTable'))
      .filter(({ stock, volume = 1 }) => stock > 0 && volume === 1)
      .slice(0, 4)
      .map(({ id }) => id);
    for (let at = 0; at < 20; at++) {
      const isOld = at >= 12;
      const Item = {
        format: ITEM_FORMAT,
        customerId: 'buyer',
        id: `o${at}`,
        status: 'placed',
        orderedAt: isOld ? '2020-01-01' : storeDay(),
        items: isOld ? ids.slice(3) : ids.slice(0, 1 + (at % 3)),
      };
      await stack.database.send(new PutCommand({ TableName: stack.outputs.OrdersTable, Item }));
    }
    await run('trending');
    for (const text of ['Which manga are popular right now?', '今売れている漫画は？']) {
      expect(await askAnew(text)).toMatchObject({
        meta: { route: 'cache' },
        products: ids.slice(0, 3).map((id) => ({ id })),
      });
    }
  });

  test('of a genre serve only a question with no further condition', async () => {
    expect(await run('genres')).toBe(4 * GENRE_IDS.length);
    for (const text of ['Can you suggest a good horror series?', 'ホラー漫画のおすすめは？'])
      expect(await routeOf(text), text).toBe('cache');
    for (const text of [
      'Recommend a horror manga under 600 yen',
      'Recommend a short horror manga',
      'Recommend a horror manga, no gore',
      '子供向けのホラー漫画のおすすめは？',
    ]) {
      expect(await routeOf(text), text).not.toBe('cache');
    }
  });
});

test('mangaassist load sends its turns and no more, and plan --observed reads them', async () => {
  const messages = () =>
    stack.lines.filter(({ message, session_id }) => message === 'accepted' && session_id.includes('load')).length;
  expect(await json('load', '--turns', '12', '--rps', '4')).toMatchObject({ passed: true, turns: 12 });
  await expect.poll(messages).toBe(12);
  expect(await runHere(['load', '--url', stack.url])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--turns'),
  });
  const { workload, waste } = await json('plan', '--observed');
  // The scripted model reports few tokens, in and out.
  expect([workload.outputTokens, waste]).toEqual([expect.toSatisfy((tokens) => tokens > 0 && tokens < 50), []]);
});
