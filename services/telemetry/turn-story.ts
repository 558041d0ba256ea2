import type { Fallback, LogEvent, Stage } from './catalogue.ts';
import type { LogLine } from './log-line.ts';

export type Part = 'door' | 'queue' | 'storage' | 'retrieval' | 'model' | 'guardrail' | 'budget' | 'delivery';

export interface Finding {
  part: Part;
  what: string;
}

/** What the logs say about one request. */
export interface TurnStory {
  requestId: string;
  /** The part that went wrong first, or `ok`. */
  verdict: Part | 'ok';
  findings: Finding[];
  stages: Stage[];
  /** Its decisions. Absent until it is answered. */
  turn?: LogLine;
}

export type Objectives = Record<'firstWords' | 'answer' | 'sonnetAnswer', number>;

const PART_OF_STEP: Record<string, Part> = {
  admit: 'door',
  store: 'door',
  enqueue: 'door',
  queue: 'queue',
  search: 'retrieval',
  embeddings: 'retrieval',
  cache: 'retrieval',
  model: 'model',
  reasoning: 'model',
  guardrail: 'guardrail',
  deliver: 'delivery',
};
const partOf = (step = ''): Part => PART_OF_STEP[step.split(' ')[0] ?? ''] ?? 'storage';

const FAILURES: Partial<Record<LogEvent, (line: LogLine) => Finding>> = {
  request_failed: ({ stages, error }) => ({
    part: 'door',
    what: `The ${stages?.find(({ failed }) => failed)?.name ?? 'first'} step failed: ${error}`,
  }),
  branch_failed: ({ branch, error }) => ({ part: partOf(branch), what: `It went on without ${branch}: ${error}` }),
  model_failed: ({ model, purpose, error_code, error }) => ({
    part: 'model',
    what: `The call to ${model} to ${purpose} failed (${error_code}): ${error}`,
  }),
  reasoning_failed: ({ error }) => ({ part: 'model', what: `The reasoning could not go on: ${error}` }),
  budget_failed: ({ error }) => ({ part: 'storage', what: `The budget could not be read: ${error}` }),
  post_failed: ({ error }) => ({ part: 'delivery', what: `A frame could not be posted: ${error}` }),
  turn_failed: ({ error }) => ({ part: 'storage', what: `An attempt failed: ${error}` }),
  refused: ({ error_code }) => ({ part: 'queue', what: `The shopper got the error "${error_code}".` }),
  dead_letter: () => ({ part: 'queue', what: 'It was set aside in the dead-letter queue.' }),
};

/** Those that no other line explains. */
const FALLBACKS: Partial<Record<Fallback, (turn: LogLine) => Finding>> = {
  breaker: () => ({ part: 'model', what: "A model's breaker was open, so it was not called." }),
  budget: ({ budget }) => ({
    part: 'budget',
    what: budget ? `The ${budget} budget was spent.` : 'A budget was nearly spent, or could not be read.',
  }),
  unusable: ({ flaw, reasoning_end }) => ({
    part: 'model',
    what: `A model's answer was set aside: ${flaw ?? reasoning_end}.`,
  }),
  limit: ({ reasoning_end: end }) => ({
    part: 'model',
    what: `The model met the turn's limit on ${end === 'answered' ? 'time' : end}.`,
  }),
  cut_off: () => ({
    part: 'model',
    what: "The answer reached the tier's `maxTokens`, and ends at its last whole sentence.",
  }),
  load: () => ({ part: 'queue', what: 'The task was too full to call a model.' }),
  waited: ({ queue_ms }) => ({ part: 'queue', what: `After ${queue_ms} ms in the queue, no model was called.` }),
};

/** How many times its objective a turn took. Over 1 is slow. */
export function slowness(
  { first_words_ms = 0, total_ms = 0, route, strategy }: LogLine,
  objectives: Objectives,
): number {
  if (strategy) return total_ms / objectives.sonnetAnswer;
  const whole = route === 'sonnet' ? objectives.sonnetAnswer : objectives.answer;
  return Math.max(first_words_ms / objectives.firstWords, total_ms / whole);
}

export function storyOf(requestId: string, allLines: LogLine[], objectives: Objectives): TurnStory {
  const lines = allLines.toSorted((a, b) => a.timestamp.localeCompare(b.timestamp));
  const turn = lines.findLast(({ message }) => message === 'turn');
  const stages = lines.flatMap((line) => line.stages ?? []).sort((a, b) => a.at - b.at);
  const all = lines.flatMap((line) => FAILURES[line.message as LogEvent]?.(line) ?? []);
  if (turn) all.push(...findingsOf(turn), ...(slowness(turn, objectives) > 1 ? [slowestPart(stages)] : []));
  else if (all.length === 0) all.push({ part: 'queue', what: 'It was accepted, and no task has answered it yet.' });
  const findings = all.filter(({ what }, at) => all.findIndex((other) => other.what === what) === at);
  return { requestId, verdict: findings[0]?.part ?? 'ok', findings, stages, turn };
}

function findingsOf(turn: LogLine): Finding[] {
  const { fallback, guardrail, route, top_chunk_id, source_ids = [] } = turn;
  const isQuoted = route === 'template';
  const blocked = guardrail === 'injection' || guardrail === 'bedrock' ? 'the question' : "the model's answer";
  const findings: (Finding | false | undefined)[] = [
    fallback && FALLBACKS[fallback]?.(turn),
    guardrail && { part: 'guardrail', what: `The rule "${guardrail}" blocked ${blocked}.` },
    turn.search_missed && {
      part: 'retrieval',
      what: top_chunk_id ? `Nothing fitted. The nearest was ${top_chunk_id}.` : 'Search found nothing.',
    },
    turn.wrong_language && {
      part: isQuoted ? 'retrieval' : 'model',
      what: `The answer is not in the shopper's language. It ${isQuoted ? `quotes ${source_ids.join(', ') || "the store's data"}` : 'was written by a model'}.`,
    },
    turn.delivered === false && {
      part: 'delivery',
      what: 'The answer is stored, but did not reach the socket. The shopper gets it on their return.',
    },
  ];
  return findings.filter((finding) => typeof finding === 'object');
}

function slowestPart(stages: Stage[]): Finding {
  const busy = (part: Part): number => {
    let [total, until] = [0, 0];
    // Steps that overlap count once.
    for (const { at, ms } of stages.filter(({ name }) => partOf(name) === part)) {
      total += Math.max(0, at + ms - Math.max(at, until));
      until = Math.max(until, at + ms);
    }
    return total;
  };
  const [part = 'queue'] = [...new Set(stages.map(({ name }) => partOf(name)))].sort((a, b) => busy(b) - busy(a));
  return { part, what: `It missed its latency objective, and spent ${busy(part)} ms here.` };
}
