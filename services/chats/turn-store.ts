import {
  GetCommand,
  PutCommand,
  QueryCommand,
  UpdateCommand,
  type QueryCommandInput,
  type UpdateCommandInput,
} from '@aws-sdk/lib-dynamodb';
import { epochSeconds, getMany, ifConditionHolds, type Database, type Item } from '../aws-clients/dynamodb.ts';
import type { Notes } from './notes.ts';
import type { FeedbackFrame } from '../protocol/client-frames.ts';
import {
  CHATS_IN_ORDER,
  cursorOf,
  keyOf,
  positionOf,
  turnIdSchema,
  turnRecordSchema,
  type AnsweredTurn,
  type ChatId,
  type TurnId,
  type TurnRecord,
} from './turn-record.ts';

type Update = Omit<UpdateCommandInput, 'TableName' | 'Key'>;

/** DynamoDB deletes expired items days late, so every read and condition checks the expiry itself. */
const LIVE = 'expiresAt > :now';
const UNANSWERED = 'attribute_not_exists(done)';
const AFTER_EVERY_CURSOR = '~';
const MOST_PAGES = 5;

export class TurnStore {
  constructor(
    private readonly database: Database,
    private readonly table: string,
  ) {}

  async get(id: TurnId): Promise<TurnRecord | undefined> {
    const command = new GetCommand({ TableName: this.table, Key: keyOf(id), ConsistentRead: true });
    const { Item } = await this.database.send(command);
    const turn = Item && turnRecordSchema.parse(Item);
    return turn && turn.expiresAt > epochSeconds() ? turn : undefined;
  }

  /** Returns the turn as stored, which is another send's if that came first. */
  async create(turn: TurnRecord): Promise<TurnRecord> {
    const command = new PutCommand({
      TableName: this.table,
      Item: { ...turn, ...keyOf(turn), position: positionOf(turn.sessionId, cursorOf(turn)) },
      ConditionExpression: `NOT ${LIVE}`,
      ExpressionAttributeValues: { ':now': epochSeconds() },
    });
    const stored = (await ifConditionHolds(this.database.send(command))) ? turn : await this.get(turn);
    if (!stored) throw new Error('The turn could be neither stored nor read.');
    return stored;
  }

  /** Takes an unanswered turn under a new attempt. With `holding`, only if nobody has taken it since that attempt. */
  beginAttempt(id: TurnId, holding?: number): Promise<TurnRecord | undefined> {
    return this.update(id, {
      UpdateExpression: 'SET attempt = attempt + :one',
      ConditionExpression: holding === undefined ? UNANSWERED : `${UNANSWERED} AND attempt = :holding`,
      ExpressionAttributeValues: { ':one': 1, ':holding': holding },
    });
  }

  /** False when another task has taken the turn. Repeating it is harmless, since the SDK may retry. */
  async saveAnswer(turn: AnsweredTurn, notes: Notes | undefined): Promise<boolean> {
    const { done, answerIds, scope, restriction } = turn;
    const fields = Object.entries({ done, answerIds, scope, restriction, notes }).filter(([, value]) => value);
    const saved = await this.update(turn, {
      UpdateExpression: `SET ${fields.map(([name]) => `#${name} = :${name}`).join(', ')}`,
      ConditionExpression: 'attempt = :attempt',
      ExpressionAttributeNames: Object.fromEntries(fields.map(([name]) => [`#${name}`, name])),
      ExpressionAttributeValues: {
        ...Object.fromEntries(fields.map(([name, value]) => [`:${name}`, value])),
        ':attempt': done.attempt,
      },
    });
    return saved !== undefined;
  }

  async saveSummary(id: TurnId, summary: Notes['summary']): Promise<void> {
    await this.update(id, {
      UpdateExpression: 'SET summary = :summary',
      ExpressionAttributeValues: { ':summary': summary },
    });
  }

  requestCancel(id: TurnId): Promise<TurnRecord | undefined> {
    return this.update(id, {
      UpdateExpression: 'SET cancelRequested = :yes',
      ExpressionAttributeValues: { ':yes': true },
    });
  }

  async cancelledAmong(ids: TurnId[]): Promise<TurnId[]> {
    const items = await getMany(this.database, this.table, ids.map(keyOf), {
      ProjectionExpression: 'subject, sessionId, messageId, cancelRequested',
    });
    return items.filter((item) => item.cancelRequested).map((item) => turnIdSchema.parse(item));
  }

  /** The latest value of each kind is kept. Resolves to the turn as it was before, or to undefined if there is none. */
  recordFeedback(id: TurnId, { kind, value }: FeedbackFrame): Promise<TurnRecord | undefined> {
    return this.update(id, {
      UpdateExpression: 'SET feedback.#kind = :value',
      ExpressionAttributeNames: { '#kind': kind },
      ExpressionAttributeValues: { ':value': value },
      ReturnValues: 'ALL_OLD',
    });
  }

  async latest(chat: ChatId): Promise<TurnRecord | undefined> {
    const { Items: [item] = [] } = await this.database.send(new QueryCommand({ ...this.newestFirst(chat), Limit: 1 }));
    return item && turnRecordSchema.parse(item);
  }

  /** Up to `most` answered turns from before a cursor, newest first. */
  async answered(chat: ChatId, most: number, before?: string, abortSignal?: AbortSignal): Promise<AnsweredTurn[]> {
    const turns: AnsweredTurn[] = [];
    let ExclusiveStartKey: Item | undefined;
    for (let page = 0; page < MOST_PAGES; page++) {
      const command = new QueryCommand({
        ...this.newestFirst(chat, before),
        // BETWEEN includes the turn at the cursor. Pages grow in case many turns are unanswered.
        Limit: (most + 1) * 2 ** page,
        ExclusiveStartKey,
      });
      const { Items = [], LastEvaluatedKey } = await this.database.send(command, { abortSignal });
      for (const turn of Items.map((item) => turnRecordSchema.parse(item))) {
        if (turn.done && cursorOf(turn) !== before) turns.push({ ...turn, done: turn.done });
      }
      if (turns.length >= most || !LastEvaluatedKey) break;
      ExclusiveStartKey = LastEvaluatedKey;
    }
    return turns.slice(0, most);
  }

  private newestFirst(chat: ChatId, before?: string): QueryCommandInput {
    return {
      TableName: this.table,
      IndexName: CHATS_IN_ORDER.indexName,
      KeyConditionExpression: 'subject = :subject AND #position BETWEEN :first AND :last',
      FilterExpression: LIVE,
      ExpressionAttributeNames: { '#position': CHATS_IN_ORDER.sortKey },
      ExpressionAttributeValues: {
        ':subject': chat.subject,
        ':first': positionOf(chat.sessionId, ''),
        ':last': positionOf(chat.sessionId, before ?? AFTER_EVERY_CURSOR),
        ':now': epochSeconds(),
      },
      ScanIndexForward: false,
      ConsistentRead: true,
    };
  }

  private async update(id: TurnId, update: Update): Promise<TurnRecord | undefined> {
    const command = new UpdateCommand({
      ...update,
      TableName: this.table,
      Key: keyOf(id),
      ConditionExpression: update.ConditionExpression ? `${LIVE} AND ${update.ConditionExpression}` : LIVE,
      ExpressionAttributeValues: { ...update.ExpressionAttributeValues, ':now': epochSeconds() },
      ReturnValues: update.ReturnValues ?? 'ALL_NEW',
    });
    const result = await ifConditionHolds(this.database.send(command));
    return result && turnRecordSchema.parse(result.Attributes);
  }
}
