import { findChatModel } from '../models/model-table.ts';
import type { Release } from '../release/release.ts';
import { TIERS, type Tier } from '../release/tiers.ts';
import { HEADROOM, type Workload } from './workload.ts';

export interface Quota {
  name: string;
  needed: number;
  /** A new account's. */
  limit: number;
  isAssumed: boolean;
  /** The peak at which it is used up, with no headroom. */
  runsOutAtRps: number;
}

/** These differ by account. `mangaassist doctor` reads the real ones of the chat models. */
const ASSUMED = { bedrockTpm: 5_000_000, embeddingsRpm: 6000, guardrailRps: 50, fargateVcpus: 6 };
const SOCKET_MINUTES = 10;
const INGRESS_SECONDS = 0.08;
/** `accepted`, a chunk and `done`. */
const POSTS_WITHOUT_A_MODEL = 3;

export function shareOfTier({ modelShare, sonnetShare }: Workload, tier: Tier): number {
  return modelShare * (tier === 'sonnet' ? sonnetShare : 1 - sonnetShare);
}

export function postsPerTurn({ modelShare, postsPerModelTurn }: Workload): number {
  return modelShare * postsPerModelTurn + (1 - modelShare) * POSTS_WITHOUT_A_MODEL;
}

export function socketsAtPeak({ socketsPerMillion, messagesPerDay }: Workload): number {
  return (socketsPerMillion * messagesPerDay) / 1e6;
}

/** Bedrock holds `maxTokens` while a call runs, and then charges its output at the burndown rate. Cache reads are free. */
export function tokensPerMinute(workload: Workload, tier: Tier, { id, maxTokens }: Release['models'][Tier]): number {
  const held = Math.max(maxTokens, workload.outputTokens * (findChatModel(id)?.burndown ?? 10));
  return (
    60 * workload.peakRps * shareOfTier(workload, tier) * ((1 - workload.cachedShare) * workload.inputTokens + held)
  );
}

/** The first to run out comes first. */
export function quotasFor(workload: Workload, release: Release): Quota[] {
  const { peakRps, modelShare, writeUnits } = workload;
  const connects = socketsAtPeak(workload) / (60 * SOCKET_MINUTES);
  const used: [name: string, atPeak: number, limit: number, isAssumed?: true][] = [
    ...TIERS.map((tier): (typeof used)[number] => [
      `Bedrock ${tier} tokens a minute`,
      tokensPerMinute(workload, tier, release.models[tier]),
      ASSUMED.bedrockTpm,
      true,
    ]),
    ['Bedrock embedding requests a minute', 60 * peakRps * modelShare, ASSUMED.embeddingsRpm, true],
    [
      'Bedrock guardrail requests a second',
      release.guardrails.bedrock ? peakRps * modelShare : 0,
      ASSUMED.guardrailRps,
      true,
    ],
    ['API Gateway requests a second, with the posts', peakRps * (1 + postsPerTurn(workload)) + 2 * connects, 10_000],
    ['API Gateway new connections a second', connects, 500],
    ['SQS calls a second, of each kind', peakRps, 9000],
    ['Fargate vCPUs, in the live lane', (peakRps * workload.cpuMs) / 1000, ASSUMED.fargateVcpus, true],
    ['Lambda concurrent runs', peakRps * INGRESS_SECONDS, 1000],
    ['DynamoDB write units a second in one table', peakRps * writeUnits, 40_000],
  ];
  return used
    .filter(([, atPeak]) => atPeak > 0)
    .map(([name, atPeak, limit, isAssumed = false]) => ({
      name,
      needed: Math.ceil(HEADROOM * atPeak),
      limit,
      isAssumed,
      runsOutAtRps: Math.floor((peakRps * limit) / atPeak),
    }))
    .sort((a, b) => a.runsOutAtRps - b.runsOutAtRps);
}
