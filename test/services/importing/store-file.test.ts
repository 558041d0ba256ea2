import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { StoreFile } from '../../../services/importing/store-file.ts';
import { scratchFile } from '../../support/scratch.ts';

async function read(content, { kind = 'catalog', name = 'file.csv', ...options } = {}) {
  const result = { rows: [], rejected: [] };
  for await (const one of (await StoreFile.open(kind, scratchFile(name, content), options)).read()) {
    if ('row' in one) result.rows.push(one.row);
    else result.rejected.push(one);
  }
  return result;
}

const CLEAN = 'id,title,price\nA1,まんが,1200\nA2,"Two, ""too""",500\n';
const ROWS = [
  { id: 'A1', title: 'まんが', price: 1200 },
  { id: 'A2', title: 'Two, "too"', price: 500 },
];
const inBytes = (hex) =>
  Buffer.concat(
    CLEAN.split('まんが')
      .map((part) => Buffer.from(part))
      .toSpliced(1, 0, Buffer.from(hex, 'hex')),
  );

describe('the same rows come from', () => {
  test.each([
    ['plain UTF-8', CLEAN],
    ['a byte-order mark', `\uFEFF${CLEAN}`],
    ['UTF-16LE', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
    ['UTF-16BE without a mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['Shift_JIS', inBytes('82dc82f182aa')],
    ['EUC-JP', inBytes('a4dea4f3a4ac')],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['semicolons', 'sep=;\nid;title;price\nA1;まんが;1200,00\nA2;"Two, ""too""";500'],
    ['tabs', 'id\ttitle\tprice\nA1\tまんが\t¥1,200\nA2\tTwo, "too"\t500\n'],
    ['a title and blank rows', `"Stock list, 5" shelf\n,,\n\n${CLEAN.replace('\nA2', '\n,,\n \nA2')}\n\n`],
    [
      'Japanese headers',
      CLEAN.replace('id,title,price', '商品コード,タイトル,価格（円）').replace('1200', '１２００円'),
    ],
    ['other cases and synonyms', CLEAN.replace('id,title,price', ' SKU , Product Name ,PRICE,,')],
    ['JSON Lines', ROWS.map((row) => JSON.stringify(row)).join('\n\n')],
    ['a JSON array', JSON.stringify(ROWS, null, 2)],
    ['a JSON wrapper', JSON.stringify({ count: 2, items: ROWS })],
  ])('%s', async (_name, content) => expect(await read(content)).toEqual({ rows: ROWS, rejected: [] }));
});

describe('a cell', () => {
  const cell = (column, value) => read(JSON.stringify({ id: 'A', title: 'T', price: 1, [column]: value }));

  test.each([
    ['price', '\\1,200', 1200],
    ['price', '1,200円（税込）', 1200],
    ['releaseDate', '2026/1/5', '2026-01-05'],
    ['releaseDate', '２０２６年１月５日', '2026-01-05'],
    ['releaseDate', '令和8年1月5日', '2026-01-05'],
    ['releaseDate', 'Jan 5, 2026', '2026-01-05'],
    ['releaseDate', '25/12/2026', '2026-12-25'],
    ['releaseDate', '2026-01-04T16:00:00Z', '2026-01-05'],
    ['genres', 'a|b, c、d', ['a', 'b', 'c', 'd']],
    ['authors', `['Miura, K', "O'Neil"]`, ['Miura, K', "O'Neil"]],
    ['stock', '在庫なし', 0],
    ['volume', '第3巻', 3],
    ['score', 'N/A', undefined],
    ['format', 'Hardcover', 'paper'],
    ['format', 'Ｂ６判', 'paper'],
    ['format', 'E-Book', 'ebook'],
    ['format', '電子書籍', 'ebook'],
    ['format', '特装版', 'special'],
    ['format', 'Box Set', 'box_set'],
    ['format', 1, undefined],
    ['format', '1', undefined],
    ['lastVolume', '23巻', 23],
    ['seriesStatus', '完結', 'completed'],
    ['seriesStatus', '連載中', 'ongoing'],
    ['seriesStatus', 'On Hiatus', 'hiatus'],
    ['seriesStatus', '不明', undefined],
    ['language', 'Japanese', 'ja'],
    ['language', '日本語', 'ja'],
    ['language', 'ja-JP', 'ja'],
    ['language', 'jpn', 'ja'],
    ['language', 'JP', 'ja'],
    ['language', 'en_US', 'en'],
    ['language', '英語版', 'en'],
    ['language', 'Français', 'fr'],
    ['isbn', 'ISBN 4-08-872509-3', '9784088725093'],
    ['isbn', '9784088725093.0', '9784088725093'],
    ['isbn', '9,784,088,725,093', '9784088725093'],
    ['isbn', 9784088725093, '9784088725093'],
    ['isbn', '9784088725090', '9784088725090'],
    ['isbn', ['two', 'codes'], undefined],
    ['url', '/products/a', '/products/a'],
    ['imageUrl', 'N/A', undefined],
    ['adult', true, true],
    ['adult', 'Yes', true],
    ['adult', 1, true],
    ['adult', '○', true],
    ['adult', 'FALSE', false],
    ['adult', '×', false],
  ])('%s %s is read', async (column, value, expected) => {
    const { rows } = await cell(column, value);
    expect(rows.map((row) => row[column])).toEqual([expected]);
  });

  test.each([
    ['price', '1.200', /ambiguous/],
    ['price', '$12', /whole number of yen/],
    ['price', -5, /whole number of yen/],
    ['price', '12,34', /whole number of yen/],
    ['price', '', /price is missing/],
    ['releaseDate', '01/02/2026', /ambiguous/],
    ['releaseDate', '2026-02-30', /calendar/],
    ['id', '9.78409E+12', /lost digits/],
    ['format', 'scroll', /format "scroll" must be one of paper, ebook, special, box_set/],
    ['format', 2, /must be one of/],
    ['lastVolume', 'last', /must be a number/],
    ['seriesStatus', 'soon', /ongoing, completed, hiatus/],
    ['language', 'ja, en', /one language/],
    ['language', 'xx', /one language/],
    ['adult', 'maybe', /true or false/],
    ['url', 'x'.repeat(2001), /at most 2000/],
  ])('%s is refused (%#)', async (column, value, reason) => {
    expect(await cell(column, value)).toEqual({
      rows: [],
      rejected: [{ line: 1, reason: expect.stringMatching(reason) }],
    });
  });
});

describe('a rejection names the line', () => {
  test.each([
    ['after a cell of several lines', 'Title\r\nid,title,price\r\nA,"x\r\ny",1\r\n\r\nB,T,no\r\n', 6, /price "no"/],
    ['of an unquoted comma', 'id,title,price\nA,T,1,200\n', 2, /4 cells/],
    ['of an unclosed quote', 'id,title,price\nA,T,1\nB,"T,2\nC,T,3\n', 3, /never closed/],
    ['of a duplicate', 'id,title,price\nA,T,1\nA,U,2\n', 3, /duplicate of line 2/],
    ['of a header that lacks a column', '\nid,title,cost\nA,T,1\n', 2, /no column for price.*--map/],
    ['of two columns for one field', 'sku,asin,title,price\nA,B,T,1\n', 1, /both "sku" and "asin"/],
    ['of an empty file', '\n', 1, /no rows/],
    ['of broken JSON Lines', '{"id":"A","title":"T","price":1}\n{"id":\n', 2, /not valid JSON/],
    ['of a JSON array cut short', '[\n{"id":"A","title":"T","price":1},\n{"id":', 3, /never closed/],
  ])('%s', async (_name, content, line, reason) => {
    expect((await read(content)).rejected).toEqual([{ line, reason: expect.stringMatching(reason) }]);
  });
});

describe('an isbn column', () => {
  const book = { title: 'T', price: 1, isbn: '9784088725093' };

  test.each([
    ['is also the id where there is no other', 'ISBN,title,price\n978-4-08-872509-3,T,1', '978-4-08-872509-3'],
    ['is not the id beside a sku', 'isbn,sku,title,price\n9784088725093,A,T,1', 'A'],
    ['starts a row, not a wrapper', '{"isbn":"4088725093","title":"T","price":1,"shops":[{"a":1}]}', '4088725093'],
  ])('%s', async (_name, content, id) => {
    expect(await read(content)).toEqual({ rows: [{ id, ...book }], rejected: [] });
  });

  test.each(['not-an-isbn', '9.78409E+12', 'x'.repeat(100)])('does not block a row by holding %s', async (isbn) => {
    expect(await read(`id,isbn,title,price\nA,${isbn},T,1`)).toMatchObject({ rows: [{ id: 'A' }], rejected: [] });
  });
});

test('editions are read under Japanese headers', async () => {
  const header = '商品コード,商品名,価格,形式,最終巻,連載状況,言語,商品URL,画像URL,成人向け';
  const url = 'https://shop.example/a';
  const imageUrl = 'https://shop.example/a.jpg';
  const edition = { format: 'box_set', lastVolume: 12, seriesStatus: 'completed', language: 'ja', adult: false };
  expect((await read(`${header}\nA,T,1,全巻セット,12,完結,日本語,${url},${imageUrl},0`)).rows).toEqual([
    { id: 'A', title: 'T', price: 1, url, imageUrl, ...edition },
  ]);
});

test.each([
  ['Partially shipped', 'partly_shipped'],
  ['一部発送済み', 'partly_shipped'],
  ['returned', 'returned'],
  ['返品済み', 'returned'],
  ['In transit', 'shipped'],
])('the order status %s is %s, and an item twice is kept twice', async (word, status) => {
  const { rows } = await read(`id,customerId,status,items\nO,C,${word},A|A`, { kind: 'orders' });
  expect(rows).toEqual([{ id: 'O', customerId: 'C', status, items: ['A', 'A'] }]);
});

test('--map names a column, and outranks a usual name', async () => {
  expect((await read('id,title,price,cost\nA,T,1,2\n', { map: ['Cost=price'] })).rows).toEqual([
    { id: 'A', title: 'T', price: 2 },
  ]);
});

test('a Western code page is not taken for Shift_JIS', async () => {
  const content = Buffer.from('id,title,price\nA,Pokémon,1\n', 'latin1');
  await expect(read(content)).rejects.toThrow(/line 2.*--encoding/);
  expect((await read(content, { encoding: 'windows-1252' })).rows[0].title).toBe('Pokémon');
});

test('kanji alone are read as Shift_JIS, and Korean is not', async () => {
  const titled = (hex) => Buffer.concat([Buffer.from('id,price,title\nA,1,'), Buffer.from(hex, 'hex')]);
  expect((await read(titled('969f89e6'))).rows[0].title).toBe('漫画');
  await expect(read(titled('b8b8c8ad'))).rejects.toThrow(/--encoding/);
});

test('any titles survive any of the formats', async () => {
  const title = fc
    .string({ unit: fc.constantFrom(...'a漫😀,;\t"\\{}[]:\n '), maxLength: 12 })
    .map((text) => `x${text}x`);
  const formats = [
    ...[',', ';', '\t'].map(
      (mark) => (rows) =>
        [
          `id${mark}title${mark}price`,
          ...rows.map((row) => [row.id, `"${row.title.replaceAll('"', '""')}"`, row.price].join(mark)),
        ].join('\r\n'),
    ),
    (rows) => JSON.stringify(rows, null, 1),
    (rows) => rows.map((row) => JSON.stringify(row)).join('\n'),
  ];
  await fc.assert(
    fc.asyncProperty(
      fc.array(title, { minLength: 1, maxLength: 5 }),
      fc.constantFrom(...formats),
      async (titles, format) => {
        const rows = titles.map((text, at) => ({ id: `P${at}`, title: text, price: at }));
        expect(await read(format(rows))).toEqual({ rows, rejected: [] });
      },
    ),
  );
});
