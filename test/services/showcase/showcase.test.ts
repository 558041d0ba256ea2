import { expect, test } from 'vitest';
import { showcase } from '../../../services/showcase/showcase.ts';

const PAGE = 100;
const book = (id, title, more) => ({ id, title, price: 500, format: 1, ...more });
const ids = (products) => products.map(({ id }) => id);

/** Pages end early, as DynamoDB's do at 1 MB. */
function tableOf(items) {
  const table = {
    scans: 0,
    async send({ input }) {
      table.scans++;
      const start = input.ExclusiveStartKey?.at ?? 0;
      const at = start + PAGE;
      return { Items: items.slice(start, at), LastEvaluatedKey: at < items.length ? { at } : undefined };
    },
  };
  return table;
}

test('a series has one tile, its first paper volume, and adult products appear nowhere', async () => {
  const series = 'Kettle';
  const { products, otherVolumes } = await showcase(
    tableOf([
      book('ebook', 'Kettle, Vol. 1', { series, format: 'ebook' }),
      book('set', 'Kettle 全3巻セット', { series }),
      book('english', 'Kettle, Vol. 2', { series, language: 'en' }),
      book('third', 'Kettle, Vol. 3', { series }),
      book('second', 'Kettle, Vol. 2', { series }),
      book('digital', 'Lantern', { format: 'ebook', score: 9 }),
      book('flagged', 'Night', { adult: true }),
      book('rated', 'Kettle, Vol. 1', { series, ageRating: 'R18' }),
    ]),
    'products',
  );
  expect(ids(products)).toEqual(['digital', 'second']);
  expect(ids(otherVolumes).sort()).toEqual(['ebook', 'english', 'set', 'third']);
});

test('later pages are read, up to a bound', async () => {
  const table = tableOf(Array.from({ length: 5000 }, (_none, at) => book(`P${at}`, 'T', { series: `S${at >> 2}` })));
  expect((await showcase(table, 'products')).products).toHaveLength(250);
  expect(table.scans).toBe(10);
});
