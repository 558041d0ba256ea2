import * as z from 'zod';
import { INTENTS } from '../protocol/server-frames.ts';

export const STRATEGIES = ['direct', 'chain_of_thought', 'chain_of_draft', 'tree_of_thought'] as const;
export type Strategy = (typeof STRATEGIES)[number];

export const REASONING_RUNNERS = ['orchestrator', 'workflow'] as const;

/** Only these look at products, and have no effect on the store. */
export const REASONED_INTENTS = z
  .enum(INTENTS)
  .extract(['comparison', 'product_question', 'product_search', 'recommendation']);

/** Kept at the end of the deadline, to answer from what was found. */
export const RESERVE_MS = 600;
export const LONGEST_DEADLINE_MS = 30_000;
const MOST_ROUNDS = 5;

const upTo = (most: number, usual = most): z.ZodDefault<z.ZodInt> => z.int().min(1).max(most).default(usual);

/** The release's `reasoning`. `rounds` and `toolCalls` bound every turn, and the rest a hard question's. */
export const reasoningRulesSchema = z
  .strictObject({
    /** An intent that is `off` never reasons. The other values no longer differ. */
    strategies: z.partialRecord(REASONED_INTENTS, z.enum([...STRATEGIES, 'off'])).default({
      comparison: 'chain_of_thought',
      product_question: 'chain_of_draft',
      product_search: 'direct',
      recommendation: 'direct',
    }),
    /** From when a task takes the turn. */
    deadlineMs: z
      .int()
      .min(2 * RESERVE_MS)
      .max(LONGEST_DEADLINE_MS)
      .default(20_000),
    rounds: upTo(MOST_ROUNDS),
    toolCalls: upTo(20, 12),
    tokens: upTo(100_000, 40_000),
    usd: z.number().min(0).max(1).default(0.15),
    /** It has no effect. */
    tree: z
      .strictObject({
        branches: upTo(3),
        depth: upTo(3),
        nodes: upTo(40),
        tokens: upTo(10_000),
        usd: z.number().min(0).max(0.02).default(0.02),
      })
      .prefault({}),
  })
  .prefault({});
