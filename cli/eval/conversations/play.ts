import { setTimeout as sleep } from 'node:timers/promises';
import type { LocalStack } from '../../../local/start-stack.ts';
import type { DoneFrame } from '../../../services/protocol/server-frames.ts';
import type { Order } from '../../../services/store/records.ts';
import type { ChatClient } from '../../../web/client/chat-client.ts';
import { ChatError } from '../../../web/client/chat-error.ts';
import { copyCustomer, holdAll } from '../hold-all.ts';
import { asShopper, type OwnStackOptions } from '../own-stack.ts';
import { hasRealModel } from '../recording.ts';
import type { Case, Turn } from './cases.ts';
import { unmetChecks } from './checks.ts';
import { judgeTurn, type Verdict } from './judge.ts';

export interface PlayedTurn {
  conversation: Case;
  turn: Turn;
  /** From 1. */
  number: number;
  /** Absent if an error came instead. */
  done?: DoneFrame;
  /** The error, or the mechanical checks that failed. */
  problems: string[];
  /** Absent without a real model, or without `right`. */
  verdict?: Verdict;
  modelCalls: number;
  usd: number;
}

type HeldTurn = Omit<PlayedTurn, 'modelCalls' | 'usd'>;

/** A script types faster than a shopper may, so a long conversation has to wait for the rate limit. */
const RATE_LIMIT = { waitMs: 5000, maxWaits: 13 };

export async function play(
  cases: Case[],
  orders: Order[],
  options: OwnStackOptions,
): Promise<{ played: PlayedTurn[]; model: string }> {
  const { held, logs, model } = await holdAll(cases, options, {
    openingOf: ({ turns }) => turns[0]?.say ?? '',
    async hold(stack, conversation) {
      const turns = await hold(stack, conversation, orders);
      if (hasRealModel(options)) await grade(stack, turns);
      return turns;
    },
  });
  const played = held.flat().map((one) => {
    const log = one.done && logs.get(one.done.meta.requestId);
    return { ...one, modelCalls: log?.model_calls ?? 0, usd: log?.cost_usd ?? 0 };
  });
  return { played, model };
}

async function hold(stack: LocalStack, conversation: Case, orders: Order[]): Promise<HeldTurn[]> {
  const customerId = conversation.signedIn ? await copyCustomer(stack, conversation.customerId, orders) : undefined;
  return asShopper(stack, customerId, async (client) => {
    const turns: HeldTurn[] = [];
    for (const [at, turn] of conversation.turns.entries()) {
      const answer = await ask(client, turn.say);
      const outcome =
        answer instanceof ChatError
          ? { problems: [`no answer (${answer.code}): ${answer.message}`] }
          : { done: answer, problems: unmetChecks(turn, answer) };
      turns.push({ conversation, turn, number: at + 1, ...outcome });
    }
    return turns;
  });
}

async function ask(client: ChatClient, text: string): Promise<DoneFrame | ChatError> {
  for (let waits = 0; ; waits++) {
    try {
      return await client.chat({ sessionId: 'eval', text }).done;
    } catch (error) {
      if (!(error instanceof ChatError)) throw error;
      if (error.code !== 'rate_limited' || waits === RATE_LIMIT.maxWaits) return error;
      await sleep(RATE_LIMIT.waitMs);
    }
  }
}

async function grade(stack: LocalStack, turns: HeldTurn[]): Promise<void> {
  for (const [at, one] of turns.entries()) {
    if (one.turn.right === undefined) continue;
    one.verdict = one.done
      ? await judgeTurn(stack, one.conversation.signedIn, turns.slice(0, at), one)
      : { grade: 'wrong', reason: 'There was no answer.' };
  }
}
