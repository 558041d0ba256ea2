import { randomUUID } from 'node:crypto';
import pLimit from 'p-limit';
import type { LocalStack } from '../../local/start-stack.ts';
import { ITEM_FORMAT, writeMany } from '../../services/aws-clients/dynamodb.ts';
import { orderSchema, type Order } from '../../services/store/records.ts';
import { movedToToday } from '../../services/store/sample-dates.ts';
import type { LogFields } from '../../services/telemetry/catalogue.ts';
import { groupedBy } from '../report.ts';
import { progress } from '../terminal.ts';
import { withOwnStack, type OwnStackOptions } from './own-stack.ts';
import { readStoreRows, shipped } from './read-cases.ts';

const AT_ONCE = 4;

interface Holder<Conversation, Held> {
  openingOf(conversation: Conversation): string;
  hold(stack: LocalStack, conversation: Conversation): Promise<Held>;
}

/** Holds the conversations on a stack of its own. `logs` has each turn's log line by its request id. */
export async function holdAll<Conversation, Held>(
  conversations: Conversation[],
  options: OwnStackOptions,
  holder: Holder<Conversation, Held>,
): Promise<{ held: Held[]; logs: Map<string | undefined, LogFields>; model: string }> {
  const logs = new Map<string | undefined, LogFields>();
  const onLine = (line: string): void => {
    const fields = line.includes('"message":"turn"') ? (JSON.parse(line) as LogFields) : undefined;
    if (fields) logs.set(fields.request_id, fields);
  };
  // Which turn fills the answer cache is a race, which a replay could not repeat.
  const set = [...(options.set ?? []), ...(options.tape ? ['cache.intents=[]'] : [])];
  // Conversations that open alike send the same request. A tape gives its replies in order, so they take turns.
  const queues = groupedBy([...conversations.entries()], ([at, conversation]) =>
    options.tape ? holder.openingOf(conversation) : String(at).padStart(9, '0'),
  );
  const report = progress('Conversations held', conversations.length);
  const held: Held[] = [];
  let count = 0;

  const model = await withOwnStack({ ...options, set, onLine }, async (stack) => {
    const limit = pLimit(AT_ONCE);
    await limit
      .map(queues, async ([, queue]) => {
        for (const [at, conversation] of queue) {
          held[at] = await holder.hold(stack, conversation);
          report(++count);
        }
      })
      .finally(() => limit.clearQueue());
    return stack.model.description;
  });
  return { held, logs, model };
}

/** As the stack loads them. */
export async function sampleOrders(): Promise<Order[]> {
  return (await readStoreRows('orders', shipped('sample/orders.jsonl'), orderSchema)).map((order) =>
    movedToToday(order),
  );
}

/** Makes a new customer with the same orders, so that one conversation's return is not another's. Resolves to its id. */
export async function copyCustomer(
  stack: LocalStack,
  customerId: string | undefined,
  orders: Order[],
): Promise<string> {
  const copyId = randomUUID();
  const writes = orders
    .filter((order) => order.customerId === customerId)
    .map((order) => ({ PutRequest: { Item: { ...order, customerId: copyId, format: ITEM_FORMAT } } }));
  await writeMany(stack.database, stack.outputs.OrdersTable, writes);
  return copyId;
}
