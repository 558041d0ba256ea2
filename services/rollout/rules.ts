import * as z from 'zod';
import { INTENTS } from '../protocol/server-frames.ts';

const HOUR = 3600;
const share = z.number().min(0).max(1);
const chance = z.number().gt(0).max(0.5);
const seconds = z
  .number()
  .min(0)
  .max(30 * 24 * HOUR);

/** Over `limit` rolls back, and so does worse than the stable lane by over `tolerance`. To go on, it must be shown to be less than `margin` worse. */
const harm = (limit: number, margin: number): z.ZodType<Record<'limit' | 'margin' | 'tolerance', number>> =>
  z
    .strictObject({ limit: share.default(limit), margin: share.default(margin), tolerance: share.default(0) })
    .prefault({});

export const HARMS = ['errors', 'slow', 'blocked', 'ungrounded'] as const;
export type Harm = (typeof HARMS)[number];

/** Every threshold of a rollout. docs/rollouts.md says how they are used. */
export const rulesSchema = z.strictObject({
  /** Percentages of shoppers. */
  stages: z
    .array(z.number().gt(0).max(100))
    .max(10)
    .refine(
      (all) => all.at(-1) === 100 && all.every((one, at) => one > (all[at - 1] ?? 0)),
      'must rise, and end at 100',
    )
    .default([1, 10, 50, 100]),
  holdSeconds: seconds.default(24 * HOUR),
  /** A stage that is still undecided after this long pauses. */
  longestSeconds: seconds.default(72 * HOUR),
  judgeEverySeconds: z.number().min(1).max(900).default(300),

  errors: harm(0.01, 0.005),
  /** Of turns with no first words within `firstWordsMs`. A limit of 0.01 is the 99th percentile. */
  slow: harm(0.01, 0.005),
  firstWordsMs: z.int().min(1).default(1500),
  blocked: harm(0.1, 0.03),
  ungrounded: harm(0.05, 0.02),
  /** A turn with no answer after this long is an error. */
  unansweredSeconds: z.number().min(1).max(600).default(60),

  ratingFall: z.number().gt(0).default(0.3),
  escalationsRise: share.default(0.03),
  lengthChange: z.number().gt(0).default(0.3),

  /** That a release no worse than the stable one is rolled back, over all looks, measures and stages. */
  falseRollback: chance.default(0.02),
  /** That a release worse by a whole margin passes a stage. */
  falsePromotion: chance.default(0.05),
  /** No harm counts until it has reached this many. */
  leastShoppers: z.int().min(2).default(5),
  turnsPerShopper: z.int().min(1).max(50).default(20),

  /** A lane that takes longer to answer the controller's ping is dead. */
  pingSeconds: z.number().min(1).max(45).default(30),
  startSeconds: seconds.default(600),

  shadow: z
    .strictObject({
      /** Of the turns. 0 leaves the stage out. */
      share: share.default(0.05),
      /** Empty for all. */
      intents: z.array(z.enum(INTENTS)).default([]),
      holdSeconds: seconds.default(4 * HOUR),
      dailyUsd: z.number().min(0).default(50),
      leastPairs: z.int().min(1).default(1000),
      pairsPerShopper: z.int().min(1).default(3),
      intentAgreement: share.default(0.97),
      lengthTokens: z.number().min(0).default(50),
      /** For ungrounded claims, errors and each kind of guardrail difference. */
      rise: share.default(0.01),
      p99Ratio: z.number().min(1).default(1.2),
      /** A p99 that is longer by no more than this passes, whatever its ratio. */
      p99SlackMs: z.number().min(0).default(50),
    })
    .prefault({}),
});

export type Rules = z.output<typeof rulesSchema>;

export const EXPERIMENT_METRICS = ['add_to_cart', 'click', 'rating'] as const;

export const experimentSchema = z.object({
  metric: z.enum(EXPERIMENT_METRICS),
  /** Of shoppers, who get the candidate. */
  percent: z.number().gt(0).max(50),
  /** Worked out before the start. */
  shoppersPerArm: z.int().min(1).max(450_000),
  alpha: chance,
  leastSeconds: seconds,
  mostSeconds: seconds,
});

export type Experiment = z.infer<typeof experimentSchema>;
