import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { runHere } from '../support/command.ts';
import { answerOnce } from '../support/curator.ts';
import { HARD, reasoningSuite } from '../support/reasoning-suite.ts';
import { BERSERK, stopsFor, SUMMARY, useScriptedTurns, VAGABOND, VINLAND } from '../support/scripted-turns.ts';
import { shopper } from '../support/shopper.ts';
import { toolLoopSuite } from '../support/tool-loop-suite.ts';

const turns = useScriptedTurns();
const { stack, model, ask, script } = turns;

/** The address keeps it out of the cache, which would otherwise answer when a model fails. */
const ORDINARY = 'I am a@example.com. Compare Berserk and Vagabond';

describe('an ordinary turn', () => toolLoopSuite(turns, { question: ORDINARY, route: 'sonnet' }));
describe('a hard question', () => reasoningSuite(turns));

test.each([
  ['How much is Berserk?', false],
  ['Which is cheaper, Berserk or Vagabond?', false],
  ['Add Vinland Saga, Berserk and Monster to my cart', false],
  ['ベルセルクとバガボンドとヴィンランド・サガを比べて', true],
])('"%s" is hard: %s', async (question, isHard) => {
  expect((await ask(question)).meta.route === 'reasoning').toBe(isHard);
});

describe('the prompt', () => {
  const promptsSince = (count) => JSON.stringify(model.rounds.slice(count).map(({ request }) => request));

  /** Goes on with the chat until a prompt has its summary. */
  async function chatUntilSummary(me) {
    for (let turn = 0; turn < 20 && !model.rounds.at(-1)?.facts.earlier; turn++) await me.ask('What is Naruto about?');
    expect(model.rounds.at(-1).facts.earlier).toBe(SUMMARY);
  }

  test('has the same tools and instructions for everyone, before the cache point', async () => {
    model.script = ({ facts }) => facts.language === 'ja' && ['忍者のお話です。'];
    for (const customerId of [undefined, 'c1'])
      for (const text of ['What is Naruto about?', 'ナルトはどんな話？', HARD]) await ask(text, { customerId });
    expect(new Set(model.rounds.map(({ facts }) => `${facts.signedIn} ${facts.language}`)).size).toBe(4);
    const fixed = model.rounds.map(({ request }) => JSON.stringify([request.toolConfig, request.system.slice(0, -1)]));
    expect(new Set(fixed).size).toBe(1);
    expect(model.rounds[0].request.system).toEqual([
      { text: expect.stringMatching(/^You are MangaAssist/) },
      { cachePoint: { type: 'default' } },
      { text: expect.stringMatching(/^<facts>/) },
    ]);
  });

  test('keeps an earlier list of cards after later lists, and after a summary', async () => {
    const marksOf = (ids) => ids.map((id) => `[[${id}]]`).join(' ');
    const lists = [
      [VAGABOND, BERSERK],
      [BERSERK, VINLAND],
      [VINLAND, VAGABOND],
    ];
    script(...lists.map((ids) => [`Try these.\n${marksOf(ids)}`]));
    const me = await shopper(stack);
    for (const genre of ['samurai', 'dark', 'history', 'comedy']) await me.ask(`Recommend a ${genre} manga`);
    const answers = model.rounds[3].request.messages.filter(({ role }) => role === 'assistant');
    expect(answers.map(({ content }) => content[0].text)).toEqual(lists.map((ids) => `Try these.\n${marksOf(ids)}`));

    await chatUntilSummary(me);
    const { request, facts } = model.rounds.at(-1);
    expect(JSON.stringify(request.messages)).not.toContain('Try these');
    expect(facts.earlierCards.map((cards) => cards.map(({ id }) => id))).toEqual(lists);
  });

  test('and the summary never hold a turn that a model refused', async () => {
    const me = await shopper(stack);
    await me.ask('Who wrote Monster?');
    model.script = ({ request }) => JSON.stringify(request).includes('zebra') && [stopsFor('refusal')];
    expect((await me.ask('What is Naruto about, zebra?')).meta).toMatchObject({ route: 'template', degraded: true });
    const before = model.rounds.length;
    await chatUntilSummary(me);
    const later = promptsSince(before) + JSON.stringify(model.tasks);
    expect([JSON.stringify(model.tasks).includes('Who wrote Monster'), later.includes('zebra')]).toEqual([true, false]);
  });

  async function expectLeftOut(text, options, meta) {
    const me = await shopper(stack);
    await me.ask('Who wrote Monster?');
    expect((await me.ask(text, options)).meta).toMatchObject(meta);
    await me.ask('What is Naruto about?');
    expect(model.rounds).toHaveLength(2);
    expect([promptsSince(1).includes('Who wrote Monster'), promptsSince(1).includes('forbidden')]).toEqual([
      true,
      false,
    ]);
  }

  test('never holds a blocked message that an override answered', async () => {
    await runHere(['override', 'correction', '--words', 'okapi', '--text', 'Ask at the counter.', '--url', stack.url]);
    await answerOnce(stack, 'okapi', ({ meta }) => meta.route === 'override');
    model.rounds = [];
    await expectLeftOut('Is the okapi forbidden?', {}, { route: 'override' });
  });

  test.each([
    ['a handoff', 'I want to talk to a human, forbidden', {}, 'escalation'],
    ["an offer's button", 'Yes, forbidden', { confirm: 'gone' }, 'cart'],
  ])('never holds a blocked message that came with %s', (_what, text, options, intent) =>
    expectLeftOut(text, options, { route: 'template', intent }),
  );
});

