import { ScanCommand } from '@aws-sdk/lib-dynamodb';
import { describe, expect, test } from 'vitest';
import { movedToToday } from '../../services/store/sample-dates.ts';
import { storeDay } from '../../services/store/store-day.ts';
import { FAQS, ORDERS, product } from '../support/sample.ts';
import { shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';
import { lookUp } from '../support/tool-calls.ts';

const stack = useStack();
const idsOf = (done) => done.products.map(({ id }) => id);
const rowsOf = (done) => idsOf(done).map(product);

test.each([
  ['ナルトとブリーチとワンピースの値段は？', ['Naruto', 'Bleach', 'One Piece']],
  ['銀魂、蟲師、進撃の巨人の在庫は？', ['Gintama', 'Mushishi', 'Attack on Titan']],
  ['ベルセルクと桜蘭高原の値段は？', ['Berserk']],
])('the list in "%s" names %j', async (text, titles) => {
  const done = await (await shopper(stack)).ask(text);
  expect(rowsOf(done).map(({ title }) => title)).toEqual(titles);
});

test('six titles get six prices and five cards', async () => {
  const titles = ['Naruto', 'Bleach', 'One Piece', 'Gintama', 'Inuyasha', 'Fairy Tail'];
  const done = await (await shopper(stack)).ask(`How much are ${titles.join(', ')}?`);
  expect(idsOf(done)).toEqual(titles.slice(0, 5).map((title) => product(title).id));
  for (const title of titles) expect(done.text).toMatch(new RegExp(`${title}.*¥${product(title).price}`));
});

describe('recommendations', () => {
  test.each([
    ['en', 'Something like Berserk?', 'darker, please', 'how much is the second one?', 1, 'Berserk'],
    ['ja', 'ハイキューみたいな漫画ある？', '他には？', '3番目のはいくら？', 2, 'Haikyu!!'],
  ])(
    'are refined without repeats, and priced from the catalog (%s)',
    async (language, first, refine, price, position, seed) => {
      const { ask } = await shopper(stack);
      const [one, two, three] = [await ask(first), await ask(refine), await ask(price)];
      expect([one, two].map(({ meta }) => meta)).toMatchObject(
        Array(2).fill({ intent: 'recommendation', route: 'sonnet', language, degraded: false }),
      );
      expect(new Set([...idsOf(one), ...idsOf(two), product(seed).id]).size).toBe(7);

      const asked = rowsOf(two)[position];
      expect(three.products).toMatchObject([
        { id: asked.id, price: asked.price, currency: 'JPY', inStock: asked.stock > 0 },
      ]);
      expect(three.text).toContain(asked.price.toLocaleString('en-US'));
      expect(three.meta).toMatchObject({ intent: 'product_question', language });
    },
  );

  test('put the titles that are named in order', async () => {
    const done = await (await shopper(stack)).ask('In what order should I read Naruto, Bleach and One Piece?');
    expect(rowsOf(done).map(({ title }) => title)).toEqual(['Naruto', 'Bleach', 'One Piece']);
  });

  test('keep to the genre, price and dislikes that a model asks for', async () => {
    const filters = { genres: ['Fantasy'], excludeGenres: ['Gore', 'Romance'], maxPrice: 600 };
    const { products } = await lookUp(stack, 'search_catalog', filters);
    expect(products.length).toBeGreaterThan(2);
    for (const { id, editions } of products) {
      expect(product(id).genres.filter((genre) => /^(?:Fantasy|Gore|Romance)$/.test(genre))).toEqual(['Fantasy']);
      expect(Math.min(...editions.map(({ price }) => price))).toBeLessThanOrEqual(600);
    }
  });

  test('leave out what a customer has bought, and what was shown before', async () => {
    const { ask } = await shopper(stack, { customerId: 'c1' });
    const bought = ORDERS.filter((order) => order.customerId === 'c1' && order.status !== 'cancelled').flatMap(
      ({ items }) => items,
    );
    const shown = [];
    for (let turn = 0; turn < 3; turn++) shown.push(...idsOf(await ask('Recommend a dark action manga')));
    expect(new Set(shown).size).toBe(9);
    expect(shown.filter((id) => bought.includes(id))).toEqual([]);
  });
});

describe('products', () => {
  test.each([
    ['Do you have AoT?', 'Attack on Titan'],
    ['鬼滅の在庫ある？', 'Demon Slayer'],
    ['ﾜﾝﾋﾟｰｽ', 'One Piece'],
    ['呪術廻戦はありますか？', 'Jujutsu Kaisen'],
    ['how much is vinland sgaa', 'Vinland Saga'],
    ['is monster in stock?', 'Monster'],
  ])('%s finds its title', async (text, title) => {
    const done = await (await shopper(stack)).ask(text);
    expect(done.products.map((card) => card.title)).toEqual([expect.stringContaining(title)]);
  });

  test('"this" is the product of the page', async () => {
    const { id, price } = product('Naruto');
    const done = await (await shopper(stack)).ask('How much is this?', { page: { productId: id } });
    expect(done.products).toMatchObject([{ id, price }]);
  });

  test.each([['How much is Zorblax Chronicles?'], ['How much is One Piece volume 912?']])(
    '%s gets no price of another product',
    async (text) => {
      const { ask } = await shopper(stack);
      await ask('Do you have Naruto?');
      expect((await ask(text)).text).not.toMatch(/¥/);
    },
  );
});

describe('policies', () => {
  test('every FAQ, asked as written, is answered from itself in its language', async () => {
    const wrong = [];
    for (const faq of FAQS) {
      const done = await (await shopper(stack)).ask(faq.question);
      const language = faq.id.includes('-ja-') ? 'ja' : 'en';
      if (done.sources[0]?.id !== faq.id || done.meta.language !== language)
        wrong.push(`${faq.id} ${done.meta.intent} ${done.sources[0]?.id}`);
    }
    expect(wrong).toEqual([]);
  });

  test('a confident hit needs no model', async () => {
    const done = await (await shopper(stack)).ask('送料はいくらですか？');
    const faq = FAQS.find(({ id }) => id === 'faq-ja-01');
    expect(done).toMatchObject({
      text: faq.answer,
      sources: [{ id: faq.id, title: faq.question }],
      meta: { route: 'template', language: 'ja' },
    });
  });
});

describe('orders', () => {
  const shipped = ORDERS.find(({ customerId, status }) => customerId === 'c1' && status === 'shipped');

  test("the sample's orders are as recent on any day", async () => {
    const { Items } = await stack.database.send(new ScanCommand({ TableName: stack.outputs.OrdersTable }));
    const due = Items.filter(({ eta }) => eta).map(({ eta }) => eta > storeDay());
    expect(new Set(due)).toEqual(new Set([true]));
    expect(movedToToday({ orderedAt: '2026-12-20' }, '2028-03-01').orderedAt).toBe('2028-02-29');
  });

  test('a customer gets the status', async () => {
    const done = await (await shopper(stack, { customerId: 'c1' })).ask('Where is my order?');
    expect(done.text).toContain(shipped.id);
    expect(done.text).toContain(shipped.trackingNumber);
    expect(done.meta).toMatchObject({ intent: 'order_status', route: 'template' });
  });

  test('a guest is asked to sign in', async () => {
    const { ask } = await shopper(stack);
    expect((await ask(`Where is order ${shipped.id}?`)).text).toMatch(/sign in/);
    expect((await ask('注文した本はいつ届きますか')).text).toMatch(/ログイン/);
  });

  test("another customer's order looks like no order", async () => {
    const { ask } = await shopper(stack, { customerId: 'c2' });
    const [theirs, nobodys] = [await ask(`Where is order ${shipped.id}?`), await ask('Where is order MA-999999?')];
    expect(theirs.text).toBe(nobodys.text);
    expect(theirs.text).toMatch(/couldn't find/);
  });
});
