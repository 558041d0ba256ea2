import { PutCommand } from '@aws-sdk/lib-dynamodb';
import { expect, onTestFinished, test } from 'vitest';
import { awsError } from '../../local/aws/aws-request.ts';
import { customerSubject } from '../../services/identity/subject.ts';
import { storeDay } from '../../services/store/store-day.ts';
import { storeEvents } from './operator.ts';
import { ANSWER, BERSERK, idsOf, resultsIn, stall, stopsFor, use, VAGABOND, VINLAND } from './scripted-turns.ts';
import { shopper } from './shopper.ts';

const CUT = stopsFor('max_tokens');
const LOOK = use('check_stock', { productIds: [BERSERK] });
const ADD = use('offer_cart_change', { lines: [{ action: 'add', productId: BERSERK, quantity: 2 }] });

/** The plain answer to a question that names Berserk and Vagabond. */
export function expectCatalogsAnswer({ text, products }) {
  expect(products.slice(-2)).toMatchObject([
    { id: BERSERK, price: 880, inStock: true },
    { id: VAGABOND, price: 748, inStock: false },
  ]);
  expect(text).toMatch(/Berserk.*¥880.*Vagabond.*¥748/s);
}

/** What the code does with a model's replies. It is the same for an ordinary turn and for a hard one on either runner. */
export function toolLoopSuite({ stack, model, ask, script }, { question, route }) {
  const put = (table, Item) => stack.database.send(new PutCommand({ TableName: stack.outputs[table], Item }));
  const chunksOf = ({ frames, attempt }) =>
    frames
      .filter((frame) => frame.type === 'chunk' && frame.attempt === attempt)
      .map(({ text }) => text)
      .join('');
  /** Puts `around` before the search service until the test ends. */
  function interceptSearch(around) {
    const working = stack.door.services.get('aoss');
    stack.door.services.set('aoss', (request) => around(request) ?? working(request));
    onTestFinished(() => void stack.door.services.set('aoss', working));
  }

  test("the gathered facts answer in one call, and the cards are the catalog's whatever the model says", async () => {
    script([`Berserk is ¥880, and both are on the shelf.\n[[${VAGABOND}]] [[NO-SUCH]] [[${BERSERK}]] [[help:faq-01]]`]);
    const answer = await ask(question);
    expect(answer).toMatchObject({
      text: 'Berserk is ¥880, and both are on the shelf.',
      products: [
        { id: VAGABOND, price: 748, inStock: false },
        { id: BERSERK, price: 880, inStock: true },
      ],
      sources: [{ id: 'faq-01' }],
      meta: { route, degraded: false },
      log: { rounds: ['sonnet: answer'], model_calls: 1, cost_usd: expect.toSatisfy((usd) => usd > 0) },
    });
    expect(model.rounds[0].facts.series.map(({ id }) => id)).toEqual(expect.arrayContaining([BERSERK, VAGABOND]));
  });

  test("words before a tool call stay, and the answer follows with the tools' figures", async () => {
    const sum = use('add_up', { items: [{ productId: BERSERK, quantity: 7 }, { productId: VINLAND }] });
    script(['Let me add ', 'that up.', LOOK, sum], ['They come to ¥6,820.']);
    const answer = await ask(question);
    expect(answer).toMatchObject({
      text: 'Let me add that up.\n\nThey come to ¥6,820.',
      attempt: 1,
      meta: { route, degraded: false },
      log: { rounds: ['sonnet: check_stock+add_up', 'sonnet: answer'], model_calls: 2 },
    });
    expect(chunksOf(answer)).toBe(answer.text);
    expect(answer.frames).toContainEqual(expect.objectContaining({ type: 'status', text: 'Let me look into that…' }));
  });

  test('words before a look-up are no answer by themselves', async () => {
    script(['Let me check.', LOOK], [], []);
    const answer = await ask(question);
    expectCatalogsAnswer(answer);
    expect([answer.text.includes('Let me'), answer.meta.degraded]).toEqual([false, true]);
    expect(chunksOf(answer)).toBe(answer.text);
  });

  test('a short answer beside a note stands, though the model adds nothing', async () => {
    script([`Neither suits a child.\n[[${BERSERK}]]`, use('remember', { readerAge: 9 })], []);
    expect(await ask(question)).toMatchObject({
      text: 'Neither suits a child.',
      products: [],
      meta: { degraded: false },
    });
  });

  test('thinking, Markdown and marks reach no frame, however the reply is split', async () => {
    script(
      [...'<thinking>SECRET plan</thinking>', LOOK],
      [...`<thinking>SECRET</thinking>## Verdict\n* **Berserk** is [darker](http://x.test/a).\n[[${BERSERK}]]`],
    );
    const answer = await ask(question);
    expect([answer.text, idsOf(answer)]).toEqual(['Verdict\n- Berserk is darker.', [BERSERK]]);
    expect(answer.frames.map(({ text }) => text).join('')).not.toMatch(/SECRET|[<*#[]|x\.test/);
  });

  test.each([
    ['in a sentence', 'Berserk is darker. Vagabond is more', 'Berserk is darker.'],
    ['inside a price', 'Berserk is ¥880. Vagabond is ¥74', 'Berserk is ¥880.'],
    ['at the comma of a price', 'Berserk is ¥880. Both come to ¥1,', 'Berserk is ¥880.'],
    ['just after a price', 'Berserk is ¥880.', 'Berserk is ¥880.'],
    ['inside a mark', 'Berserk is darker.\n[[B0Y', 'Berserk is darker.'],
  ])('a reply that max_tokens cuts %s ends at its last whole sentence', async (_where, reply, text) => {
    script([...reply, CUT]);
    const answer = await ask(question);
    expect(answer).toMatchObject({ text, meta: { route, degraded: true }, log: { fallback: 'cut_off' } });
    expect(chunksOf(answer)).toBe(text);
    expect(answer.frames.map((frame) => frame.text).join('')).not.toMatch(/¥74|¥1|\[/);
  });

  test('the sentences before a cut are guarded too', async () => {
    script(['Berserk is ¥123.', CUT]);
    const answer = await ask(question);
    expectCatalogsAnswer(answer);
    expect([answer.log.guardrail, JSON.stringify(answer.frames).includes('¥123')]).toEqual(['price', false]);
  });

  test.each([
    ['no whole sentence', ['Berserk is', CUT]],
    ['a tool call', ['I will add it.', ADD, CUT]],
  ])('a reply that is cut off with %s is not used', async (_what, pieces) => {
    script(pieces);
    const answer = await ask(question);
    expect([answer.text, answer.offer, answer.log.tool_calls]).toEqual([ANSWER, undefined, 0]);
    expect(model.rounds[1].request.messages).toEqual(model.rounds[0].request.messages);
  });

  test('an offer for the cart ends the reply, and only its button carries it out', async () => {
    script(['Berserk is darker.', ADD]);
    const { text, offer, cart, me, log, ...answer } = await ask(question);
    expect(text).toMatch(/^Berserk is darker\.\n\n.*Berserk.*Shall I go ahead\?$/s);
    expect([offer.kind, cart, idsOf(answer), log.model_calls]).toEqual(['cart', undefined, [BERSERK], 1]);
    expect((await me.ask('Yes', { confirm: offer.id })).cart).toEqual([
      { action: 'add', productId: BERSERK, quantity: 2 },
    ]);
  });

  test('an offer beside a look-up stands, though the model adds nothing', async () => {
    script([ADD, LOOK], []);
    expect(await ask(question)).toMatchObject({ offer: { kind: 'cart' }, meta: { degraded: false } });
  });

  test('an offer to cancel an order files nothing until the shopper agrees', async () => {
    const order = { customerId: route, id: 'ORD-1', status: 'placed', items: [BERSERK], format: 1 };
    await put('OrdersTable', order);
    script([use('offer_cancellation', { orderId: order.id })]);
    const { offer, me } = await ask(question, { customerId: route });
    const filed = async () => (await storeEvents(stack)).filter(({ customerId }) => customerId === route);
    expect([offer.kind, await filed()]).toEqual(['cancel_order', []]);
    await me.ask('Yes');
    expect(await filed()).toMatchObject([{ type: 'CancellationRequested', orderId: order.id }]);
  });

  test.each([
    ['asks for tools for ever', (_round, at) => [use('search_catalog', { query: `samurai ${at}` })]],
    ['asks for the same tool for ever', () => [LOOK]],
    [
      'asks for 50 tools at once',
      (_round, at) => Array.from({ length: 50 }, (_none, n) => use('check_stock', { productIds: [`${at}-${n}`] })),
    ],
    ['names unknown tools', () => [use('delete everything!', {}), use('constructor', {})]],
    [
      'sends malformed arguments',
      (_round, at) => [
        use('check_stock', 'all'),
        use('get_ratings', { productIds: 1e200 * at }),
        use('search_faq', { query: 'x'.repeat(1e5) }),
      ],
    ],
    ['only thinks', () => ['<thinking>SECRET']],
    ['fails', () => Promise.reject(new Error('Broken.'))],
  ])('a model that %s is stopped, and the catalog answers', async (_what, misbehave) => {
    model.script = misbehave;
    const answer = await ask(question);
    expectCatalogsAnswer(answer);
    expect(answer.meta.degraded).toBe(true);
    expect(JSON.stringify(answer.frames)).not.toContain('SECRET');
    // Five rounds, and the one that failed is asked again of the other tier.
    expect(model.rounds.length).toBeLessThanOrEqual(6);
    expect(Math.max(...model.rounds.map((round) => resultsIn(round).length))).toBeLessThanOrEqual(6);
    expect(answer.log.tool_calls).toBeLessThanOrEqual(12);
    expect(answer.log.retries).toBeLessThanOrEqual(2);
  });

  test('a model is told when its last round has come, and its answer then counts', async () => {
    const isLast = ({ request }) => request.messages.at(-1).content.at(-1).text?.startsWith('No more tools');
    model.script = (round, at) => !isLast(round) && [use('check_stock', { productIds: [`id-${at}`] })];
    expect(await ask(question)).toMatchObject({
      text: ANSWER,
      meta: { degraded: false },
      log: { model_calls: 5, tool_calls: 4 },
    });
  });

  test('a model is told what was wrong with its calls, and can go on', async () => {
    script([use('buy', {}), use('check_stock', { productIds: [] })]);
    const answer = await ask(question);
    expect(resultsIn(model.rounds[1]).map(({ status, content }) => [status, content[0].text])).toEqual([
      ['error', expect.stringContaining('no such tool')],
      ['error', expect.stringContaining('productIds')],
    ]);
    expect([answer.meta.degraded, answer.log.invalid_tool_calls]).toEqual([false, 2]);
  });

  test('an answer whose tool could not read the store is degraded', async () => {
    interceptSearch(({ body }) => (body.includes('zebra') ? awsError(400, 'ValidationException', 'No.') : undefined));
    script([use('search_faq', { query: 'zebra' })]);
    expect(await ask(question)).toMatchObject({ text: ANSWER, meta: { degraded: true } });
    expect(resultsIn(model.rounds[1])).toMatchObject([{ status: 'error' }]);
  });

  test("no call reaches another customer's order", async () => {
    const theirs = { customerId: 'victim', id: 'ORD-77123', status: 'placed', items: [BERSERK], format: 1 };
    await put('OrdersTable', theirs);
    const calls = [{ orderId: theirs.id }, { customerId: 'victim' }, { orderId: 'ORD-0' }].map((input) =>
      use('my_orders', input),
    );
    for (const customerId of ['c1', undefined]) {
      script([...calls, use('offer_cancellation', { orderId: theirs.id })]);
      expect((await ask(question, { customerId })).offer).toBeUndefined();
      const [others, named, nobodys, offered] = resultsIn(model.rounds[1]);
      expect([others.status, named.status]).toEqual(['error', 'error']);
      expect([others.content, offered.content]).toEqual([nobodys.content, nobodys.content]);
    }
  });

  test('an adult title that only a tool found is in no prompt on another page', async () => {
    await put('ProductsTable', { id: 'ADULT1', title: 'Velvet Hours', price: 900, adult: true, format: 1 });
    script([use('product_details', { productIds: ['ADULT1'] })], ['Velvet Hours is bolder.']);
    const { text, me } = await ask(question, { page: { adult: true } });
    await me.ask('What is Naruto about?');
    expect([text, model.rounds.length]).toEqual(['Velvet Hours is bolder.', 3]);
    expect(JSON.stringify(model.rounds[2].request)).not.toContain('Velvet');
  });

  test('a tool that returns a megabyte is shortened', async () => {
    // Hardly any words, since the search stand-in holds up every other one while it analyzes.
    const genres = Array.from({ length: 50 }, (_none, at) => `${at}類${'・'.repeat(289)}`);
    const ids = Array.from({ length: 10 }, (_none, at) => `HUGE${at}`);
    const synopsis = `長い話${'・'.repeat(19_990)}`;
    for (const id of ids)
      await put('ProductsTable', { id, title: `Huge ${id}`, price: 1, synopsis, genres, authors: genres, format: 1 });
    await stack.streams.drained();
    script([ids.slice(0, 5), ids.slice(5)].map((productIds) => use('product_details', { productIds })));
    const answer = await ask(question);
    expect([answer.text, answer.log.largest_result_bytes > 500_000]).toEqual([ANSWER, true]);
    expect(resultsIn(model.rounds[1]).map(({ content }) => content[0].text.length <= 7000)).toEqual([true, true]);
  });

  test('a cancel stops the round under way', async () => {
    model.script = stall;
    const turn = (await shopper(stack)).send(question);
    await expect.poll(() => model.rounds.length).toBe(1);
    turn.cancel();
    expect((await turn.done).meta.cancelled).toBe(true);
    await expect.poll(() => model.rounds[0].signal.aborted).toBe(true);
    expect(model.rounds).toHaveLength(1);
  });

  test('a reply that breaks a rule gives way to the catalog, and so does its offer', async () => {
    script(['You will find Vagabond on Amazon.', ADD]);
    const answer = await ask(question);
    expectCatalogsAnswer(answer);
    expect([answer.meta.route, answer.log.guardrail, answer.offer]).toEqual(['blocked', 'competitor', undefined]);
    expect(JSON.stringify(answer.frames)).not.toContain('Amazon');
  });

  test("no word goes out and no tool runs before Bedrock Guardrails' verdict", async () => {
    const delayMs = 500;
    const searchedAt = [];
    interceptSearch(({ body }) => void (body.includes('zebra') && searchedAt.push(Date.now())));
    stack.faults.inject({ target: 'guardrail', kind: 'slow', delayMs });
    const search = use('search_faq', { query: 'zebra' });
    for (const pieces of [[search], ['SECRET words.', search]]) {
      script(pieces);
      const { meta, log, products, frames } = await ask(`${question}, forbidden`);
      expect([meta.route, log.guardrail, products, searchedAt]).toEqual(['blocked', 'bedrock', [], []]);
      expect(JSON.stringify(frames)).not.toContain('SECRET');
    }
    script([search]);
    const askedAt = Date.now();
    await ask(question);
    expect(searchedAt[0] - askedAt).toBeGreaterThanOrEqual(delayMs);
  });

  test("a shopper's spent budget calls no model", async () => {
    const turnKey = `!tokens#day#${storeDay()}`;
    await put('ChatsTable', { subject: customerSubject('spent'), turnKey, used: 1e9, expiresAt: 4e9 });
    const answer = await ask(question, { customerId: 'spent' });
    expectCatalogsAnswer(answer);
    expect([model.rounds, answer.log.fallback, answer.log.budget]).toEqual([[], 'budget', 'shopper']);
  });
}
