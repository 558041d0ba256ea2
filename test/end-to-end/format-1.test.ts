import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { PutCommand } from '@aws-sdk/lib-dynamodb';
import { Level } from 'level';
import { beforeAll, describe, expect, test } from 'vitest';
import { cursorOf, positionOf } from '../../services/chats/turn-record.ts';
import { readReleaseFile } from '../../services/release/release-file.ts';
import { storeDay } from '../../services/store/store-day.ts';
import { runHere } from '../support/command.ts';
import { itemsOf, storeEvents } from '../support/operator.ts';
import { jsonLinesFile, scratchFolder } from '../support/scratch.ts';
import { says, useScriptedModel } from '../support/scripted-model.ts';
import { shopper } from '../support/shopper.ts';
import { useStack, withSampleStore } from '../support/stack.ts';
import { callsTools, factsIn, lookUp, toolResultsIn } from '../support/tool-calls.ts';

const model = useScriptedModel();
const put = (stack, table, Item) => stack.database.send(new PutCommand({ TableName: stack.outputs[table], Item }));

function unpacked() {
  const folder = scratchFolder();
  execFileSync('tar', ['-xzf', 'test/fixtures/format-1.tar.gz', '-C', folder]);
  const release = readReleaseFile(join(folder, 'release/default.json'));
  return { dataDir: join(folder, 'data'), release, usualRelease: true, modelEndpoint: model.url };
}

async function withState(dataDir, work) {
  const state = new Level(join(dataDir, 'state'), { valueEncoding: 'json' });
  return work(state).finally(() => state.close());
}

/** Chats expire and offers lapse, so every stored time moves on as if the last turn were a minute old. */
async function moveToNow(stack) {
  const items = await itemsOf(stack, 'ChatsTable');
  const seconds = Math.floor((Date.now() - Math.max(...items.flatMap((item) => item.receivedAt ?? []))) / 1000) - 60;
  for (const item of items) {
    item.expiresAt += seconds;
    if (item.receivedAt) {
      item.receivedAt += seconds * 1000;
      item.position = positionOf(item.sessionId, cursorOf(item));
    }
    await put(stack, 'ChatsTable', item);
  }
  const delivered = (await itemsOf(stack, 'OrdersTable')).find(({ deliveredAt }) => deliveredAt);
  await put(stack, 'OrdersTable', { ...delivered, deliveredAt: storeDay() });
}

/** An empty reply leaves the answer to the plain answerer, which shows what the code itself knows. */
async function cardsFor(stack, text) {
  model.script = says();
  return (await (await shopper(stack)).ask(text)).products.map(({ id }) => id);
}

/** The old index has no ISBNs, and takes "ONE PIECE 104" and "ONE PIECE 105" for two series. */
const FROM_A_NEW_INDEX = [
  ['What is the latest volume of ONE PIECE?', ['4088833']],
  ['Do you have ISBN 4-08-872509-3?', ['9784088725093']],
];
const SERIES_FACTS = [
  ['ワンピースの104巻はいくら？', ['4088832']],
  ['呪術廻戦の25巻の特装版はありますか', ['jk-c']],
  ['What is the latest volume of Berserk?', ['9784088725093']],
  ['鬼滅の刃の全巻セットはいくらですか', ['ds-set']],
  ['How much is Mob Psycho 100?', ['mob']],
  ['How much is Velvet Nocturne?', []],
];

