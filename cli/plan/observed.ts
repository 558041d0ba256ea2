import { CloudWatchClient, GetMetricDataCommand } from '@aws-sdk/client-cloudwatch';
import type { Environment } from '../../lib/environment-schema.ts';
import { clientOptions } from '../../services/aws-clients/client-options.ts';
import { fixedTokens } from '../../services/assistant/prompt.ts';
import type { Workload } from '../../services/planning/workload.ts';
import type { Release } from '../../services/release/release.ts';
import { environmentDimensions, NAMESPACE } from '../../services/telemetry/catalogue.ts';
import { InputError } from '../../services/validation/input-error.ts';
import type { System } from '../system.ts';

export interface Observed {
  minutes: number;
  workload: Pick<Workload, 'messagesPerDay' | 'peakRps'> & Partial<Workload>;
  inputTokensPerCall: number;
  /** In any one task, at its busiest. */
  mostTurnsInFlight: number;
}

/** A local stack keeps less. */
const MINUTES = { aws: 7 * 1440, local: 360 };
/** The built-in instructions and the tools are some 3,000, and the facts and the history usually fewer than that. */
const BLOATED_TOKENS_PER_CALL = 8000;

const SERIES = {
  turns: ['Turns', 'Sum'],
  calls: ['ModelCalls', 'Sum'],
  sonnet: ['ModelCalls', 'Sum', 'sonnet'],
  input: ['InputTokens', 'Sum'],
  output: ['OutputTokens', 'Sum'],
  busiest: ['TurnsInFlight', 'Maximum'],
} as const;

export async function observe(system: System): Promise<Observed> {
  const client = new CloudWatchClient({ ...clientOptions(30_000), ...system.aws });
  const MetricDataQueries = Object.entries(SERIES).map(([Id, [MetricName, Stat, Tier]]) => {
    const Dimensions = Object.entries({ ...environmentDimensions(system.environment), ...(Tier && { Tier }) }).map(
      ([Name, Value]) => ({ Name, Value }),
    );
    return { Id, MetricStat: { Period: 60, Stat, Metric: { Namespace: NAMESPACE, MetricName, Dimensions } } };
  });
  // Six series of a week's minutes are within one reply's 100,800 points.
  const period = {
    StartTime: new Date(Date.now() - 60_000 * MINUTES[system.local ? 'local' : 'aws']),
    EndTime: new Date(),
  };
  const { MetricDataResults = [] } = await client.send(new GetMetricDataCommand({ MetricDataQueries, ...period }));
  const valuesOf = (id: keyof typeof SERIES): number[] => MetricDataResults.find(({ Id }) => Id === id)?.Values ?? [];
  const sum = (id: keyof typeof SERIES): number => valuesOf(id).reduce((total, value) => total + value, 0);
  if (sum('turns') === 0) throw new InputError('The metrics have no turns to plan from.');

  // Tasks report in every minute, also in one with no turns.
  const minutes = Math.max(valuesOf('busiest').length, valuesOf('turns').length);
  const calls = sum('calls');
  // A turn may make several calls. The workload has a turn's tokens, so that the total stays true.
  const modelTurns = Math.min(calls, sum('turns'));
  const workload = {
    messagesPerDay: Math.ceil((1440 * sum('turns')) / minutes),
    peakRps: Math.max(...valuesOf('turns')) / 60,
    modelShare: modelTurns / sum('turns'),
    ...(sum('output') > 0 && {
      sonnetShare: sum('sonnet') / calls,
      inputTokens: sum('input') / modelTurns,
      outputTokens: sum('output') / modelTurns,
    }),
  };
  return {
    minutes,
    workload,
    inputTokensPerCall: sum('input') / Math.max(1, calls),
    mostTurnsInFlight: Math.max(0, ...valuesOf('busiest')),
  };
}

/** `needed` is the environment as the observed traffic would size it. */
export function wasteIn(
  { workload, inputTokensPerCall, mostTurnsInFlight }: Observed,
  actual: Environment,
  needed: Environment,
  release: Release,
): string[] {
  const idle = (['least', 'leastInEvening'] as const)
    .filter((floor) => actual.tasks[floor] > needed.tasks[floor])
    .map(
      (floor) =>
        `Idle capacity: tasks.${floor} is ${actual.tasks[floor]}, and ${needed.tasks[floor]} would do. The busiest task held ${mostTurnsInFlight} turns of ${actual.tasks.mostTurnsInFlight}.`,
    );
  if (actual.cache.nodeType !== needed.cache.nodeType && actual.messagesPerDay > workload.messagesPerDay)
    idle.push(`Idle capacity: the cache is ${actual.cache.nodeType}, and ${needed.cache.nodeType} would do.`);
  const isBloated = inputTokensPerCall > BLOATED_TOKENS_PER_CALL;
  const bloat =
    `Bloated prompts: a call takes ${Math.round(inputTokensPerCall)} tokens in. The instructions and tools are at most about ` +
    `${fixedTokens(release)} of them. The saved query token-growth-by-intent shows where the rest goes.`;
  return [...idle, ...(isBloated ? [bloat] : [])];
}
