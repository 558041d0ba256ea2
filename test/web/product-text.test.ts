import { expect, test } from 'vitest';
import { availability } from '../../web/widget/product-text.ts';

test.each([
  [{ inStock: true }, 'In stock', '在庫あり'],
  [{ inStock: false }, 'Out of stock', '在庫切れ'],
  [{ inStock: true, preorder: '2027-02-04' }, 'Pre-order, out 4 Feb 2027', '予約受付中（2027年2月4日発売）'],
  [
    { inStock: false, preorder: '2027-02-04' },
    'Cannot be pre-ordered, out 4 Feb 2027',
    '予約受付なし（2027年2月4日発売）',
  ],
])('a card with %j says "%s"', (card, en, ja) => {
  expect([availability('en', card), availability('ja', card)]).toEqual([en, ja]);
});
