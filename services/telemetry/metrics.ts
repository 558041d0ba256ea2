import { DEPENDENCIES } from '../breakers/dependencies.ts';
import { BUDGETS } from '../budgets/budget-rules.ts';
import { GUARDRAIL_RULES } from '../guardrails/rules.ts';
import { ERROR_CODES, INTENTS, LANGUAGES, ROUTES } from '../protocol/server-frames.ts';
import { TIERS } from '../release/tiers.ts';
import { LANES } from '../rollout/lanes.ts';

export const NAMESPACE = 'MangaAssist';
export const SERVICE = 'mangaassist';

export const BRANCHES = ['memory', 'search', 'embeddings', 'catalog', 'profile', 'cache', 'guardrail'] as const;
export type Branch = (typeof BRANCHES)[number];

/** Why a shopper got less than the release meant them to. */
export const FALLBACKS = [
  'model_failed',
  'breaker',
  'budget',
  'unusable',
  'guardrail',
  'load',
  'waited',
  'limit',
  'cut_off',
] as const;
export type Fallback = (typeof FALLBACKS)[number];

/** Every value that a dimension can take. None is open-ended: each value is a metric that is paid for. */
export const DIMENSIONS = {
  Route: ROUTES,
  Intent: INTENTS,
  Language: LANGUAGES,
  Tier: TIERS,
  Branch: BRANCHES,
  Code: ERROR_CODES,
  Dependency: DEPENDENCIES,
  Budget: BUDGETS,
  Fallback: FALLBACKS,
  Rule: GUARDRAIL_RULES,
  Lane: LANES,
} as const;

export type Unit = 'Count' | 'Milliseconds' | 'Percent' | 'None';

interface MetricGroup {
  by: readonly (keyof typeof DIMENSIONS)[];
  metrics: Record<string, { unit: Unit; meaning: string }>;
}

