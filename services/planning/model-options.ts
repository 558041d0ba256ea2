import { MICRO, microUsdOf } from '../models/cost.ts';
import type { Release } from '../release/release.ts';
import type { Tier } from '../release/tiers.ts';
import { DAYS_A_MONTH, HOURS_A_MONTH, type Prices } from './prices.ts';
import { shareOfTier } from './quotas.ts';
import { HEADROOM, type Workload } from './workload.ts';

export interface ModelOption {
  tier: Tier;
  option: 'on-demand' | 'provisioned' | 'reserved' | 'sagemaker';
  /** What is bought for the peak. */
  size: string;
  monthlyUsd: number;
  /** From this many messages a day, at the same peak, it costs less than on demand. Absent if a whole day at the peak is too few. */
  breakEvenMessagesPerDay?: number;
  /** The share of the month that it must be full for that. Over 1, it never is. */
  breakEvenUse?: number;
}

export function onDemandUsd(workload: Workload, tier: Tier, { models }: Release): number {
  const usage = { ...workload, cacheReadTokens: workload.cachedShare * workload.inputTokens };
  const turns = DAYS_A_MONTH * workload.messagesPerDay * shareOfTier(workload, tier);
  return (turns * microUsdOf(models[tier].id, usage)) / MICRO;
}

/** Each fixed option is sized for the peak, and paid for around the clock. */
export function modelOptions(workload: Workload, tier: Tier, release: Release, prices: Prices): ModelOption[] {
  const { peakRps, messagesPerDay, inputTokens, outputTokens, streamSeconds, provisionedUnitTpm, sageMakerStreams } =
    workload;
  const onDemand = onDemandUsd(workload, tier, release);
  if (onDemand === 0) return [];
  const calls = HEADROOM * peakRps * shareOfTier(workload, tier);
  const tpm = 60 * calls * (inputTokens + outputTokens);
  const [units, instances] = [
    Math.ceil(tpm / provisionedUnitTpm),
    Math.ceil((calls * streamSeconds) / sageMakerStreams),
  ];
  const ifAlwaysFull = onDemand * ((HEADROOM * peakRps * 86_400) / messagesPerDay);
  const fixed = (option: ModelOption['option'], size: string, usd: number): ModelOption => ({
    ...{ tier, option, size, monthlyUsd: Math.round(usd) },
    breakEvenMessagesPerDay: HEADROOM * usd > ifAlwaysFull ? undefined : Math.round((messagesPerDay * usd) / onDemand),
    breakEvenUse: Number((usd / ifAlwaysFull).toFixed(2)),
  });
  return [
    { tier, option: 'on-demand', size: '', monthlyUsd: Math.round(onDemand) },
    fixed('provisioned', `${units} model units`, units * prices.provisionedHour * HOURS_A_MONTH),
    fixed('reserved', `${Math.ceil(tpm / 1000)}K tokens a minute`, ifAlwaysFull * prices.reservedOfOnDemand),
    fixed('sagemaker', `${instances} instances`, instances * prices.sageMakerHour * HOURS_A_MONTH),
  ];
}
