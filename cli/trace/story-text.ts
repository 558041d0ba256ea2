import type { Stage } from '../../services/telemetry/catalogue.ts';
import type { LogLine } from '../../services/telemetry/log-line.ts';
import type { TurnStory } from '../../services/telemetry/turn-story.ts';

const BAR_WIDTH = 40;

export function storyText({ requestId, findings, stages, turn }: TurnStory): string {
  const verdict = findings.map(({ part, what }) => `${part.toUpperCase()}: ${what}`);
  const decisions = Object.entries({ Request: requestId, ...(turn && decisionsOf(turn)) });
  return [
    decisions.filter(([, text]) => text).map(([label, text]) => label.padEnd(11) + text),
    waterfall(stages),
    verdict.length > 0 ? verdict : ['OK: nothing went wrong in retrieval, the model, the guardrails or delivery.'],
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function decisionsOf(turn: LogLine): Record<string, string | undefined> {
  const notes = [
    turn.degraded && 'degraded',
    turn.cancelled && 'cancelled',
    turn.fallback && `fallback: ${turn.fallback}`,
  ];
  return {
    Turn: `${turn.turn_id} of chat ${turn.session_id}, shopper ${turn.customer_id_hash}, at ${turn.timestamp}`,
    Release: turn.release && `${turn.release}, in the ${turn.lane} lane`,
    Intent: `${turn.intent} (${turn.confidence}, by ${turn.intent_by}), in ${turn.language}`,
    Route: [turn.route, turn.model, `attempt ${turn.attempt}`, ...notes].filter(Boolean).join(', '),
    Reasoning:
      turn.strategy &&
      `ended ${turn.reasoning_end}; retries ${turn.retries}, dropped ${turn.dropped_calls}, largest result ${turn.largest_result_bytes} bytes`,
    Rounds: turn.rounds?.join(' → '),
    Retrieved: turn.chunks?.map(({ id, score }) => `${id} (${score})`).join(', '),
    Shown: [...(turn.product_ids ?? []), ...(turn.source_ids ?? [])].join(', '),
    Tokens: turn.model_calls
      ? `${turn.input_tokens} in, ${turn.output_tokens} out, $${turn.cost_usd}; model calls: ${turn.model_calls}`
      : undefined,
    Time: `first words after ${turn.first_words_ms ?? '–'} ms, whole after ${turn.total_ms} ms`,
  };
}

function waterfall(stages: Stage[]): string[] {
  const scale = (BAR_WIDTH - 1) / Math.max(1, ...stages.map(({ at, ms }) => at + ms));
  const nameWidth = Math.max(0, ...stages.map(({ name }) => name.length));
  return stages.map(({ name, at, ms, failed }) => {
    const bar = ' '.repeat(Math.floor(at * scale)) + '█'.repeat(Math.max(1, Math.round(ms * scale)));
    return `${name.padEnd(nameWidth)} │${bar.padEnd(BAR_WIDTH)}│${String(ms).padStart(6)} ms${failed ? '  FAILED' : ''}`;
  });
}