describe('"mangaassist mcp"', () => {
  const client = new Client({ name: 'test', version: '1' });
  const call = (name, input) => client.callTool({ name, arguments: input }).catch(() => ({ isError: true }));
  const dataOf = async (name, input) => JSON.parse((await call(name, input)).content[0].text);
  beforeAll(() => {
    const args = ['bin/mangaassist.js', 'mcp', '--url', stack.url];
    return client.connect(new StdioClientTransport({ command: process.execPath, args, env: process.env }));
  });
  afterAll(() => client.close());

  test('serves the released tools with their inputs, and none that needs a customer, consent or a chat', async () => {
    const { tools } = await client.listTools();
    const inputs = tools.map(({ name, inputSchema: { properties, required = [] } }) => [
      name,
      { fields: Object.keys(properties), required },
    ]);
    const byIds = { fields: ['productIds'], required: ['productIds'] };
    expect(Object.fromEntries(inputs)).toEqual({
      search_catalog: {
        fields: expect.arrayContaining(['query', 'likeProductIds', 'maxPrice', 'inStockOnly']),
        required: [],
      },
      product_details: byIds,
      check_stock: byIds,
      get_ratings: byIds,
      search_faq: { fields: ['query'], required: ['query'] },
      get_series: expect.anything(),
      add_up: expect.anything(),
    });
    expect((await call('check_stock', { productIds: 'all' })).isError).toBe(true);
  });

  test.each([
    ['my_orders', {}],
    ['offer_cart_change', { lines: [{ action: 'add', productId: BERSERK }] }],
    ['hand_off', {}],
  ])('does not run %s, and nor does its function', async (name, input) => {
    expect((await call(name, input)).isError).toBe(true);
    const lookUp = (tool) =>
      stack.functions.invoke(stack.outputs.LookUpFunction, { ...tool, language: 'en', release: stack.release });
    await expect(lookUp({ name: 'check_stock', input: { productIds: [BERSERK] } })).resolves.toHaveProperty('text');
    await expect(lookUp({ name, input })).rejects.toThrow(/name/);
  });

  test('gives the released fields', async () => {
    const [text, number, list] = [String, Number, Array].map((type) => expect.any(type));
    const book = { id: VAGABOND, title: 'Vagabond' };
    const productIds = [VAGABOND, 'none'];
    expect((await dataOf('search_catalog', { query: 'バガボンド' })).named).toMatchObject([{ ...book, genres: list }]);
    expect(await dataOf('check_stock', { productIds })).toEqual({
      products: [{ ...book, price: 748, inStock: false }],
      unknownIds: ['none'],
    });
    expect((await dataOf('product_details', { productIds })).products).toMatchObject([
      { ...book, authors: 'Takehiko Inoue', genres: list, volume: 1, releaseDate: text, synopsis: text },
    ]);
    expect((await dataOf('get_ratings', { productIds })).products).toEqual([
      { ...book, score: number, ageRating: text, content: list },
    ]);
    expect((await dataOf('search_faq', { query: 'How long does shipping take?' })).policies[0]).toMatchObject({
      id: text,
      title: text,
      passage: expect.stringMatching(/days/),
    });
  });

  test.each([
    [{ query: 'sports' }, 'Sports'],
    [{ likeProductIds: [BERSERK] }, 'Action'],
  ])('searches by %j within a price and the stock', async (input, genre) => {
    const { products } = await dataOf('search_catalog', { ...input, maxPrice: 600, inStockOnly: true });
    expect(products[0]).toMatchObject({ title: expect.any(String), genres: expect.arrayContaining([genre]) });
    const stock = await dataOf('check_stock', { productIds: products.slice(0, 5).map(({ id }) => id) });
    expect(stock.products.filter(({ price, inStock }) => price > 600 || !inStock)).toEqual([]);
  });
});
