import * as z from 'zod';
import { BREAKER_STATES, DEPENDENCIES } from '../breakers/dependencies.ts';
import { BUDGETS } from '../budgets/budget-rules.ts';
import { GUARDRAIL_RULES } from '../guardrails/rules.ts';
import { DECIDERS } from '../intent/classify.ts';
import { INTENTS, LANGUAGES, ROUTES } from '../protocol/server-frames.ts';
import { PURPOSES } from '../release/tiers.ts';
import { LANES } from '../rollout/lanes.ts';

import { BRANCHES, FALLBACKS } from './metrics.ts';
import { STRATEGIES } from '../release/reasoning-rules.ts';

const stageSchema = z.object({ name: z.string(), at: z.number(), ms: z.number(), failed: z.literal(true).optional() });
export type Stage = z.infer<typeof stageSchema>;

/** No field may hold a shopper's words or identity. */
export const LOG_FIELDS = z.object({
  request_id: z.string().describe('`meta.requestId` of the `done` frame'),
  session_id: z.string().describe("The client's `sessionId`"),
  turn_id: z.string().describe("The client's `messageId`"),
  customer_id_hash: z.string().describe("A keyed hash of the customer's or the guest's id"),
  release: z.string().describe('The release in force'),
  lane: z.enum(LANES).describe("The task's or the turn's lane, and in a `rollout` line the live one"),
  rollout_state: z.string().describe('Of the latest rollout'),
  rollout_stage: z.string().describe('Its stage'),
  decision: z.string().describe('Its latest decision, with the reason'),
  attempt: z.int().describe('The attempt that was stored'),
  intent: z.enum(INTENTS).describe('What was asked'),
  confidence: z.number().describe('Of the intent, from 0 to 1'),
  intent_by: z.enum(DECIDERS).describe('What decided the intent'),
  language: z.enum(LANGUAGES).describe("The shopper's language"),
  route: z.enum(ROUTES).describe('What wrote the answer'),
  model: z.string().describe('The model that was called'),
  host: z.string().describe('The provisioned throughput or the SageMaker endpoint that it ran on'),
  degraded: z.boolean().describe('Answered without something that it needed'),
  cancelled: z.boolean().describe('Stopped by the shopper'),
  failed_branches: z.array(z.enum(BRANCHES)).describe('Look-ups that the turn went on without'),
  product_ids: z.array(z.string()).describe('The cards'),
  chunks: z.array(z.object({ id: z.string(), score: z.number() })).describe('The best of what search retrieved'),
  top_chunk_id: z.string().describe('The first of those, where a query can group by it'),
  top_chunk_score: z.number().describe('Its score'),
  search_missed: z.boolean().describe('It looked for products or a policy, and found none'),
  wrong_language: z.boolean().describe("The answer is not in the shopper's language"),
  delivered: z.boolean().describe('False if the shopper had left, or `done` could not be posted'),
  stages: z
    .array(stageSchema)
    .describe('Each step: its name, its start and length in ms from arrival, and if it failed'),
  source_ids: z.array(z.string()).describe('The sources'),
  override_ids: z.array(z.string()).describe("The curators' overrides that acted on the answer"),
  proposal: z.string().describe('The candidate release that the weekly job made'),
  complexity: z.number().describe('From 0 to 1'),
  fallback: z.enum(FALLBACKS).describe('Why a lower rung answered'),
  budget: z.enum(BUDGETS).describe('The budget that refused a model call'),
  flaw: z.string().describe("Why a model's whole answer was set aside"),
  guardrail: z.enum(GUARDRAIL_RULES).describe('The rule that blocked the question or the answer'),
  purpose: z.enum(PURPOSES).describe('What the model was called for'),
  model_calls: z.int().describe('Retries and internal tasks included'),
  tool_calls: z.int().describe('That the model asked for'),
  invalid_tool_calls: z.int().describe('Of those, with an unknown tool or product, or bad arguments'),
  strategy: z.enum(STRATEGIES).describe('Present if the turn took the reasoning route'),
  reasoning_end: z.string().describe('`answered`, or the limit or failure that ended the run'),
  rounds: z.array(z.string()).describe("Each round's tier, and its tools, `answer` or its failure"),
  dropped_calls: z.int().describe('Tool calls beyond a limit'),
  contradicted: z.boolean().describe("The model brought up a book rated above the reader's age"),
  largest_result_bytes: z.int().describe('Of a tool, before it was shortened'),
  retries: z.int().describe("Of a run's model calls and workflow steps"),
  input_tokens: z.int().describe("Of all the turn's model calls"),
  output_tokens: z.int().describe("Of all the turn's model calls"),
  cost_usd: z.number().describe("Of all the turn's model calls"),
  dependency: z.enum(DEPENDENCIES).describe('Whose breaker it is'),
  error_code: z.string().describe("The kind of a model's failure, or the `code` of an error frame"),
  queue_ms: z.number().describe('From arrival until a task took the turn'),
  first_words_ms: z.number().describe('From arrival until the first words were posted'),
  total_ms: z.number().describe('From arrival until `done` was posted'),
  posts: z.int().describe('Frames posted'),
  task: z.string().describe('A name that the task gave itself at its start'),
  every_ms: z.int().describe("Until the task's next `pulse`"),
  turns_in_flight: z.int().describe('That the task holds'),
  breakers: z.partialRecord(z.enum(DEPENDENCIES), z.enum(BREAKER_STATES)).describe('Those that are not closed'),
  spent_usd: z.number().describe("Of the day's budget, spent or leased"),
  budget_used: z.number().describe("The share of the store's cap that this is"),
  guest_budget_used: z.number().describe("The share of the guests' cap"),
  lifecycle: z.string().describe("The model's status in Bedrock"),
  end_of_life: z.string().describe('The day on which the model ends'),
  branch: z.enum(BRANCHES).describe('The look-up that failed'),
  error: z.string().describe("The failure's name and message"),
});

export const LOG_EVENTS = {
  accepted: 'info',
  turn: 'info',
  ready: 'info',
  pulse: 'info',
  stopped: 'info',
  release_changed: 'info',
  rollout: 'info',
  precomputed: 'info',
  refined: 'info',
  host_returned: 'info',
  host_spilled: 'warn',
  precompute_failed: 'warn',
  rollout_failed: 'warn',
  shadow_failed: 'warn',
  reasoning_failed: 'warn',
  breaker_closed: 'info',
  breaker_opened: 'warn',
  refused: 'warn',
  budget_failed: 'warn',
  transcript_failed: 'warn',
  events_lost: 'warn',
  scoring_failed: 'warn',
  curation_failed: 'warn',
  probe_failed: 'warn',
  summary_failed: 'warn',
  branch_failed: 'warn',
  model_failed: 'warn',
  post_failed: 'warn',
  queue_failed: 'warn',
  cache_failed: 'warn',
  cancel_check_failed: 'warn',
  release_poll_failed: 'warn',
  indexing_failed: 'warn',
  model_retiring: 'warn',
  lifecycle_from_table: 'warn',
  request_failed: 'error',
  dead_letter: 'error',
  turn_failed: 'error',
  deploy_step_failed: 'error',
} as const;

export type LogEvent = keyof typeof LOG_EVENTS;
export type LogFields = Partial<z.infer<typeof LOG_FIELDS>>;
