import * as z from 'zod';
import { quantityIn } from '../../chats/notes.ts';
import type { CartChange } from '../../protocol/server-frames.ts';
import { checkCartChanges, describeCartChanges } from '../offers/cart-changes.ts';
import { lines } from '../wording.ts';
import { booksOf, booksSchema } from './products.ts';
import { needed, tool, ToolError, type ToolContext } from './tool.ts';

const MAX_CHANGES = 80;

const lineSchema = booksSchema.extend({
  action: z.enum(['add', 'set', 'remove']).describe('"set" gives a line of the cart a new quantity'),
  quantity: z.int().min(0).max(999).optional().describe('Copies of each, 1 by default'),
});

export const offerCartChange = tool({
  name: 'offer_cart_change',
  description: 'Offers changes to the cart, all in one call. The store leaves out what is sold out, and says so.',
  input: z.strictObject({ lines: z.array(lineSchema).min(1).max(20) }),
  needsConsent: true,
  async run(input, context) {
    const { store, language } = context;
    const wanted = (await Promise.all(input.lines.map((line) => changesOf(line, context)))).flat();
    if (wanted.length > MAX_CHANGES) throw new ToolError(`An offer can hold ${MAX_CHANGES} changes at most.`);
    const checked = needed(await checkCartChanges(wanted, context, store));
    if (checked.changes.length === 0) throw new ToolError(lines(checked.obstacles).en);
    const ask = { en: 'Shall I go ahead?', ja: 'よろしいですか？' };
    const text = lines([...checked.obstacles, ...describeCartChanges(checked, 'offer'), ask])[language];
    const productIds = checked.changes.filter(({ action }) => action === 'add').map(({ productId }) => productId);
    return { data: { offered: text }, offer: { change: { kind: 'cart', changes: checked.changes }, text, productIds } };
  },
});

/** The page knows only `add` and `remove`, so a new quantity is one and then the other. */
async function changesOf(line: z.infer<typeof lineSchema>, { store, cart }: ToolContext): Promise<CartChange[]> {
  const { action, quantity = 1 } = line;
  const ids = line.toVolume === undefined ? [line.productId] : (await booksOf(store, line)).map(({ id }) => id);
  return ids.flatMap((productId): CartChange[] => {
    const remove = { action: 'remove' as const, productId, quantity: 1 };
    const add = { action: 'add' as const, productId, quantity };
    if (action === 'add') return [add];
    if (action === 'remove' || quantity === 0) return [remove];
    return quantityIn(cart, productId) > 0 ? [remove, add] : [add];
  });
}
