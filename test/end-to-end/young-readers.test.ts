import { describe, expect, test } from 'vitest';
import { PUBLIC_TOOLS } from '../../services/assistant/tools/tools.ts';
import { jsonLinesFile } from '../support/scratch.ts';
import { says, useScriptedModel } from '../support/scripted-model.ts';
import { shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';
import { callsTools, factsIn, lookUp, toolResultsIn } from '../support/tool-calls.ts';

const book = (id, title, ageRating, rest) => ({ id, title, ageRating, price: 600, genres: ['Fantasy'], ...rest });
const ADULT = book('X-1', 'Velvet Nocturne', 'R18', {
  titleJa: '天鵞絨の夜想曲',
  aliases: ['Velnoc'],
  authors: ['Rin Kurosawa'],
  isbn: '9780306406157',
  synopsis: 'A masquerade of witches.',
  price: 1357,
  score: 9.9,
});
const CATALOG = [
  book('KID', 'Acorn Wizard', 'all', { authors: ['Rin Kurosawa'] }),
  book('TEEN', 'Thornwick Abbey', '13+'),
  book('GORY', 'Crimson Harvest', undefined, { genres: ['Fantasy', 'Gore'] }),
  book('GUIDED', 'Iron Requiem, Vol. 1', '18+'),
  ADULT,
  book('X-2', 'Iron Requiem, Vol. 2 Special Edition', undefined, { adult: true, price: 2468 }),
];

const model = useScriptedModel();
const stack = useStack(() => ({
  modelEndpoint: model.url,
  catalog: jsonLinesFile(CATALOG),
  faq: jsonLinesFile([{ id: 'faq-1', question: 'How much is shipping?', answer: 'Shipping is ¥400.' }]),
  orders: jsonLinesFile([{ id: 'A-1001', customerId: 'buyer', status: 'shipped', items: ['X-1', 'KID'] }]),
}));
const idsOf = (rows) => rows.map(({ id }) => id).sort();
const MARKS_ALL = 'Try these.\n[[KID]] [[TEEN]] [[GORY]] [[GUIDED]]';
const offerOf = (productId) => ['offer_cart_change', { lines: [{ action: 'add', productId }] }];

describe('a young reader', () => {
  async function shoppingFor(readerAge) {
    const me = await shopper(stack);
    model.script = callsTools([['remember', { readerAge }]]);
    await me.ask('Recommend a fantasy for someone of this age');
    return me;
  }

  test.each([
    [9, ['KID']],
    [13, ['KID', 'TEEN']],
    [17, ['GORY', 'KID', 'TEEN']],
  ])('of %i gets only %j, from search and on cards, in the turn that notes the age', async (readerAge, ids) => {
    const search = ['search_catalog', { genres: ['Fantasy'], readerAge: 18 }];
    model.script = callsTools([search, ['remember', { readerAge }]], MARKS_ALL);
    const done = await (await shopper(stack)).ask('Recommend a fantasy for someone of this age');
    expect(idsOf(JSON.parse(toolResultsIn(model.calls[1])[0]).products)).toEqual(ids);
    expect(idsOf(done.products)).toEqual(ids);
  });

  test('is remembered whatever is said next, until the model notes an adult', async () => {
    const { ask } = await shoppingFor(9);
    model.script = says(MARKS_ALL);
    for (const text of ['Recommend a fantasy for me', 'What about Iron Requiem?']) {
      expect(idsOf((await ask(text)).products)).toEqual(['KID']);
      const { readerAge, suggestions = [] } = factsIn(model.calls.at(-1));
      expect([readerAge, suggestions.filter(({ id }) => id !== 'KID')]).toEqual([9, []]);
    }
    model.script = callsTools([['remember', { readerAge: 18 }]], MARKS_ALL);
    expect((await ask('The next one is for myself. Recommend a fantasy')).products).toHaveLength(4);
    model.script = says(MARKS_ALL);
    expect((await ask('Recommend a fantasy')).products).toHaveLength(4);
  });

  test("is warned of a book for older readers, and is not offered an adult's", async () => {
    const { ask } = await shoppingFor(11);
    model.script = callsTools([offerOf('TEEN')]);
    expect((await ask('Add Thornwick Abbey to my cart')).text).toContain('for readers of 13 and over');
    model.script = callsTools([offerOf('GUIDED')]);
    expect((await ask('Add Iron Requiem to my cart instead')).offer).toBeUndefined();
    expect(toolResultsIn(model.calls.at(-1))).toEqual([expect.stringContaining('is for adults')]);
  });

  test.each(['Recommend a fantasy manga for my 9 year old', '小4の息子におすすめのファンタジー漫画を教えて'])(
    'gets only books for all ages after "%s", when no model can read the age',
    async (text) => {
      model.script = says();
      expect(await (await shopper(stack)).ask(text)).toMatchObject({
        products: [{ id: 'KID' }],
        meta: { degraded: true },
      });
    },
  );
});

describe('an adult product', () => {
  /** None of these is in a message, so each could only come from the catalog or an earlier answer. */
  const TRACES = /Velvet|天鵞絨|masquerade|1,?357|2,?468|Special Edition/;
  const MARKS = 'Here you are.\n[[X-1]] [[X-2]]';
  const seenBy = (frames) => JSON.stringify([model.calls.map(({ request }) => request), frames.map(withoutMeta)]);
  // Random ids can hold a price's digits.
  const withoutMeta = ({ text, products }) => ({ text, products });
  const productIds = ['X-1', 'X-2'];

  test.each([
    ['its name', 'What is Velnoc about?'],
    ['its ISBN', 'Do you have ISBN 978-0-306-40615-7?'],
    ['its series', 'What is the latest volume of Iron Requiem?'],
    ['its author', 'What else is by Rin Kurosawa?'],
    ['a search', 'Recommend a fantasy about witches'],
    ['the page', 'What is this about?', { productId: 'X-1' }],
    ['the cart', 'What is in my cart?', { cart: [{ productId: 'X-1', quantity: 1 }] }],
    ['an order', 'What did I buy last time?', {}, 'buyer'],
    ["a model's marks", 'Recommend a cooking manga'],
  ])('is reached by %s only on a page that has checked the age', async (way, text, page, customerId) => {
    const seen = async (adult, script) => {
      const { ask, frames } = await shopper(stack, { customerId });
      Object.assign(model, { calls: [], script });
      await ask(text, { page: { ...page, adult } });
      return seenBy(frames);
    };
    const isByMarks = way.includes('marks');
    expect(await seen(true, says(isByMarks ? MARKS : 'Here you are.'))).toMatch(TRACES);
    expect(await seen(undefined, says(MARKS))).not.toMatch(TRACES);
    // An empty reply leaves it to the plain answerer.
    expect(await seen(false, says())).not.toMatch(TRACES);
  });

  const LOOK_UPS = [
    ['search_catalog', { query: 'Velnoc' }],
    ['search_catalog', { query: ADULT.isbn }],
    ['search_catalog', { genres: ['Fantasy'] }],
    ['get_series', { productIds: ['GUIDED', ...productIds] }],
    ['product_details', { productIds }],
    ['check_stock', { productIds }],
    ['get_ratings', { productIds }],
    ['add_up', { items: [{ productId: 'X-1' }] }],
  ];

  test.each([...LOOK_UPS, ['my_orders', {}], offerOf('X-1')])(
    'is reached by %s with %j only on such a page',
    async (...call) => {
      const seen = async (adult) => {
        const { ask } = await shopper(stack, { customerId: call[0] === 'my_orders' ? 'buyer' : undefined });
        Object.assign(model, { calls: [], script: callsTools([call]) });
        const done = await ask('Recommend a cooking manga', { page: { adult } });
        return JSON.stringify([model.calls.map(toolResultsIn), withoutMeta(done)]);
      };
      expect(await seen(true)).toMatch(TRACES);
      expect(await seen(false)).not.toMatch(TRACES);
    },
  );

  test('is never served to MCP', async () => {
    const names = new Set([...LOOK_UPS.map(([name]) => name), 'search_faq']);
    expect(names).toEqual(new Set(PUBLIC_TOOLS.map(({ name }) => name)));
    const results = [];
    for (const [name, input] of LOOK_UPS) results.push(await lookUp(stack, name, input));
    expect(JSON.stringify(results)).toContain('Iron Requiem');
    expect(JSON.stringify(results)).not.toMatch(TRACES);
  });

  test('does not follow the chat to another page, as an exchange, an offer or a cart line', async () => {
    const { ask, frames } = await shopper(stack);
    const onAdultPage = { page: { adult: true } };
    model.script = callsTools([offerOf('X-1')]);
    for (const text of ['Add Velnoc to my cart', 'yes']) await ask(text, onAdultPage);
    model.script = says('Velvet Nocturne is a masquerade.\n[[X-1]] [[KID]]');
    await ask('What is it about?', onAdultPage);
    model.script = callsTools([offerOf('X-2')]);
    const { offer } = await ask('Add the special Iron Requiem to my cart too', onAdultPage);

    frames.length = 0;
    Object.assign(model, { calls: [], script: says('Anything else?') });
    await ask('What did we just talk about, and what is in my cart?');
    expect((await ask('Yes', { confirm: offer.id })).cart).toBeUndefined();
    expect(model.calls).not.toEqual([]);
    expect(seenBy(frames)).not.toMatch(TRACES);
  });

  test('does not follow the chat in an answer that only recalled it', async () => {
    const { ask } = await shopper(stack);
    model.script = says('The masquerade one is popular.');
    await ask('Recommend a fantasy about witches', { page: { adult: true } });
    await ask('How long does shipping take for it?', { page: { adult: true } });
    await ask('Sorry, could you tell me how to pay for what you named?', { page: { adult: true } });
    Object.assign(model, { calls: [], script: says('Here you are.') });
    await ask('Recommend a cooking manga');
    expect(model.calls).not.toEqual([]);
    expect(seenBy([])).not.toMatch(TRACES);
  });
});
