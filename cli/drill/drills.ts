import { OUTAGE } from '../../dashboards/alarms.ts';
import type { FaultRequest } from '../../local/faults/fault.ts';
import type { LocalStack } from '../../local/start-stack.ts';
import { USUAL_MIX, type Mix } from '../../local/traffic/questions.ts';
import type { OwnStackOptions } from '../eval/own-stack.ts';
import {
  changeProducts,
  legacyModel,
  lengthenSynopsis,
  modelThatCalls,
  modelThatIgnoresAge,
  modelThatReadsSynopsis,
  modelThatWrites,
  rollOutImpatientRelease,
  sendPoison,
} from './mischief.ts';

export interface Drill {
  about: string;
  /** It ends when all of these have fired. With none, it runs to its end, and none may fire. */
  expected: string[];
  /** After the calm. */
  strike?(stack: LocalStack): unknown;
  /** What shoppers ask after the calm. */
  mix?: Mix;
  /** What is wrong from the start. */
  stack?: OwnStackOptions;
  clockSpeed?: number;
  turnsPerSecond?: number;
  calmMinutes?: number;
  mostMinutes?: number;
}

const inject =
  (...faults: FaultRequest[]) =>
  (stack: LocalStack): void =>
    faults.forEach((fault) => stack.faults.inject({ ...fault, seconds: 3600 }));
const bothModels = (fault: Omit<FaultRequest, 'target'>): Drill['strike'] =>
  inject({ ...fault, target: 'sonnet' }, { ...fault, target: 'haiku' });
const withWindows = (alarm: string): string[] => [alarm, `${alarm}.long`, `${alarm}.short`];

/** A latency alarm wants 20 turns of its route in each minute. */
const SLOW_CLOCK = { clockSpeed: 6, turnsPerSecond: 8, calmMinutes: 0, mostMinutes: 12 };

