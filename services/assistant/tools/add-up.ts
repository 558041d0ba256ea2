import * as z from 'zod';
import { isInStock, preorderDate } from '../../store/records.ts';
import { booksOf, booksSchema } from './products.ts';
import { tool } from './tool.ts';

const yen = z.int().min(0).max(100_000_000);

export const addUp = tool({
  name: 'add_up',
  description: 'The exact total of products, in yen.',
  input: z.strictObject({
    items: z
      .array(booksSchema.extend({ quantity: z.int().min(1).max(99).optional() }))
      .min(1)
      .max(20),
    fees: z.array(yen).max(2).optional().describe('From the policies, such as shipping'),
    target: yen.optional().describe('A budget or a threshold to measure the total against'),
  }),
  async run({ items, fees = [], target }, { store }) {
    const lines = await Promise.all(
      items.map(async ({ quantity = 1, ...item }) => {
        const books = await booksOf(store, item);
        const idsOf = (some: typeof books): string[] | undefined =>
          some.length > 0 ? some.map(({ id }) => id) : undefined;
        return {
          ...item,
          books: quantity * books.length,
          total: quantity * books.reduce((sum, { price }) => sum + price, 0),
          soldOut: idsOf(books.filter((book) => !isInStock(book))),
          preorders: idsOf(books.filter((book) => preorderDate(book))),
        };
      }),
    );
    const total = lines.reduce((sum, line) => sum + line.total, 0);
    // The guard trusts only what is called `total`. The model chose the fees and the target, so it checks those itself.
    const withFees = fees.reduce((sum, fee) => sum + fee, total);
    const underTargetBy = target === undefined ? undefined : target - withFees;
    return { data: { lines, total, withFees: fees.length > 0 ? withFees : undefined, underTargetBy } };
  },
});
