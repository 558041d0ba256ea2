import { MICRO } from '../models/cost.ts';
import { estimateTokens } from '../models/tokens.ts';
import type { DoneFrame } from '../protocol/server-frames.ts';
import type { Outcome } from '../rollout/outcome.ts';
import type { Side } from '../rollout/shadow-pairs.ts';
import type { Answer } from '../assistant/complete-answer.ts';
import type { RunningTurn } from '../assistant/running-turn.ts';

/** What a rollout judges an answer by, apart from its times. */
export function outcomeOf({ text, meta }: DoneFrame, { written: { guardrail, fallback } }: Answer): Outcome {
  const isByModel = ['haiku', 'sonnet', 'reasoning', 'cache'].includes(meta.route) && !meta.cancelled;
  return {
    failed: (meta.degraded && fallback !== 'guardrail') || undefined,
    blocked: guardrail && (fallback === 'guardrail' ? 'answer' : 'question'),
    ungrounded: guardrail === 'price' || guardrail === 'date' || guardrail === 'product_id' || undefined,
    escalated: meta.intent === 'escalation' || undefined,
    tokens: isByModel ? estimateTokens(text) : undefined,
  };
}

/** Call it as soon as the text is whole. */
export function sideOf({ takenAt, models }: RunningTurn, done: DoneFrame, answer: Answer): Side {
  return {
    ...outcomeOf(done, answer),
    intent: done.meta.intent,
    route: done.meta.route,
    length: estimateTokens(done.text),
    workMs: Date.now() - takenAt,
    usd: models.total.microUsd / MICRO,
  };
}
