import { GetCommand, PutCommand, UpdateCommand } from '@aws-sdk/lib-dynamodb';
import * as z from 'zod';
import {
  epochSeconds,
  EXPIRY_ATTRIBUTE,
  ifConditionHolds,
  ITEM_FORMAT,
  type Database,
} from '../../aws-clients/dynamodb.ts';
import { runSchema, stepSchema, type Run, type Step } from './run.ts';
import type { WorkflowState } from './workflow-state.ts';

type Key = WorkflowState['run'];

const itemSchema = z.object({ run: runSchema, steps: z.array(stepSchema), isStopped: z.boolean() });
const KEPT_SECONDS = 3600;

/** A workflow's run is one item of the chats table, under its shopper, so that `forget` erases it too. */
export class RunStore {
  constructor(
    private readonly database: Database,
    private readonly TableName: string,
  ) {}

  async create(key: Key, run: Run): Promise<void> {
    const item = itemSchema.parse({ run, steps: [], isStopped: false });
    const Item = { ...key, ...item, format: ITEM_FORMAT, [EXPIRY_ATTRIBUTE]: epochSeconds() + KEPT_SECONDS };
    await this.database.send(new PutCommand({ TableName: this.TableName, Item }));
  }

  async read(Key: Key): Promise<z.infer<typeof itemSchema>> {
    const { Item } = await this.database.send(new GetCommand({ TableName: this.TableName, Key, ConsistentRead: true }));
    return itemSchema.parse(Item);
  }

  /** False if that step was taken already. */
  async append(Key: Key, at: number, step: Step): Promise<boolean> {
    const command = new UpdateCommand({
      TableName: this.TableName,
      Key,
      UpdateExpression: 'SET steps = list_append(steps, :step)',
      ConditionExpression: 'size(steps) = :at',
      ExpressionAttributeValues: { ':step': [step], ':at': at },
    });
    return (await ifConditionHolds(this.database.send(command))) !== undefined;
  }

  /** An Express execution cannot be stopped, so its steps look here. */
  async stop(Key: Key): Promise<void> {
    const command = new UpdateCommand({
      TableName: this.TableName,
      Key,
      UpdateExpression: 'SET isStopped = :yes',
      ConditionExpression: 'attribute_exists(steps)',
      ExpressionAttributeValues: { ':yes': true },
    });
    await ifConditionHolds(this.database.send(command));
  }
}
