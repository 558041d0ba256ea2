import { createHash, randomUUID } from 'node:crypto';
import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { GetCommand, PutCommand, QueryCommand, UpdateCommand } from '@aws-sdk/lib-dynamodb';
import * as z from 'zod';
import { clientOptions } from '../aws-clients/client-options.ts';
import { epochSeconds, ifConditionHolds, ITEM_FORMAT, type Database } from '../aws-clients/dynamodb.ts';
import type { TurnRecord } from '../chats/turn-record.ts';
import type { Subject } from '../identity/subject.ts';
import { asciiJson } from '../queue/ascii-json.ts';
import { storeEventSchema, type StoreEvent, type StoreRequest } from './store-events.ts';

const DAY_SECONDS = 86_400;
/** For how long a second request under the same key is taken to be the first one again. */
const ONCE_IN_SECONDS = {
  ReturnRequested: 400 * DAY_SECONDS,
  CancellationRequested: 400 * DAY_SECONDS,
  HandoffRequested: DAY_SECONDS,
};

/** As long as a dead letter waits for its redrive. */
const CLAIM_SECONDS = 14 * DAY_SECONDS;

const itemSchema = z.object({ event: storeEventSchema, isSent: z.boolean(), expiresAt: z.int() });

/**
 * Files each return, cancellation and handoff once. The event is stored before it is sent, and marked after. A task
 * that dies in between has its turn redelivered within seconds, and the queue drops the second send by its id.
 */
export class StoreRequests {
  private readonly sqs = new SQSClient(clientOptions());

  constructor(
    private readonly database: Database,
    private readonly TableName: string,
    private readonly QueueUrl: string,
  ) {}

  /** Files one request of its type for each `about`. Resolves to false if another turn had filed it. */
  async file({ subject, sessionId, requestId }: TurnRecord, request: StoreRequest, about: string): Promise<boolean> {
    // A return's `about` depends on the order's other returns, which may have changed since this turn's first try.
    const earlier = request.type === 'ReturnRequested' ? await this.filed(subject) : [];
    if (earlier.some((event) => event.requestId === requestId)) return true;
    const Key = keyOf(subject, request.type, about);
    const item = { TableName: this.TableName, Key };
    const fresh = {
      event: {
        format: 1 as const,
        id: randomUUID(),
        occurredAt: new Date().toISOString(),
        requestId,
        sessionId,
        ...request,
      },
      isSent: false,
      expiresAt: epochSeconds() + ONCE_IN_SECONDS[request.type],
    };
    const put = new PutCommand({
      TableName: this.TableName,
      Item: { ...Key, ...fresh, format: ITEM_FORMAT },
      ConditionExpression: 'NOT expiresAt > :now',
      ExpressionAttributeValues: { ':now': epochSeconds() },
    });
    const { event, isSent } = (await ifConditionHolds(this.database.send(put)))
      ? fresh
      : itemSchema.parse((await this.database.send(new GetCommand({ ...item, ConsistentRead: true }))).Item);

    if (!isSent) {
      const MessageGroupId = createHash('sha256').update(subject).digest('hex');
      const message = { MessageBody: asciiJson(event), MessageGroupId, MessageDeduplicationId: event.id };
      await this.sqs.send(new SendMessageCommand({ QueueUrl: this.QueueUrl, ...message }));
      await this.database.send(
        new UpdateCommand({
          ...item,
          UpdateExpression: 'SET isSent = :yes',
          ExpressionAttributeValues: { ':yes': true },
        }),
      );
    }
    return event.requestId === requestId || (!isSent && itemsOf(event) === itemsOf(request));
  }

  /** False if another turn has accepted the offer. A turn that is sent again late can still find it open in its memory. */
  async claimOffer({ subject, requestId }: TurnRecord, offerId: string): Promise<boolean> {
    const expiresAt = epochSeconds() + CLAIM_SECONDS;
    const put = new PutCommand({
      TableName: this.TableName,
      Item: { ...keyOf(subject, 'offer', offerId), requestId, expiresAt, format: ITEM_FORMAT },
      ConditionExpression: 'attribute_not_exists(requestId) OR requestId = :requestId',
      ExpressionAttributeValues: { ':requestId': requestId },
    });
    return (await ifConditionHolds(this.database.send(put))) !== undefined;
  }

  /** The shopper's requests that have reached the store. Their keys are the only ones with a capital after the "!". */
  async filed(subject: Subject, abortSignal?: AbortSignal): Promise<StoreEvent[]> {
    const query = new QueryCommand({
      TableName: this.TableName,
      KeyConditionExpression: 'subject = :subject AND turnKey BETWEEN :first AND :last',
      ExpressionAttributeValues: { ':subject': subject, ':first': '!A', ':last': '!Z' },
      ConsistentRead: true,
    });
    const { Items = [] } = await this.database.send(query, { abortSignal });
    return Items.flatMap((item) => itemSchema.safeParse(item).data ?? [])
      .filter(({ isSent, expiresAt }) => isSent && expiresAt > epochSeconds())
      .map(({ event }) => event);
  }
}

function itemsOf(request: StoreRequest): string | undefined {
  return 'items' in request ? request.items.join() : undefined;
}

/** In the shopper's own partition of the chats table. No turn's key starts with "!". */
function keyOf(
  subject: Subject,
  type: StoreRequest['type'] | 'offer',
  about: string,
): { subject: Subject; turnKey: string } {
  return { subject, turnKey: `!${type}#${about}` };
}
