import type { LogFields } from '../../telemetry/catalogue.ts';
import type { Reporter } from '../../telemetry/telemetry.ts';
import { TOOLS } from '../tools/tools.ts';
import { resultsOf, roundsOf, type Ending, type Run, type Step } from './run.ts';

/** Over four times what a model is shown of a result. */
const OVERSIZED_BYTES = 32_000;

/** Measures a reasoning run, and returns any run's fields for the turn's log line. */
export function reportRun(
  telemetry: Reporter,
  { isReasoning }: Run,
  { steps, ending, retries }: { steps: Step[]; ending: Ending; retries: number },
): LogFields {
  const rounds = roundsOf(steps);
  const results = resultsOf(steps);
  const dropped = rounds.reduce((total, round) => total + round.dropped, 0);
  const largest = Math.max(0, ...results.map(({ bytes }) => bytes));
  if (isReasoning) {
    const isAtLimit = dropped > 0 || ending === 'rounds' || rounds.some(({ refusedBy }) => refusedBy === 'request');
    const counts = {
      ReasoningRuns: 1,
      ReasoningRounds: rounds.length,
      ReasoningTimeouts: Number(ending === 'time' || rounds.some(({ failure }) => failure === 'time')),
      ReasoningRetries: retries,
      ReasoningRunaways: Number(isAtLimit),
      ReasoningOversized: Number(largest > OVERSIZED_BYTES),
    };
    telemetry.measure('reasoning', {}, counts);
  }
  return {
    reasoning_end: ending,
    rounds: rounds.map(({ tier, calls, failure }) => {
      // A name that is no tool's is the model's own text.
      const tools = calls.map(({ name }) => (TOOLS.some((tool) => tool.name === name) ? name : 'unknown'));
      return `${tier}: ${failure ?? (tools.join('+') || 'answer')}`;
    }),
    flaw: rounds.find(({ flaw }) => flaw)?.flaw,
    tool_calls: results.length,
    invalid_tool_calls: results.filter(({ problem }) => problem === 'invalid').length,
    dropped_calls: dropped,
    largest_result_bytes: largest,
    retries,
  };
}
