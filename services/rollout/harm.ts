// Whether a candidate does harm, and whether it is shown not to.
import { isSurelyOver, leastShare, mostShare, shareOf, type Count } from '../statistics/shares.ts';
import { percentText, type Finding } from './findings.ts';
import { HARMS, type Harm, type Rules } from './rules.ts';
import type { Counted, Tallies } from './tally.ts';

const NAMES: Record<Counted, string> = {
  errors: 'errors',
  slow: 'slow first words',
  blocked: 'guardrail blocks',
  ungrounded: 'ungrounded claims',
  escalations: 'escalations',
};

/** The harms that a dependency of both lanes can cause. */
export const OUTAGE_HARMS: Harm[] = ['errors', 'slow'];

export interface Stage {
  rules: Rules;
  percent: number;
  sawOutage?: boolean;
}

export interface Found {
  harm: Harm;
  reason: string;
}

/**
 * For one lane's interval. A rollback is wrong only if an interval has missed its true share, so these add up to less
 * than `falseRollback`. Each stage takes half of what is left, since early ones have the least data, and errors half of that.
 */
export function alphaOf({ rules, percent }: Stage, measure?: Counted): number {
  const ofStage = rules.falseRollback / 2 ** (1 + rules.stages.filter((earlier) => earlier < percent).length);
  return (measure === 'errors' ? ofStage / 2 : ofStage / 2 / (HARMS.length - 1)) / 2;
}

export function isSurelyWorse(measure: Counted, { stable, candidate }: Tallies, stage: Stage): boolean {
  const [ours, theirs] = [candidate.counts[measure], stable.counts[measure]];
  const tolerance = measure === 'escalations' ? 0 : stage.rules[measure].tolerance;
  const exceeds = (share: number): boolean => isOver(measure, ours, share + tolerance, stage);
  // The first test is implied by the second, and is much quicker.
  return exceeds(shareOf(theirs)) && exceeds(mostShare(theirs, alphaOf(stage, measure)));
}

function isOver(measure: Counted, count: Count, limit: number, stage: Stage): boolean {
  return (
    count.hits >= stage.rules.leastShoppers &&
    shareOf(count) > limit &&
    isSurelyOver(count, limit, alphaOf(stage, measure))
  );
}

export function findHarm(tallies: Tallies, stage: Stage): Found | undefined {
  const [{ stable, candidate }, { rules }] = [tallies, stage];
  // Yesterday's shares are no control for today's, so at 100% only the limits apply.
  const isAlone = stage.percent === 100;
  // When a model hangs, busy tasks open their breakers and fail fast, and the candidate's quiet ones keep waiting.
  const excusesSlowness = stage.sawOutage === true || (!isAlone && findOutage(tallies, stage)?.harm === 'errors');
  for (const harm of HARMS) {
    if (harm === 'slow' && excusesSlowness) continue;
    const [ours, theirs, { limit }] = [candidate.counts[harm], stable.counts[harm], rules[harm]];
    // In an outage that has only just begun, few of the stable lane's turns may have ended.
    const isStableWell = theirs.of >= ours.of / 2 && shareOf(theirs) <= limit;
    const isOverLimit = (isAlone || isStableWell) && isOver(harm, ours, limit, stage);
    if (!isOverLimit && (isAlone || !isSurelyWorse(harm, tallies, stage))) continue;
    const how = isOverLimit ? `over the limit of ${percentText(limit)}` : 'significantly worse than the stable lane';
    const shares = `${ours.hits} of ${ours.of} turns (${percentText(shareOf(ours))}), against ${percentText(shareOf(theirs))}`;
    return { harm, reason: `The candidate's ${NAMES[harm]} are ${how}: ${shares}.` };
  }
  return undefined;
}

/** Harm that the stable lane has too. Ask `findHarm` first: the candidate may be worse still. */
export function findOutage({ stable, stableLately }: Tallies, stage: Stage): Found | undefined {
  for (const harm of HARMS) {
    const { limit } = stage.rules[harm];
    const counts = [stable.counts[harm], ...(OUTAGE_HARMS.includes(harm) ? [stableLately.counts[harm]] : [])];
    const over = counts.find((count) => isOver(harm, count, limit, stage));
    if (over) {
      const share = `${percentText(shareOf(over))}, over the limit of ${percentText(limit)}`;
      return { harm, reason: `The stable lane's own ${NAMES[harm]} are at ${share}. The candidate is not to blame.` };
    }
  }
  return undefined;
}

/** The first harm that is not ruled out yet. With no data, none is. */
export function findDoubt({ stable, candidate }: Tallies, { rules, percent }: Stage): string | undefined {
  // A rollout that began at 100% has only the limits to go by.
  const hasControl = percent < 100 || stable.shoppers >= rules.leastShoppers;
  const shoppers = Math.min(hasControl ? stable.shoppers : Infinity, candidate.shoppers);
  if (shoppers < rules.leastShoppers) return `A lane has had only ${shoppers} shoppers.`;
  const alpha = rules.falsePromotion / 2;
  for (const harm of HARMS) {
    const [ours, { limit, margin }] = [candidate.counts[harm], rules[harm]];
    if (shareOf(ours) > limit) return `Its ${NAMES[harm]} are at ${percentText(shareOf(ours))}, over the limit.`;
    const worst = mostShare(ours, alpha) - (hasControl ? leastShare(stable.counts[harm], alpha) : limit);
    if (worst >= margin) {
      return `Its ${NAMES[harm]} could still be worse by ${percentText(worst)} of turns, and the margin is ${percentText(margin)}.`;
    }
  }
  return undefined;
}

export function harmFindings(tallies: Tallies, stage: Stage): Finding[] {
  const { stable, candidate } = tallies;
  return [
    { measure: 'shoppers', unit: 'number', stable: stable.shoppers, candidate: candidate.shoppers },
    {
      measure: 'turns counted',
      unit: 'number',
      stable: stable.counts.errors.of,
      candidate: candidate.counts.errors.of,
    },
    ...HARMS.map((harm) => ({
      ...shareFinding(harm, tallies, stage),
      bound: `at most ${percentText(stage.rules[harm].limit)}`,
    })),
  ];
}

export function shareFinding(measure: Counted, tallies: Tallies, stage: Stage): Finding {
  const [stable, candidate, alpha] = [
    tallies.stable.counts[measure],
    tallies.candidate.counts[measure],
    alphaOf(stage, measure),
  ];
  const rangeOf = (count: Count): [number, number] => [leastShare(count, alpha), mostShare(count, alpha)];
  return {
    measure: NAMES[measure],
    unit: 'share',
    ...(stable.of > 0 && { stable: shareOf(stable), stableRange: rangeOf(stable) }),
    ...(candidate.of > 0 && { candidate: shareOf(candidate), candidateRange: rangeOf(candidate) }),
  };
}