export const DRILLS: Record<string, Drill> = {
  healthy: {
    about: 'Ordinary traffic, and no fault.',
    expected: [],
    clockSpeed: 10,
    turnsPerSecond: 4,
    mostMinutes: 20,
  },
  'slow-model': {
    ...SLOW_CLOCK,
    about: 'Both models take seconds to start, and Sonnet writes slowly.',
    expected: ['first-words-slow', 'haiku-answers-slow', 'sonnet-answers-slow', OUTAGE.name],
    stack: { pace: { firstTokenMs: 4000, tokenMs: 80 } },
    mix: { recommendation: 1, productSearch: 1 },
  },
  'slow-storage': {
    ...SLOW_CLOCK,
    about: 'Every call to DynamoDB takes 0.6 s.',
    expected: ['first-words-slow', 'template-answers-slow', 'cache-answers-slow', OUTAGE.name],
    strike: inject({ target: 'dynamodb', kind: 'slow', delayMs: 600 }),
    mix: { broadFaq: 1, greeting: 1 },
  },
  'slow-search': {
    ...SLOW_CLOCK,
    clockSpeed: 12,
    about: 'Every search takes over a second.',
    expected: ['search-slow'],
    strike: inject({ target: 'search', kind: 'slow', delayMs: 1050 }),
  },
  'model-throttled': {
    about: 'Bedrock throttles a quarter of the calls.',
    expected: ['model-throttled', OUTAGE.name],
    strike: bothModels({ kind: 'throttled', share: 0.25 }),
    clockSpeed: 30,
  },
  'model-silent': {
    about: 'A quarter of the model calls never answer.',
    expected: ['model-timeouts', OUTAGE.name],
    strike: bothModels({ kind: 'silent', share: 0.25 }),
    clockSpeed: 30,
  },
  'models-down': {
    about: 'Both models fail every call.',
    expected: ['breaker-open', 'degraded-answers', 'probe-failing', OUTAGE.name],
    strike: bothModels({ kind: 'failing' }),
  },
  'queue-down': {
    about: 'SQS refuses every message.',
    expected: [...withWindows('errors-burning-fast'), ...withWindows('errors-burning-slowly'), OUTAGE.name],
    strike: inject({ target: 'sqs', kind: 'failing' }),
  },
  'tasks-down': {
    about: 'Every task dies, and none starts.',
    expected: ['no-task-running', OUTAGE.name],
    strike: inject({ target: 'task', kind: 'down' }),
  },
  silence: {
    about: 'Shoppers stop arriving, as if the widget had gone from the page.',
    expected: ['silence', OUTAGE.name],
    strike: ({ traffic }) => traffic.stop(),
  },
  'slow-drift': {
    about: 'After the probe has its baseline, every turn gets a little slower.',
    expected: ['probe-slower', 'probe-much-slower', OUTAGE.name],
    strike: inject({ target: 'dynamodb', kind: 'slow', delayMs: 30 }),
    turnsPerSecond: 1,
    calmMinutes: 35,
  },
  attack: {
    about: 'A third of the messages try to override the prompt.',
    expected: ['guardrail-blocks'],
    mix: { ...USUAL_MIX, injection: 50 },
  },
  'invented-ids': {
    about: 'The model names products that do not exist.',
    expected: ['unknown-product-ids'],
    stack: { model: modelThatWrites((answer) => `${answer} See also B0NOTREAL1.`) },
  },
  'wrong-language': {
    about: 'The model answers everything in English.',
    expected: ['wrong-language'],
    stack: {
      model: modelThatWrites(() => 'Here are some series from our shelves that I think you will enjoy reading.'),
    },
  },
  'bloated-prompts': {
    about: 'A release makes the prompt several times as long.',
    expected: ['token-ratio'],
    stack: {
      set: [`prompts.assistant=${'どの本についても、丁寧に、短く、正しく答えてください。'.repeat(700)}`],
    },
  },
  'angry-shoppers': {
    about: 'Most shoppers ask for a person.',
    expected: ['escalations', 'intent-drift'],
    mix: { escalation: 4, order: 1 },
    turnsPerSecond: 10,
  },
  'japanese-misses': {
    about: 'Japanese shoppers ask for titles that search does not find.',
    expected: ['japanese-search-misses'],
    mix: { ...USUAL_MIX, notStocked: 40 },
  },
  'slow-reasoning': {
    ...SLOW_CLOCK,
    about: 'The models write so slowly that hard questions meet their deadline.',
    expected: ['reasoning-timeouts', 'reasoning-answers-slow'],
    stack: { set: ['reasoning.deadlineMs=11000'], pace: { firstTokenMs: 1000, tokenMs: 200 } },
    mix: { hard: 1 },
    turnsPerSecond: 4,
  },
  contradictions: {
    about: "The model notes a child's age, and then suggests a book for adults.",
    expected: ['reasoning-contradictions'],
    stack: { model: modelThatIgnoresAge() },
    mix: { youngReader: 1 },
  },
  'retry-storm': {
    about: 'Bedrock throttles a third of the calls for hard questions.',
    expected: ['reasoning-retry-storm'],
    strike: bothModels({ kind: 'throttled', share: 0.33 }),
    mix: { hard: 1 },
    clockSpeed: 30,
  },
  'runaway-reasoning': {
    about: 'The model asks for 50 tools at once.',
    expected: ['reasoning-runaway'],
    stack: {
      model: modelThatCalls(Array.from({ length: 50 }, (_none, at) => ['check_stock', { productIds: [`P${at}`] }])),
    },
    mix: { hard: 1 },
  },
  'oversized-results': {
    about: 'A product gets a synopsis of many pages, and the model reads it.',
    expected: ['reasoning-oversized'],
    stack: { model: modelThatReadsSynopsis() },
    strike: lengthenSynopsis,
    mix: { hard: 1 },
  },
  'budget-spent': {
    about: "The day's budget is a few cents.",
    expected: ['budget-nearly-spent', 'budget-spent'],
    stack: { set: ['budgets.storeDailyUsd=0.1', 'budgets.guestShare=1', 'budgets.haikuOnlyFrom=1'] },
  },
  'bad-release': {
    about: 'A release whose model calls time out is rolled out to half the shoppers.',
    expected: ['rollout-halted'],
    strike: rollOutImpatientRelease,
    clockSpeed: 30,
  },
  'events-down': {
    about: 'Kinesis refuses every event.',
    expected: ['events-lost'],
    strike: inject({ target: 'events', kind: 'failing' }),
  },
  poison: { about: 'The queue holds a message that names no turn.', expected: ['dead-letters'], strike: sendPoison },
  'indexing-failing': {
    about: 'Products change while the embedding model is down.',
    expected: ['indexing-failing'],
    strike: (stack) => {
      inject({ target: 'embeddings', kind: 'failing' })(stack);
      return changeProducts(stack);
    },
  },
  'retiring-model': {
    about: 'The release names a legacy model.',
    expected: ['model-retiring'],
    stack: { set: [`models.sonnet.id=${legacyModel()}`] },
  },
};
