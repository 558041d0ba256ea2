import { beforeAll, expect, test } from 'vitest';
import { DAY_MS, storeDay } from '../../services/store/store-day.ts';
import { jsonLinesFile } from '../support/scratch.ts';
import { shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';
import { lookUp } from '../support/tool-calls.ts';

const DUE = storeDay(Date.now() + 40 * DAY_MS);
const ADVENTURE = { price: 550, stock: 9, genres: ['Adventure'] };
/** Its volume is only in its titles, and its id says nothing. */
const volume = (number, rest) => ({
  ...ADVENTURE,
  id: `h${(number * 7919).toString(36)}`,
  title: `Harbor Lantern ${number}`,
  titleJa: `港の灯籠 ${number}`,
  score: 9.5,
  seriesStatus: 'ongoing',
  ...rest,
});
const LINKS = { url: 'https://shop.example/h7', imageUrl: 'http://shop.example/h7.jpg' };
const CHANGES = {
  7: { price: 506, isbn: '978-0-306-40615-7', ...LINKS },
  8: { stock: 0, url: 'javascript:void(0)', imageUrl: 'data:image/png;base64,AAAA' },
};
const CATALOG = [
  ...Array.from({ length: 30 }, (_none, at) => volume(at + 1, CHANGES[at + 1])),
  volume(31, { releaseDate: DUE, price: 594 }),
  volume(30, { id: 'special', title: 'Harbor Lantern 30 Special Edition', titleJa: '港の灯籠 30 特装版', price: 1980 }),
  volume(7, { id: 'ebook', format: 'ebook', price: 460 }),
  volume(1, { id: 'english', language: 'en', price: 1400 }),
  volume(1, { id: 'set', title: 'Harbor Lantern, Vols. 1-10', titleJa: '港の灯籠 1-10巻セット', price: 5200 }),
  { ...ADVENTURE, id: 'closed', title: 'Glass Comet, Vol. 1', titleJa: '硝子の彗星 1巻', releaseDate: DUE, stock: 0 },
  ...['Paper Tiger 100', 'Quillfeather Saga', 'Moss Kingdom'].map((title, at) => ({
    ...ADVENTURE,
    id: `o${at}`,
    title,
  })),
];
const idOf = (number) => volume(number).id;

const stack = useStack(() => ({
  catalog: jsonLinesFile(CATALOG),
  faq: jsonLinesFile([
    { id: 'ship-en', question: 'How much does shipping cost?', answer: 'Shipping is ¥400, and free from ¥3,000.' },
    { id: 'ship-ja', question: '送料はいくらですか？', answer: '送料は400円で、3,000円以上で無料です。' },
    { id: 'pay-en', question: 'Which payment methods do you accept?', answer: 'We accept credit cards.' },
    { id: 'pay-ja', question: '支払い方法は何がありますか？', answer: 'クレジットカードをご利用いただけます。' },
  ]),
  orders: jsonLinesFile([
    { id: 'A-1001', customerId: 'c1', status: 'partly_shipped', items: ['o1', 'o1', 'o2'], trackingNumber: 'T-778' },
    { id: 'A-1002', customerId: 'c1', status: 'returned', items: [idOf(2)] },
  ]),
}));

// Every answer in this file is given without a model.
beforeAll(() => {
  for (const target of ['haiku', 'sonnet', 'embeddings'])
    stack.faults.inject({ target, kind: 'failing', seconds: 3600 });
});

async function ask(text, customerId) {
  const done = await (await shopper(stack, { customerId })).ask(text);
  expect(done.meta).toMatchObject({ route: 'template', language: /[ぁ-ん]/.test(text) ? 'ja' : 'en' });
  return done;
}

test.each([
  ['What is the latest volume of Harbor Lantern?', idOf(30)],
  ['港の灯籠の最新刊は何巻？', idOf(30)],
  ['How much is Harbor Lantern volume 7?', idOf(7)],
  ['Do you have Harbor Lantern 19?', idOf(19)],
  ['港の灯籠の１９巻はありますか', idOf(19)],
  ['港の灯籠の七巻はいくら？', idOf(7)],
  ['Is there a special edition of Harbor Lantern 30?', 'special'],
  ['港の灯籠30巻の特装版はある？', 'special'],
  ['How much is the e-book of Harbor Lantern vol. 7?', 'ebook'],
  ['港の灯籠7巻の電子版はいくらですか', 'ebook'],
  ['Do you have Harbor Lantern in English?', 'english'],
  ['How much is the Harbor Lantern box set?', 'set'],
  ['港の灯籠のセットはありますか', 'set'],
  ['Do you have ISBN 0-306-40615-2?', idOf(7)],
  ['ＩＳＢＮ９７８－０－３０６－４０６１５－７の本はありますか', idOf(7)],
  ['How much is Paper Tiger 100?', 'o0'],
])('"%s" gets that book and its price', async (text, id) => {
  const { price } = CATALOG.find((row) => row.id === id);
  const done = await ask(text);
  expect(done.products).toMatchObject([{ id, price, inStock: true }]);
  expect(done.products[0].preorder).toBeUndefined();
  expect(done.text).toContain(price.toLocaleString('en-US'));
});

test.each([
  ['Is Harbor Lantern 31 in stock?', idOf(31), true],
  ['When is the next volume of Harbor Lantern out?', idOf(31), true],
  ['港の灯籠の31巻は在庫ありますか', idOf(31), true],
  ['港の灯籠の次の巻はいつ出ますか', idOf(31), true],
  ['Is Glass Comet in stock?', 'closed', false],
  ['硝子の彗星は在庫ありますか', 'closed', false],
])('"%s" gets a pre-order, which is never called in stock', async (text, id, inStock) => {
  const done = await ask(text);
  const day = Number(DUE.slice(-2));
  expect(done.products).toMatchObject([{ id, preorder: DUE, inStock }]);
  expect(done.text).toMatch(new RegExp(`on ${day} |月${day}日`));
  expect(done.text).not.toMatch(/in stock|在庫/);
});

test.each([
  'How much is Harbor Lantern volume 45?',
  '港の灯籠の45巻はいくら？',
  'How much is the e-book of Harbor Lantern 8?',
  'Do you have ISBN 9780804429573?',
])('"%s" gets no other book in its place', async (text) => {
  expect(await ask(text)).toMatchObject({ products: [], text: expect.stringMatching(/couldn't find|見つかりません/) });
});

test('a card has its stock, and its links if they are http or https', async () => {
  const { products, text } = await ask('Are Harbor Lantern volumes 7 and 8 in stock?');
  expect(products.map(({ inStock, url, imageUrl }) => ({ inStock, url, imageUrl }))).toEqual([
    { inStock: true, ...LINKS },
    { inStock: false },
  ]);
  expect(text).toMatch(/7 .*is in stock.*\n.*8 .*out of stock/);
});

test.each(['Recommend an adventure manga', 'おすすめの冒険漫画を教えて'])(
  'one long series does not fill the list for "%s"',
  async (text) => {
    const ids = (await ask(text)).products.map(({ id }) => id);
    expect(ids).toEqual([idOf(1), expect.stringMatching(/^o\d$/), expect.stringMatching(/^o\d$/)]);
  },
);

test('a search gives each series once, and a range of volumes has its exact price', async () => {
  const { products } = await lookUp(stack, 'search_catalog', { genres: ['Adventure'] });
  expect(products.map(({ id }) => id).sort()).toEqual(['closed', idOf(1), 'o0', 'o1', 'o2']);
  expect(await lookUp(stack, 'add_up', { items: [{ productId: idOf(6), toVolume: 9 }] })).toMatchObject({
    total: 3 * 550 + 506,
    lines: [{ books: 4, soldOut: [idOf(8)] }],
  });
});

test.each([
  ['Where is my order?', /A-1001 \(Quillfeather Saga ×2 and Moss Kingdom\) has partly shipped.*T-778/],
  ['注文した本はいつ届きますか', /A-1001.*×2.*一部が発送済み.*T-778/],
  ['What is the status of order A-1002?', /^Order A-1002 \(Harbor Lantern 2\) was returned\.$/],
  ['注文A-1002の状況を教えて', /A-1002.*返品済み/],
])('"%s" gets the status', async (text, status) => {
  expect((await ask(text, 'c1')).text).toMatch(status);
});

test.each([
  ['What does shipping cost?', 'ship-en', '¥400'],
  ['送料っていくらかかりますか', 'ship-ja', '400円'],
  ['What payment methods can I use?', 'pay-en', 'credit cards'],
  ['支払い方法を教えてください', 'pay-ja', 'クレジットカード'],
])('"%s" gets its help page', async (text, id, words) => {
  expect(await ask(text)).toMatchObject({ sources: [{ id }], text: expect.stringContaining(words) });
});
