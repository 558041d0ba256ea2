import * as z from 'zod';
import { cartSchema } from '../protocol/client-frames.ts';
import { cartChangeSchema, LANGUAGES, type CartChange } from '../protocol/server-frames.ts';
import { LIMITS } from '../protocol/limits.ts';

/** A change that needs the shopper's consent. */
export const changeSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('cart'), changes: z.array(cartChangeSchema) }),
  z.object({ kind: z.literal('cancel_order'), orderId: z.string() }),
  z.object({ kind: z.literal('return'), orderId: z.string(), items: z.array(z.string()), reason: z.string() }),
]);

const offerSchema = z.object({
  id: z.string(),
  change: changeSchema,
  /** As it was put to the shopper. */
  text: z.string(),
  madeAt: z.int(),
  isAdult: z.boolean().optional(),
});

/** A model's account of the chat up to the turn whose cursor is `through`. */
export const summarySchema = z.object({ text: z.string(), through: z.string() });

/** What the shopper has said that code must enforce. */
export const preferencesSchema = z.object({
  /** Of the young reader that the shopper is choosing for. No card is rated above it. */
  readerAge: z.int().optional(),
  language: z.enum(LANGUAGES).optional(),
});

/** Each turn stores its own bounded copy, so only the newest has to be read. */
export const notesSchema = preferencesSchema.extend({
  /** A book of each series that was talked about lately, the latest first. */
  focus: z.array(z.string()).default([]),
  /** The latest lists of cards, which can still be pointed at once their exchanges are summarized. */
  lists: z.array(z.array(z.object({ id: z.string(), title: z.string() }))).default([]),
  /** What this chat has put in the cart, or what the page last said was in it. */
  cart: cartSchema.default([]),
  openOffer: offerSchema.optional(),
  /** As turns of format version 1 stored an offer. It is only read. */
  offer: changeSchema.optional(),
  summary: summarySchema.optional(),
});

export type Change = z.infer<typeof changeSchema>;
export type Offer = z.infer<typeof offerSchema>;
export type Preferences = z.infer<typeof preferencesSchema>;
export type Notes = z.infer<typeof notesSchema>;
export type Cart = Notes['cart'];

export const NO_NOTES: Notes = notesSchema.parse({});

export function withCartChange(cart: Cart, { action, productId, quantity }: CartChange): Cart {
  const others = cart.filter((line) => line.productId !== productId);
  if (action === 'remove') return others;
  return [...others, { productId, quantity: quantityIn(cart, productId) + quantity }].slice(-LIMITS.cartLines);
}

export function quantityIn(cart: Cart, productId: string): number {
  return cart.reduce((total, line) => total + (line.productId === productId ? line.quantity : 0), 0);
}