/** A group is emitted as one line. Each metric exists for the environment, and by each of `by` on its own. */
export const METRIC_GROUPS = {
  turn: {
    by: ['Route', 'Lane'],
    metrics: {
      Turns: { unit: 'Count', meaning: 'Turns answered' },
      DegradedTurns: { unit: 'Count', meaning: 'Turns answered without something that they needed' },
      QueueWait: { unit: 'Milliseconds', meaning: 'From arrival until a task took the turn' },
      FirstWordsLatency: { unit: 'Milliseconds', meaning: 'From arrival until the first words were posted' },
      AnswerLatency: { unit: 'Milliseconds', meaning: 'From arrival until `done` was posted' },
      SocketPosts: { unit: 'Count', meaning: 'Frames that the orchestrator posted for a turn' },
    },
  },
  door: {
    by: [],
    metrics: { Messages: { unit: 'Count', meaning: "Shoppers' messages accepted, without resends and the probe's" } },
  },
  feedback: {
    by: [],
    metrics: {
      ThumbsUp: { unit: 'Count', meaning: 'Thumbs up given' },
      ThumbsDown: { unit: 'Count', meaning: 'Thumbs down given' },
    },
  },
  events: {
    by: [],
    metrics: {
      Signals: { unit: 'Count', meaning: 'Signals that the aggregator read, with repeats' },
      EventsLost: { unit: 'Count', meaning: 'Events that Kinesis never took, or that could not be read' },
      AnswersEvicted: { unit: 'Count', meaning: 'Answers whose score took them out of the cache' },
      ReviewQueue: { unit: 'Count', meaning: 'Items that wait for a curator, whenever one is added' },
    },
  },
  answer: {
    by: ['Language'],
    metrics: {
      Answers: { unit: 'Count', meaning: "Turns with an answer, by the shopper's language" },
      WrongLanguage: { unit: 'Count', meaning: 'Of those, the ones written in the other language' },
      Searches: { unit: 'Count', meaning: 'Turns that looked for products or a policy' },
      SearchMisses: { unit: 'Count', meaning: 'Of those, the ones that found none' },
    },
  },
  search: {
    by: [],
    metrics: {
      SearchLatency: { unit: 'Milliseconds', meaning: "A turn's slowest search, with its embedding and its rows" },
    },
  },
  probe: {
    by: [],
    metrics: {
      ProbeFailures: { unit: 'Count', meaning: "The probe's questions that got no answer, or a degraded or wrong one" },
      ProbeSlowerBy: { unit: 'Percent', meaning: 'Against its baseline, or 0 if that is not significant' },
    },
  },
  question: {
    by: ['Intent', 'Language'],
    metrics: { Questions: { unit: 'Count', meaning: 'Turns by what was asked' } },
  },
  model: {
    by: ['Tier'],
    metrics: {
      ModelCalls: { unit: 'Count', meaning: 'Calls to a model, retries and internal tasks included' },
      ModelFailures: { unit: 'Count', meaning: 'Calls that failed, stalled or ended early' },
      ModelThrottles: { unit: 'Count', meaning: 'Calls that Bedrock throttled' },
      ModelTimeouts: { unit: 'Count', meaning: 'Calls that passed a deadline' },
      ModelFirstToken: { unit: 'Milliseconds', meaning: 'From the call until its first token' },
      ModelLatency: { unit: 'Milliseconds', meaning: 'From the call until its end' },
      InputTokens: { unit: 'Count', meaning: 'Tokens sent, as reported, or as estimated for a broken call' },
      OutputTokens: { unit: 'Count', meaning: 'Tokens received, likewise' },
      Cost: { unit: 'None', meaning: 'US dollars for those tokens' },
    },
  },
  reasoning: {
    by: [],
    metrics: {
      ReasoningRuns: { unit: 'Count', meaning: 'Turns that took the reasoning route' },
      ReasoningRounds: { unit: 'Count', meaning: 'Model rounds of a run' },
      ReasoningTimeouts: { unit: 'Count', meaning: 'Runs that ran out of time, or had a round cut off' },
      ReasoningRetries: { unit: 'Count', meaning: 'Model calls and workflow steps that a run tried again' },
      ReasoningRunaways: { unit: 'Count', meaning: 'Runs that met a limit on calls, rounds, tokens or cost' },
      ReasoningOversized: { unit: 'Count', meaning: 'Runs with a tool result of over 32 KB, which was shortened' },
      ConsistencyChecks: { unit: 'Count', meaning: "A model's answers that named books for a young reader" },
      Contradictions: { unit: 'Count', meaning: 'Of those, the ones that brought up a book rated above that age' },
    },
  },
  breaker: {
    by: ['Dependency'],
    metrics: { BreakerOpen: { unit: 'Count', meaning: "1 while a task's breaker is open, sampled every 10 s" } },
  },
  fallback: {
    by: ['Fallback'],
    metrics: { Fallbacks: { unit: 'Count', meaning: 'Turns answered by a lower rung than the release chose' } },
  },
  refusal: {
    by: ['Budget'],
    metrics: { BudgetRefusals: { unit: 'Count', meaning: 'Model calls not made because a budget was spent' } },
  },
  guardrail: {
    by: ['Rule', 'Lane'],
    metrics: {
      GuardrailBlocks: { unit: 'Count', meaning: "Turns whose question or whose model's answer was blocked" },
    },
  },
  queue: {
    by: [],
    metrics: { DeadLetters: { unit: 'Count', meaning: 'Messages that a task set aside' } },
  },
  gather: {
    by: ['Branch'],
    metrics: { BranchFailures: { unit: 'Count', meaning: 'Look-ups that failed or passed their deadline' } },
  },
  errors: {
    by: ['Code'],
    metrics: { ErrorFrames: { unit: 'Count', meaning: '`error` frames sent to shoppers' } },
  },
  load: {
    by: ['Lane'],
    metrics: { TurnsInFlight: { unit: 'Count', meaning: 'Turns that one task holds, sampled every 10 s' } },
  },
  rollout: {
    by: [],
    metrics: {
      CandidateShare: { unit: 'Percent', meaning: 'Of shoppers, who get a candidate' },
      RolloutsHalted: { unit: 'Count', meaning: 'Rollouts and experiments that the controller rolled back or paused' },
    },
  },
  arm: {
    by: ['Lane'],
    metrics: {
      StageErrors: { unit: 'Percent', meaning: "Of the stage's turns so far: failed, degraded or never answered" },
    },
  },
  task: {
    by: [],
    metrics: {
      LiveTasks: { unit: 'Count', meaning: '1 from each task of the live lane, every 10 s' },
      BudgetUsed: { unit: 'Percent', meaning: "Of the store's dollars for the day in Japan" },
      SpentToday: { unit: 'None', meaning: "US dollars of that day's budget that are spent or leased" },
      GuestBudgetUsed: { unit: 'Percent', meaning: "Of the guests' share of them" },
    },
  },
  indexing: {
    by: [],
    metrics: {
      DocumentsIndexed: { unit: 'Count', meaning: 'Products and FAQs brought up to date in the search index' },
      IndexingFailures: { unit: 'Count', meaning: 'Changes handed back to the stream to be tried again' },
    },
  },
  lifecycle: {
    by: [],
    metrics: { RetiringModels: { unit: 'Count', meaning: 'Models in use that are not active, checked twice a day' } },
  },
} as const satisfies Record<string, MetricGroup>;

export type GroupName = keyof typeof METRIC_GROUPS;
export type MetricName<Group extends GroupName> = keyof (typeof METRIC_GROUPS)[Group]['metrics'] & string;
export type DimensionValues<Group extends GroupName> = {
  [Name in (typeof METRIC_GROUPS)[Group]['by'][number]]: (typeof DIMENSIONS)[Name][number];
};

export function environmentDimensions(environment: string): Record<string, string> {
  return { service: SERVICE, Environment: environment };
}

export function unitOf(group: GroupName, metric: string): Unit {
  const { metrics }: MetricGroup = METRIC_GROUPS[group];
  const declared = metrics[metric];
  if (!declared) throw new Error(`${metric} is not a metric of the group ${group}.`);
  return declared.unit;
}
