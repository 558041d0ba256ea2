// A run is one turn's talk with a model. Each step reads the run and the steps so far and adds one, so any process can
// take the next.
import * as z from 'zod';
import { BUDGETS } from '../../budgets/budget-rules.ts';
import { preferencesSchema, type Preferences } from '../../chats/notes.ts';
import { turnIdSchema } from '../../chats/turn-record.ts';
import { withheldSchema } from '../../curation/withheld.ts';
import { FLAWS } from '../../models/judge-reply.ts';
import { cartSchema } from '../../protocol/client-frames.ts';
import { LANGUAGES } from '../../protocol/server-frames.ts';
import { lookUpRulesSchema, releaseSchema } from '../../release/release.ts';
import { TIERS } from '../../release/tiers.ts';
import { BRANCHES } from '../../telemetry/metrics.ts';
import { toolResultSchema, type ToolResult } from '../tools/call-tool.ts';

export const runSchema = z.object({
  turn: turnIdSchema.extend({ requestId: z.string(), text: z.string(), pageAdult: z.boolean().optional() }),
  release: z
    .object(releaseSchema.shape)
    .pick({ name: true, models: true, spill: true, budgets: true, reasoning: true })
    .extend(lookUpRulesSchema.shape),
  system: z.array(z.string()),
  messages: z.array(z.object({ role: z.enum(['user', 'assistant']), text: z.string() })),
  /** The router's choice first. Sonnet comes second only for a Haiku reply that is unusable. */
  tiers: z.array(z.enum(TIERS)),
  context: preferencesSchema.extend({
    language: z.enum(LANGUAGES),
    isSignedIn: z.boolean(),
    cart: cartSchema,
    isCartKnown: z.boolean(),
    said: z.string(),
    returnDays: z.int(),
  }),
  withheld: withheldSchema,
  /** A hard question's run has the release's `reasoning` limits on time, tokens and money. */
  isReasoning: z.boolean(),
  /** The message is no business of the store's, so declining it is the right answer. */
  mayDecline: z.boolean(),
  /** When the last step must be over. */
  until: z.int(),
});
export type Run = z.infer<typeof runSchema>;

const FAILURES = ['time', 'model_failed', 'breaker', 'budget', 'unusable'] as const;
const ENDINGS = ['answered', 'rounds', 'stopped', 'runner_failed', ...FAILURES] as const;
export type Ending = (typeof ENDINGS)[number];

const roundSchema = z.object({
  is: z.literal('round'),
  tier: z.enum(TIERS),
  used: z.object({ inputTokens: z.int(), outputTokens: z.int(), microUsd: z.int(), calls: z.int(), retries: z.int() }),
  failure: z.enum(FAILURES).optional(),
  flaw: z.enum(FLAWS).optional(),
  refusedBy: z.enum(BUDGETS).optional(),
  /** As the model wrote it. */
  text: z.string(),
  isCutOff: z.boolean().optional(),
  /** With the input as JSON, since DynamoDB cannot hold every number or depth that a model may write. */
  calls: z.array(z.object({ id: z.string(), name: z.string(), json: z.string() })),
  /** Calls beyond a limit. */
  dropped: z.int(),
});
export type Round = z.infer<typeof roundSchema>;

export const stepSchema = z.discriminatedUnion('is', [
  roundSchema,
  z.object({
    is: z.literal('results'),
    results: z.array(toolResultSchema),
    endsTurn: z.boolean(),
    /** Both are those of the tools' `StoreReader`, which in a workflow is not the turn's. */
    failed: z.array(z.enum(BRANCHES)),
    hasShownAdult: z.boolean(),
  }),
  z.object({ is: z.literal('end'), why: z.enum(ENDINGS) }),
]);
export type Step = z.infer<typeof stepSchema>;

export function roundsOf(steps: Step[]): Round[] {
  return steps.filter((step) => step.is === 'round');
}

export function resultsOf(steps: Step[]): ToolResult[] {
  return steps.flatMap((step) => (step.is === 'results' ? step.results : []));
}

/** What the tools gave the model to read. */
export function dataOf(steps: Step[]): unknown[] {
  return resultsOf(steps).flatMap(({ problem, text }): unknown => (problem ? [] : JSON.parse(text)));
}

export function preferencesIn(results: ToolResult[]): Preferences {
  return results.reduce<Preferences>((all, { preferences }) => ({ ...all, ...preferences }), {});
}

export function usedIn(steps: Step[]): Round['used'] {
  const used = { inputTokens: 0, outputTokens: 0, microUsd: 0, calls: 0, retries: 0 };
  for (const round of roundsOf(steps)) {
    for (const name of Object.keys(used) as (keyof typeof used)[]) used[name] += round.used[name];
  }
  return used;
}

/** Undefined while there is a step to take. */
export function endingOf(steps: Step[]): Ending | undefined {
  const last = steps.at(-1);
  if (last?.is === 'end') return last.why;
  const isAnswered = last?.is === 'round' ? !last.failure && last.calls.length === 0 : last?.endsTurn;
  return isAnswered ? 'answered' : undefined;
}
