import * as z from 'zod';
import { idSchema } from './client-frames.ts';

export const INTENTS = [
  'greeting',
  'faq',
  'order_status',
  'return_request',
  'complaint',
  'product_search',
  'product_question',
  'recommendation',
  'comparison',
  'cart',
  'escalation',
  'out_of_scope',
] as const;
export const ROUTES = ['template', 'cache', 'override', 'haiku', 'sonnet', 'reasoning', 'blocked'] as const;
export const LANGUAGES = ['en', 'ja'] as const;
export const ERROR_CODES = ['bad_request', 'too_long', 'rate_limited', 'overloaded', 'unavailable'] as const;
export const ACTIONS = ['chat', 'cancel', 'history', 'feedback', 'ping'] as const;

export type Intent = (typeof INTENTS)[number];
export type Route = (typeof ROUTES)[number];
export type Language = (typeof LANGUAGES)[number];
export type ErrorCode = (typeof ERROR_CODES)[number];

const productCardSchema = z.object({
  id: z.string(),
  title: z.string(),
  titleJa: z.string().optional(),
  price: z.number(),
  currency: z.literal('JPY'),
  /** For a pre-order, whether it can be ordered. */
  inStock: z.boolean(),
  /** The release date of a book that is not out yet. */
  preorder: z.string().optional(),
  url: z.string().optional(),
  imageUrl: z.string().optional(),
});

const sourceSchema = z.object({ id: z.string(), title: z.string() });

export const MOST_IN_CART = 10;

/** A removal takes the whole line out of the cart. */
export const cartChangeSchema = z.object({
  action: z.enum(['add', 'remove']),
  productId: z.string(),
  quantity: z.int().min(1).max(MOST_IN_CART),
});

/** A change that waits for the shopper's consent. A `chat` frame with its id in `confirm` gives it. */
const offerSchema = z.object({ id: z.string(), kind: z.enum(['cart', 'cancel_order', 'return']) });

const metaSchema = z.object({
  requestId: z.string(),
  intent: z.enum(INTENTS),
  language: z.enum(LANGUAGES),
  route: z.enum(ROUTES),
  degraded: z.boolean(),
  release: z.string(),
  cancelled: z.boolean().optional(),
});

const numbered = { messageId: idSchema, attempt: z.int().min(1), seq: z.int().min(0), text: z.string() };

export const doneFrameSchema = z.object({
  type: z.literal('done'),
  ...numbered,
  products: z.array(productCardSchema),
  sources: z.array(sourceSchema),
  /** What the shopper has just confirmed. The store's page carries it out. */
  cart: z.array(cartChangeSchema).optional(),
  offer: offerSchema.optional(),
  meta: metaSchema,
});

const historyTurnSchema = z.object({
  messageId: idSchema,
  text: z.string(),
  answer: z.string(),
  products: z.array(productCardSchema).optional(),
  sources: z.array(sourceSchema).optional(),
  meta: metaSchema.optional(),
  thumb: z.enum(['up', 'down']).optional(),
});

export const serverFrameSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('accepted'), messageId: idSchema }),
  z.object({ type: z.literal('status'), ...numbered }),
  z.object({ type: z.literal('chunk'), ...numbered }),
  doneFrameSchema,
  z.object({
    type: z.literal('error'),
    messageId: idSchema.optional(),
    /** Which request failed: a chat, its cancel and its feedback share one messageId. */
    action: z.enum(ACTIONS).optional(),
    code: z.enum(ERROR_CODES),
    message: z.string(),
    retryable: z.boolean(),
  }),
  z.object({ type: z.literal('history'), turns: z.array(historyTurnSchema), before: z.string().optional() }),
  z.object({ type: z.literal('recorded'), messageId: idSchema }),
  z.object({ type: z.literal('pong') }),
]);

export type ServerFrame = z.infer<typeof serverFrameSchema>;
export type StatusFrame = Extract<ServerFrame, { type: 'status' }>;
export type ChunkFrame = Extract<ServerFrame, { type: 'chunk' }>;
export type DoneFrame = z.infer<typeof doneFrameSchema>;
export type ErrorFrame = Extract<ServerFrame, { type: 'error' }>;
export type HistoryFrame = Extract<ServerFrame, { type: 'history' }>;
export type HistoryTurn = z.infer<typeof historyTurnSchema>;
export type ProductCard = z.infer<typeof productCardSchema>;
export type CartChange = z.infer<typeof cartChangeSchema>;
export type Source = z.infer<typeof sourceSchema>;

const RETRYABLE: readonly ErrorCode[] = ['rate_limited', 'overloaded', 'unavailable'];

export function errorFrame(
  request: Pick<ErrorFrame, 'messageId' | 'action'>,
  code: ErrorCode,
  message: string,
): ErrorFrame {
  const { messageId, action } = request;
  return { type: 'error', messageId, action, code, message, retryable: RETRYABLE.includes(code) };
}
