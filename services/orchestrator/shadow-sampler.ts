import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { turnIdSchema } from '../chats/turn-record.ts';
import { customerIdOf } from '../identity/subject.ts';
import { isProbe } from '../probe/probe-chat.ts';
import { asciiJson } from '../queue/ascii-json.ts';
import type { TurnQueue } from '../queue/turn-queue.ts';
import { periodOf, type Routing } from '../rollout/routing.ts';
import { sideSchema, type Side } from '../rollout/shadow-pairs.ts';
import type { RunningTurn, Written } from '../assistant/running-turn.ts';

/** The stable lane's image writes it and the candidate's reads it, so no field may become required. */
export const shadowMessageSchema = turnIdSchema.extend({ period: z.string(), stable: sideSchema });

/** Answers that show the state of the cache, the fleet or a budget, and not the release. */
const NOT_COMPARABLE: unknown[] = ['cache', 'load', 'waited', 'budget'];

/** Offers an answered turn to the candidate, if it is in the sample. */
export async function sampleForShadow(
  queue: TurnQueue,
  routing: Routing | undefined,
  { record }: RunningTurn,
  { fallback, cancelled }: Written,
  stable: Side,
): Promise<void> {
  if (routing?.state !== 'running' || routing.stage !== 'shadow') return;
  const { share, intents } = routing.rules.shadow;
  const isGuestsBlock = stable.blocked === 'question' && customerIdOf(record.subject) === undefined;
  const isComparable = !cancelled && !NOT_COMPARABLE.includes(stable.route) && !NOT_COMPARABLE.includes(fallback);
  const isWanted = (intents.length === 0 || intents.includes(stable.intent)) && Math.random() < share;
  if (!isWanted || !isComparable || isGuestsBlock || isProbe(record)) return;
  const message = shadowMessageSchema.parse({ ...record, period: periodOf(routing), stable });
  await queue.forward({ body: asciiJson(message), group: randomUUID() });
}
