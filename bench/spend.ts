import { readConversations } from '../cli/eval/golden/conversations.ts';
import { play } from '../cli/eval/golden/play.ts';
import { shipped } from '../cli/eval/read-cases.ts';
import { groupedBy } from '../cli/report.ts';
import { ENVIRONMENTS } from '../lib/environments.ts';
import { MICRO, microUsdOf } from '../services/models/cost.ts';
import { shareOfIntent } from '../services/planning/intent-mix.ts';
import { workloadSchema } from '../services/planning/workload.ts';
import type { Intent } from '../services/protocol/server-frames.ts';
import { readReleaseFile } from '../services/release/release-file.ts';
import type { Result } from './rig.ts';

const ALWAYS_A_MODEL = { haiku: 0.7, sonnet: 0.3 };

/**
 * The golden conversations, weighted by production's mix of intents. Hardly any is asked twice, so the cache earns
 * next to nothing here. On both sides a call is priced at the usual turn's tokens, even one that only judges consent.
 */
export async function benchSpend(assembly: string): Promise<Result[]> {
  const { models } = readReleaseFile(shipped('releases/default.json'));
  const usual = workloadSchema.parse({ messagesPerDay: 1, peakRps: 1 });
  const [haiku, sonnet] = [models.haiku, models.sonnet].map(({ id }) => microUsdOf(id, usual) / MICRO) as [
    number,
    number,
  ];
  const { played } = await play((await readConversations(shipped('evals/golden'))).conversations, {
    assembly,
    redisServer: true,
  });
  const calls = { haiku: 0, sonnet: 0 };
  for (const [intent, turns] of groupedBy(played, ({ turn }) => turn.intent)) {
    const weight = shareOfIntent(ENVIRONMENTS.dev.monitoring.intentMix, intent as Intent) / turns.length;
    for (const { name } of turns.flatMap(({ log }) => log.stages ?? [])) {
      if (name.startsWith('model ')) calls[name.includes('sonnet') ? 'sonnet' : 'haiku'] += weight;
    }
  }
  const [ours, theirs] = [calls, ALWAYS_A_MODEL].map((mix) => 1000 * (mix.haiku * haiku + mix.sonnet * sonnet)) as [
    number,
    number,
  ];
  const from = `$${ours.toFixed(2)} ÷ $${theirs.toFixed(2)} for 1,000 turns, with ${Math.round(1000 * calls.haiku)} calls to Haiku and ${Math.round(1000 * calls.sonnet)} to Sonnet`;
  return [{ measure: 'model spend ÷ a model for every turn', value: ours / theirs, most: 0.5, from }];
}