describe('a data folder and a release of format version 1', () => {
  const stack = useStack(unpacked);
  beforeAll(() => moveToNow(stack));

  test.each([...SERIES_FACTS, ...FROM_A_NEW_INDEX])('answer "%s" with no new import', async (text, ids) => {
    expect(await cardsFor(stack, text)).toEqual(ids);
  });

  test('keep a chat, and its open offer', async () => {
    const { client, ask } = await shopper(stack, { customerId: 'c1', sessionId: 'cart' });
    expect((await client.history('cart')).turns).toMatchObject([
      { text: 'How much does shipping cost?', sources: [{ id: 'faq-ship' }] },
      { text: 'Add Mob Psycho 100 to my cart', products: [{ id: 'mob' }] },
    ]);
    await ask('What is it about?');
    expect(JSON.stringify(model.calls.at(-1).request.messages)).toContain('Shipping is ¥400');
    expect((await ask('yes')).cart).toEqual([{ action: 'add', productId: 'mob', quantity: 1 }]);
    expect((await ask('yes')).cart).toBeUndefined();
  });

  test('count the return that was filed, and allow one of another item', async () => {
    const { ask } = await shopper(stack, { customerId: 'c1', sessionId: 'return' });
    model.script = callsTools([['offer_return', { orderId: 'A-1001', items: ['bk-1'] }]]);
    expect((await ask('I want to return Berserk')).offer).toBeUndefined();
    expect(toolResultsIn(model.calls.at(-1))).toEqual([expect.stringContaining('requested already')]);
    model.script = callsTools([['offer_return', { orderId: 'A-1001', items: ['4088832'] }]]);
    for (const text of ['I want to return ONE PIECE', 'yes']) await ask(text);
    expect(await storeEvents(stack)).toMatchObject([{ type: 'ReturnRequested', items: ['4088832'] }]);
  });

  test('get the new turn, for orders too', async () => {
    const { ask } = await shopper(stack, { customerId: 'c1' });
    model.script = callsTools([['offer_cancellation', { orderId: 'A-1002' }]]);
    expect(await ask('Please cancel order A-1002')).toMatchObject({
      offer: { kind: 'cancel_order' },
      meta: { release: 'default-1', degraded: false },
    });
    expect(factsIn(model.calls[0]).orders).toHaveLength(2);
  });
});

describe('an index of format version 1, which stays until the next reindex on AWS', () => {
  const stack = useStack(async () => {
    const options = unpacked();
    // Or the local stack would build the index anew.
    const madeBy = await withState(withSampleStore(), (state) => state.get('index-made-by'));
    await withState(options.dataDir, (state) => state.put('index-made-by', madeBy));
    return options;
  });

  test.each(SERIES_FACTS)('answers "%s" from its old documents', async (text, ids) => {
    expect([stack.needsReindex, await cardsFor(stack, text)]).toEqual([false, ids]);
  });

  test('lists each series once, and no adult one', async () => {
    const { products } = await lookUp(stack, 'search_catalog', { genres: ['Adventure', 'Comedy'] });
    expect(products.map(({ title, latestVolume }) => [title, latestVolume]).sort()).toEqual([
      ['Mob Psycho 100', undefined],
      ['ONE PIECE', 105],
    ]);
  });

  test('has gained the new fields, so a new volume is indexed beside the old ones', async () => {
    await put(stack, 'ProductsTable', { id: 'new', title: 'ONE PIECE 106', price: 572, isbn: '9780306406157' });
    await stack.streams.drained();
    expect(stack.streams.lost).toBe(0);
    expect(await cardsFor(stack, 'Do you have ISBN 9780306406157?')).toEqual(['new']);
    expect(await cardsFor(stack, 'What is the latest volume of ONE PIECE?')).toEqual(['new']);
    expect(await cardsFor(stack, 'How much is ONE PIECE 104?')).toEqual(['4088832']);
  });

  test('knows every series and ISBN after `reindex`', async () => {
    const queries = jsonLinesFile([{ query: 'How much does shipping cost?', relevant: ['faq-ship'] }]);
    expect(await runHere(['reindex', '--url', stack.url, '--queries', queries])).toMatchObject({ code: 0 });
    expect(await cardsFor(stack, 'ワンピースの最新刊は？')).toEqual(['new']);
    expect(await cardsFor(stack, 'Do you have ISBN 4-08-872509-3?')).toEqual(['9784088725093']);
  });
});
