import type { Intent } from '../protocol/server-frames.ts';
import { REASONED_INTENTS, type Strategy } from '../release/reasoning-rules.ts';
import type { Release } from '../release/release.ts';
import type { Tier } from '../release/tiers.ts';

export interface Situation {
  intent: Intent;
  /** The plain answer is one that a model could add nothing to. */
  isCertain: boolean;
  /** How many series the message names. */
  titles: number;
  complexity: number;
  /** Since the message was queued. */
  waitedMs: number;
  /** The share of this task's turns in flight, from 0 to 1. */
  load: number;
  /** The share of the day's budget that is gone, of the pool that this shopper draws on. */
  spent: number;
}

export interface Decision {
  /** Absent if the plain answerer answers. */
  tier?: Tier;
  reason: string;
  isReasoning?: boolean;
  strategy?: Strategy;
  /** A model would have answered on a quiet day. */
  shed?: 'load' | 'waited';
}

/** These lose their model first, so that questions about orders, returns and policies keep theirs. */
const BROWSING: Intent[] = [
  'greeting',
  'product_search',
  'product_question',
  'recommendation',
  'comparison',
  'out_of_scope',
];

/** Releases of format version 1 route these to `template`, and must still get a model where the plain answer is not certain. */
const ALWAYS_MAY_ASK: Intent[] = ['greeting', 'order_status', 'return_request', 'escalation', 'out_of_scope'];
const MIN_TITLES_TO_REASON = 3;

export function chooseRoute(release: Release, situation: Situation): Decision {
  const { intent, isCertain, spent, titles } = situation;
  const routed = release.routing[intent];
  if (isCertain) return { reason: 'the plain answer is certain' };
  if (routed === 'template' && !ALWAYS_MAY_ASK.includes(intent))
    return { reason: `the release answers ${intent} without a model` };

  const shed = reasonToShed(release, situation);
  if (shed) return { shed, reason: shed === 'load' ? 'the task is under pressure' : 'the turn waited too long' };

  let chosen: Decision =
    routed === 'auto'
      ? byComplexity(release, situation)
      : routed === 'template'
        ? { tier: 'haiku', reason: 'the plain answer is not certain' }
        : { tier: routed, reason: `the release routes ${intent} to ${routed}` };
  if (chosen.tier === 'sonnet' && spent >= release.budgets.haikuOnlyFrom)
    chosen = { tier: 'haiku', reason: "the day's budget is nearly spent" };

  const reasoned = REASONED_INTENTS.safeParse(intent).data;
  const strategy = reasoned && release.reasoning.strategies[reasoned];
  if (!strategy || strategy === 'off' || titles < MIN_TITLES_TO_REASON) return chosen;
  return { ...chosen, isReasoning: true, strategy, reason: `it names ${titles} series; ${chosen.reason}` };
}

export function reasonToShed(
  { overload }: Release,
  { intent, load, waitedMs }: Pick<Situation, 'intent' | 'load' | 'waitedMs'>,
): Decision['shed'] {
  if (waitedMs > overload.noModelAfterMs) return 'waited';
  return load > (BROWSING.includes(intent) ? overload.noModelForBrowsingAbove : overload.noModelAbove)
    ? 'load'
    : undefined;
}

function byComplexity(release: Release, { complexity, waitedMs }: Situation): Decision {
  const { haikuBelow, sonnetAbove, usefulAnswerMs, sonnetNeedsMs } = release.complexity;
  if (complexity < haikuBelow) return { tier: 'haiku', reason: `complexity ${complexity} is under ${haikuBelow}` };
  if (complexity > sonnetAbove) return { tier: 'sonnet', reason: `complexity ${complexity} is over ${sonnetAbove}` };
  const hasTime = usefulAnswerMs - waitedMs >= sonnetNeedsMs;
  return {
    tier: hasTime ? 'sonnet' : 'haiku',
    reason: `complexity ${complexity} is in between, and there is ${hasTime ? '' : 'no '}time for Sonnet`,
  };
}
