import * as z from 'zod';
import { characterCount, ID_PATTERN, LIMITS } from './limits.ts';

const TOO_LONG = { tooLong: true };
const INVISIBLE = /[\s\p{Cc}\p{Default_Ignorable_Code_Point}]/gu;

export const idSchema = z.string().regex(ID_PATTERN, 'must be 1 to 64 of A-Z, a-z, 0-9, _ and -');

const shopperText = z
  .string()
  .refine((text) => text.replace(INVISIBLE, '') !== '', 'must not be blank')
  .refine((text) => characterCount(text) <= LIMITS.textCharacters, {
    message: `is over the limit of ${LIMITS.textCharacters} characters`,
    params: TOO_LONG,
  });

export const productIdSchema = z.string().min(1).max(128);
const turn = { sessionId: idSchema, messageId: idSchema };
const feedback = { action: z.literal('feedback'), ...turn };

export const cartSchema = z
  .array(z.object({ productId: productIdSchema, quantity: z.int().min(0).max(9999) }))
  .max(LIMITS.cartLines);

export const chatFrameSchema = z.object({
  action: z.literal('chat'),
  ...turn,
  text: shopperText,
  /** The id of the offer whose button was pressed. */
  confirm: z.string().min(1).max(128).optional(),
  page: z
    .object({
      productId: productIdSchema.optional(),
      cart: cartSchema.optional(),
      /** The store has checked the shopper's age, and adult products may be shown. */
      adult: z.boolean().optional(),
    })
    .optional(),
});

const feedbackFrameSchema = z.discriminatedUnion('kind', [
  z.object({ ...feedback, kind: z.literal('thumb'), value: z.enum(['up', 'down']) }),
  z.object({ ...feedback, kind: z.literal('stars'), value: z.int().min(1).max(5) }),
  z.object({ ...feedback, kind: z.literal('correction'), value: shopperText }),
  z.object({ ...feedback, kind: z.literal('click'), value: productIdSchema }),
  z.object({ ...feedback, kind: z.literal('dwell'), value: z.number().min(0).max(86_400_000) }),
]);

export const clientFrameSchema = z.discriminatedUnion('action', [
  chatFrameSchema,
  z.object({ action: z.literal('cancel'), ...turn }),
  z.object({
    action: z.literal('history'),
    sessionId: idSchema,
    before: z
      .string()
      .regex(/^\d{13}\.[\w-]{1,64}$/, 'must be the "before" of an earlier history frame')
      .optional(),
  }),
  feedbackFrameSchema,
  z.object({ action: z.literal('ping') }),
]);

export type ClientFrame = z.infer<typeof clientFrameSchema>;
export type ChatFrame = z.infer<typeof chatFrameSchema>;
export type FeedbackFrame = z.infer<typeof feedbackFrameSchema>;
export type CancelFrame = Extract<ClientFrame, { action: 'cancel' }>;
export type HistoryRequestFrame = Extract<ClientFrame, { action: 'history' }>;

export function isTooLong(issue: z.core.$ZodIssue): boolean {
  return issue.code === 'custom' && issue.params === TOO_LONG;
}
