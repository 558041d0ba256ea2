import * as z from 'zod';
import { EXPIRY_ATTRIBUTE, ITEM_FORMAT, type KeySchema } from '../aws-clients/dynamodb.ts';
import { isSubject, type Subject } from '../identity/subject.ts';
import { notesSchema, summarySchema } from './notes.ts';
import { cartSchema, idSchema } from '../protocol/client-frames.ts';
import { doneFrameSchema } from '../protocol/server-frames.ts';
import { LANES } from '../rollout/lanes.ts';
import { trialSchema } from '../rollout/routing.ts';
import type { LogFields } from '../telemetry/catalogue.ts';

/** One item per turn. The subject is the partition, so no key can reach another shopper's chat. */
export const CHATS_KEYS = { partitionKey: 'subject', sortKey: 'turnKey' } as const satisfies KeySchema;
/** A local index, because memory must be read consistently. */
export const CHATS_IN_ORDER = { indexName: 'in-order', sortKey: 'position' } as const;

export const turnIdSchema = z.object({
  subject: z.custom<Subject>(isSubject),
  sessionId: idSchema,
  messageId: idSchema,
});

export const turnRecordSchema = turnIdSchema.extend({
  format: z.literal(ITEM_FORMAT),
  text: z.string(),
  // The rest of the frame's `page` is kept beside it, since an older image in the other lane needs `productId` here.
  page: z.object({ productId: z.string() }).optional(),
  pageCart: cartSchema.optional(),
  pageAdult: z.boolean().optional(),
  confirm: z.string().optional(),
  requestId: z.string(),
  customerIdHash: z.string().optional(),
  /** Its own key, sealed, for events to carry. */
  reference: z.string().optional(),
  receivedAt: z.int(),
  connectionId: z.string(),
  /** Whose queue it was sent to. */
  lane: z.enum(LANES).default('blue'),
  trial: trialSchema.optional(),
  /** Raised by each task that takes the turn. Only the holder of the newest may write the answer. */
  attempt: z.int(),
  cancelRequested: z.boolean().optional(),
  done: doneFrameSchema.optional(),
  answerIds: z.object({ answerId: z.string(), topic: z.string() }).optional(),
  scope: z
    .object({ dependsOnChat: z.boolean(), productId: z.string().optional(), sourceId: z.string().optional() })
    .optional(),
  /** Why later prompts leave this exchange out: always if it was refused, and off adult pages if it saw adult books. */
  restriction: z.enum(['refused', 'adult']).optional(),
  notes: notesSchema.optional(),
  summary: summarySchema.optional(),
  feedback: z.looseObject({ thumb: z.enum(['up', 'down']), stars: z.int(), correction: z.string() }).partial(),
  [EXPIRY_ATTRIBUTE]: z.int(),
});

export type TurnId = z.infer<typeof turnIdSchema>;
export type ChatId = Omit<TurnId, 'messageId'>;
export type TurnRecord = z.infer<typeof turnRecordSchema>;
export type AnsweredTurn = TurnRecord & Required<Pick<TurnRecord, 'done'>>;

export function keyOf({ subject, sessionId, messageId }: TurnId): { subject: string; turnKey: string } {
  return { subject, turnKey: `${sessionId}#${messageId}` };
}

/** Sorts a chat's turns by arrival. It is also the `before` of a history frame. */
export function cursorOf({ receivedAt, messageId }: TurnRecord): string {
  return `${receivedAt}.${messageId}`;
}

export function positionOf(sessionId: string, cursor: string): string {
  return `${sessionId}#${cursor}`;
}

/** What names a turn in each of its log lines. */
export function logIdsOf(
  turn: Partial<Pick<TurnRecord, 'requestId' | 'sessionId' | 'messageId' | 'customerIdHash'>> = {},
): LogFields {
  return {
    request_id: turn.requestId,
    session_id: turn.sessionId,
    turn_id: turn.messageId,
    customer_id_hash: turn.customerIdHash,
  };
}
