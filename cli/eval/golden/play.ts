import type { LocalStack } from '../../../local/start-stack.ts';
import type { DoneFrame } from '../../../services/protocol/server-frames.ts';
import type { Order } from '../../../services/store/records.ts';
import type { LogFields } from '../../../services/telemetry/catalogue.ts';
import { copyCustomer, holdAll, sampleOrders } from '../hold-all.ts';
import { asShopper, type OwnStackOptions } from '../own-stack.ts';
import type { Conversation, GoldenTurn } from './conversations.ts';
import { judge } from './judge.ts';

export interface Played {
  conversation: Conversation;
  turn: GoldenTurn;
  done: DoneFrame;
  log: LogFields;
  /** From 1 to 5. */
  grade?: number;
}

/** Holds each conversation over a real socket, on a stack of its own. */
export async function play(
  conversations: Conversation[],
  options: OwnStackOptions & { judge?: boolean },
): Promise<{ played: Played[]; model: string }> {
  const orders = await sampleOrders();
  const { held, logs, model } = await holdAll(conversations, options, {
    openingOf: ({ turns }) => turns[0]?.text ?? '',
    async hold(stack, conversation) {
      const turns = await hold(stack, conversation, orders);
      if (options.judge) for (const one of turns) one.grade = await judge(stack, one.turn, one.done.text);
      return turns;
    },
  });
  return { model, played: held.flat().map((one) => ({ ...one, log: logs.get(one.done.meta.requestId) ?? {} })) };
}

async function hold(stack: LocalStack, conversation: Conversation, orders: Order[]): Promise<Omit<Played, 'log'>[]> {
  const customerId = conversation.customerId && (await copyCustomer(stack, conversation.customerId, orders));
  return asShopper(stack, customerId, async (client) => {
    const turns: Omit<Played, 'log'>[] = [];
    for (const turn of conversation.turns) {
      const page = turn.page === undefined ? undefined : { productId: turn.page };
      turns.push({ conversation, turn, done: await client.chat({ sessionId: 'golden', text: turn.text, page }).done });
    }
    return turns;
  });
}
