import * as z from 'zod';
import { LANGUAGES } from '../protocol/server-frames.ts';

const envelope = {
  format: z.literal(1),
  /** The same on every delivery of one event. */
  id: z.string(),
  occurredAt: z.iso.datetime(),
  requestId: z.string(),
  sessionId: z.string(),
  language: z.enum(LANGUAGES),
};

/** What the chat asks of the store's own systems. docs/store-events.md is their contract. */
export const storeEventSchema = z.discriminatedUnion('type', [
  z.object({
    ...envelope,
    type: z.literal('ReturnRequested'),
    customerId: z.string(),
    orderId: z.string(),
    items: z.array(z.string()),
    reason: z.string(),
  }),
  z.object({ ...envelope, type: z.literal('CancellationRequested'), customerId: z.string(), orderId: z.string() }),
  z.object({
    ...envelope,
    type: z.literal('HandoffRequested'),
    customerId: z.string().optional(),
    summary: z.string(),
    transcript: z.array(z.object({ shopper: z.string(), assistant: z.string() })),
  }),
]);

export type StoreEvent = z.infer<typeof storeEventSchema>;

type WithoutEnvelope<Event> = Event extends unknown ? Omit<Event, Exclude<keyof typeof envelope, 'language'>> : never;
export type StoreRequest = WithoutEnvelope<StoreEvent>;
