import * as z from 'zod';
import { ENVIRONMENTS } from '../../lib/environments.ts';
import { fixedTokens } from '../../services/assistant/prompt.ts';
import { MICRO, microUsdOf } from '../../services/models/cost.ts';
import { estimateTokens } from '../../services/models/tokens.ts';
import { shareOfIntent } from '../../services/planning/intent-mix.ts';
import { DAYS_A_MONTH } from '../../services/planning/prices.ts';
import { workloadSchema } from '../../services/planning/workload.ts';
import { INTENTS } from '../../services/protocol/server-frames.ts';
import type { Release } from '../../services/release/release.ts';
import type { Tier } from '../../services/release/tiers.ts';
import { readCases, shipped } from '../eval/read-cases.ts';
import { firstMessageReader } from '../first-message.ts';
import { routeOffline } from '../route/explain-route.ts';

export type Spend = Record<Tier | 'total', number>;

/** Tokens beside a prompt's instructions and tools. */
const BESIDE = { answer: 3000, summarize: 1200 };
const REPLY = { answer: workloadSchema.shape.outputTokens.parse(undefined), summarize: 200 };
/** Model calls for each turn that has any. */
const CALLS = { answer: 1.25, reasoning: 2, summarize: 0.05 };
const EVERY_NTH = 2;

/** Routes the evaluation's questions as a release would, weighted by production's mix of intents. */
export async function spendProjector(messagesPerDay: number): Promise<(release: Release) => Spend> {
  const cases = await readCases(
    shipped('evals/intents.jsonl'),
    z.object({ text: z.string(), intent: z.enum(INTENTS) }),
  );
  const sample = cases.filter((_one, at) => at % EVERY_NTH === 0);
  const read = await firstMessageReader();
  const { intentMix } = (ENVIRONMENTS.prod ?? ENVIRONMENTS.dev).monitoring;
  const questions = sample.map(({ text, intent }) => ({
    message: read(text),
    aMonth:
      (DAYS_A_MONTH * messagesPerDay * shareOfIntent(intentMix, intent)) /
      sample.filter((other) => other.intent === intent).length,
  }));

  return (release) => {
    const spend = { haiku: 0, sonnet: 0, total: 0 };
    const call = (purpose: keyof typeof BESIDE, tier: Tier, times: number): void => {
      const { id, maxTokens } = release.models[tier];
      const fixed = purpose === 'answer' ? fixedTokens(release) : estimateTokens(release.prompts.summarize);
      const inputTokens = fixed + Math.min(release.budgets.promptTokens, BESIDE[purpose]);
      const usd = (times * microUsdOf(id, { inputTokens, outputTokens: Math.min(maxTokens, REPLY[purpose]) })) / MICRO;
      spend[tier] += usd;
      spend.total += usd;
    };
    for (const { message, aMonth } of questions) {
      const { route, tier } = routeOffline(release, message, { waitedMs: 0, load: 0, spent: 0 });
      if (!tier) continue;
      call('answer', tier, aMonth * (route === 'reasoning' ? CALLS.reasoning : CALLS.answer));
      call('summarize', release.tasks.summarize, aMonth * CALLS.summarize);
    }
    const cents = (usd: number): number => Number(usd.toFixed(2));
    return { haiku: cents(spend.haiku), sonnet: cents(spend.sonnet), total: cents(spend.total) };
  };
}
