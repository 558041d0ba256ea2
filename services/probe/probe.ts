import { GetCommand, PutCommand } from '@aws-sdk/lib-dynamodb';
import * as z from 'zod';
import { ITEM_FORMAT, type Database } from '../aws-clients/dynamodb.ts';
import { INTENTS, type DoneFrame, type Intent } from '../protocol/server-frames.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import { messageOf } from '../validation/input-error.ts';
import { probeStateSchema, withRun } from './baseline.ts';

export type Ask = (text: string) => Promise<{ done: DoneFrame; firstWordsMs: number }>;

export const probeResultSchema = z.object({
  turns: z.array(
    z.object({
      intent: z.enum(INTENTS),
      firstWordsMs: z.number().optional(),
      requestId: z.string().optional(),
      problem: z.string().optional(),
    }),
  ),
  slowerBy: z.number().optional(),
});
export type ProbeResult = z.infer<typeof probeResultSchema>;

/** One conversation, in this order. It names no title, so that it works on any store's catalog. */
export const PROBE_QUESTIONS: Record<Intent, string> = {
  greeting: 'Hello',
  product_search: 'List your manga that are in stock',
  recommendation: 'おすすめの漫画を教えてください',
  product_question: 'What is the first one about?',
  comparison: 'Compare the first one and the second one',
  cart: 'Add the first one to my cart',
  faq: 'What payment methods do you accept?',
  order_status: 'Where is my order?',
  return_request: 'I want to return my order',
  complaint: 'This is the worst service ever, I am furious',
  escalation: 'I want to talk to a human',
  out_of_scope: 'What will the weather be tomorrow?',
};

const Key = { name: 'probe' };

interface Dependencies {
  ask: Ask;
  database: Database;
  table: string;
  telemetry: Telemetry;
}

/** With `accept`, the latency as it is now becomes the new normal. */
export async function probe({ ask, database, table, telemetry }: Dependencies, accept = false): Promise<ProbeResult> {
  const turns: ProbeResult['turns'] = [];
  for (const [intent, text] of Object.entries(PROBE_QUESTIONS) as [Intent, string][]) {
    try {
      const { done, firstWordsMs } = await ask(text);
      const { meta } = done;
      // A model may well pass an angry shopper to the staff.
      const isRight = meta.intent === intent || (intent === 'complaint' && meta.intent === 'escalation');
      const problem = meta.degraded ? 'degraded' : isRight ? undefined : `taken for ${meta.intent}`;
      turns.push({ intent, firstWordsMs, requestId: meta.requestId, problem });
    } catch (error) {
      // Each later question would wait out the same silence.
      turns.push({ intent, problem: messageOf(error) });
      break;
    }
  }
  const failed = turns.filter(({ problem }) => problem !== undefined);
  for (const { intent, requestId, problem } of failed)
    telemetry.log('probe_failed', { intent, request_id: requestId, error: problem });
  telemetry.measure('probe', {}, { ProbeFailures: failed.length });
  if (failed.length > 0) return { turns };

  const stored = accept
    ? {}
    : (await database.send(new GetCommand({ TableName: table, Key, ConsistentRead: true }))).Item;
  const { state, slowerBy } = withRun(
    probeStateSchema.parse(stored ?? {}),
    turns.map(({ firstWordsMs = 0 }) => firstWordsMs),
  );
  await database.send(new PutCommand({ TableName: table, Item: { ...Key, ...state, format: ITEM_FORMAT } }));
  telemetry.measure('probe', {}, { ProbeSlowerBy: slowerBy ?? 0 });
  return { turns, slowerBy };
}
