import * as z from 'zod';
import { DEPENDENCIES } from '../breakers/dependencies.ts';
import { budgetRulesSchema } from '../budgets/budget-rules.ts';
import { hostSchema, spillSchema } from '../hosts/host.ts';
import { INTENTS } from '../protocol/server-frames.ts';
import { reasoningRulesSchema } from './reasoning-rules.ts';
import { indexVersionSchema } from '../search/indexes.ts';
import { TASKS, TIERS } from './tiers.ts';

const milliseconds = z.int().min(1).max(120_000);

const share = z.number().min(0).max(1);

/** A release of format version 1 has these. They have no effect. */
export const UNUSED_PROMPTS = ['answer', 'cart', 'classify', 'reason'];

const prompt = z.string().trim().min(1).max(20_000);
const breakerSchema = z.strictObject({ failures: z.int().min(1), openMs: milliseconds, trialCalls: z.int().min(1) });

const modelSchema = z.strictObject({
  id: z.string().regex(/^[a-z0-9-]+\.[\w.:-]{1,120}$/, 'must be the id of a Bedrock model or inference profile'),
  maxTokens: z.int().min(1).max(4000),
  /** Tried in order, before Bedrock on demand. */
  hosts: z.array(hostSchema).max(4).default([]),
});

/** All that can change without new code. AppConfig serves it, with the prompts' text in place. A new field needs a default. */
export const releaseSchema = z.strictObject({
  name: z.string().regex(/^[\w.-]{1,64}$/, 'must be 1 to 64 of A-Z, a-z, 0-9, _, . and -'),
  prompts: z.strictObject({
    /** In place of the built-in instructions. */
    assistant: prompt.optional(),
    summarize: prompt,
    judge: prompt,
    /** Without it, no better prompt is proposed. */
    refine: prompt.optional(),
    ...Object.fromEntries(UNUSED_PROMPTS.map((name) => [name, prompt.optional()])),
  }),
  models: z.record(z.enum(TIERS), modelSchema),
  /** Who leads a turn, by the classifier's label. docs/reliability.md explains the values. */
  routing: z.record(z.enum(INTENTS), z.enum(['template', 'auto', ...TIERS])),
  /** For `auto`. Between the two scores Sonnet answers if it still has the time that it needs. */
  complexity: z.strictObject({
    haikuBelow: share,
    sonnetAbove: share,
    usefulAnswerMs: milliseconds,
    sonnetNeedsMs: milliseconds,
  }),
  /** Who does the work that no shopper reads. */
  tasks: z.record(z.enum(TASKS), z.enum(TIERS)),
  /** Below it, a label counts as a doubt for the review queue. */
  minIntentConfidence: share,
  deadlines: z.strictObject({
    memoryMs: milliseconds,
    searchMs: milliseconds,
    catalogMs: milliseconds,
    profileMs: milliseconds,
    cacheMs: milliseconds,
    guardrailMs: milliseconds,
    classifyMs: milliseconds,
    /** For a summary, or a judgement of consent or quality. */
    taskMs: milliseconds,
    firstTokenMs: milliseconds,
    silenceMs: milliseconds,
    wholeAnswerMs: milliseconds,
  }),
  breakers: z.record(z.enum(DEPENDENCIES), breakerSchema),
  spill: spillSchema,
  cache: z
    .strictObject({
      /** Whose answers shoppers share. Empty for none. */
      intents: z
        .array(z.enum(INTENTS))
        .default(['faq', 'product_search', 'product_question', 'recommendation', 'comparison']),
      answerSeconds: z.int().min(1).default(86_400),
      lookUpSeconds: z.int().min(0).max(300).default(10),
    })
    .prefault({}),
  reasoning: reasoningRulesSchema,
  budgets: budgetRulesSchema,
  overload: z.strictObject({
    /** For each task. The environment's own limit holds too. */
    mostTurnsInFlight: z.int().min(1),
    /** Shares of that limit. */
    noModelForBrowsingAbove: share,
    noModelAbove: share,
    noModelAfterMs: milliseconds,
    /** A turn that gets no place in a full task within this time is `overloaded`. */
    waitForPlaceMs: milliseconds,
  }),
  guardrails: z.strictObject({
    /** Whether Bedrock Guardrails also screens the text that goes to a model. */
    bedrock: z.boolean(),
    /** Names that an answer may not hold, unless the policy that it cites does. */
    competitors: z.array(z.string().trim().min(2).max(60)).max(500),
  }),
  /** From delivery. Keep it in step with the store's FAQ. */
  returnDays: z.int().min(0).max(365),
  /** Cosine similarity from which a search result is relevant although it shares no words with the question. */
  minSimilarity: share,
  searchIndex: indexVersionSchema,
});

export type Release = z.infer<typeof releaseSchema>;

/** The part of a release that a look-up needs. */
export const lookUpRulesSchema = z
  .object(releaseSchema.shape)
  .pick({ deadlines: true, breakers: true, cache: true, searchIndex: true, minSimilarity: true });
export type LookUpRules = z.infer<typeof lookUpRulesSchema>;
