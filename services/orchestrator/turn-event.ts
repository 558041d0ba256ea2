import type { AnsweredTurn } from '../chats/turn-record.ts';
import { aboutTurn, DOUBTS, type Doubt, type FeedbackEvent } from '../feedback/events.ts';
import { MICRO } from '../models/cost.ts';
import type { Answer } from '../assistant/complete-answer.ts';
import type { RunningTurn } from '../assistant/running-turn.ts';

const LOW_CONFIDENCE = 0.6;

/** The turn's analytics event, with its doubts about its own answer. */
export function turnEventOf(
  { release, facts, models }: RunningTurn,
  answered: AnsweredTurn,
  { verdict, message: { label: guess } }: Answer,
): FeedbackEvent | undefined {
  const about = aboutTurn(answered);
  if (!about) return undefined;
  const { intent, route, degraded } = answered.done.meta;
  const has: Record<Doubt, boolean> = {
    unknown_intent:
      intent === 'out_of_scope' || (verdict.by !== 'model' && verdict.confidence < release.minIntentConfidence),
    disagreement:
      (verdict.by === 'model' && intent !== guess.intent) || facts.flaw !== undefined || facts.contradicted === true,
    low_confidence:
      verdict.confidence < LOW_CONFIDENCE || (intent === 'faq' && !degraded && answered.done.sources.length === 0),
  };
  // A refusal by a guardrail, or a curator's own answer, is no doubt of the system's.
  const doubts = route === 'blocked' || route === 'override' ? [] : DOUBTS.filter((doubt) => has[doubt]);
  const figures = {
    confidence: verdict.confidence,
    totalMs: about.at - answered.receivedAt,
    usd: models.total.microUsd / MICRO,
  };
  return { ...about, ...figures, kind: 'turn', doubts, degraded };
}
