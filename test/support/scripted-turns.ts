import { once } from 'node:events';
import { beforeEach, expect } from 'vitest';
import { END, factsIn } from './scripted-model.ts';
import { shopper } from './shopper.ts';
import { useStack } from './stack.ts';

export const [VINLAND, BERSERK, VAGABOND] = ['B04L3YXRSV', 'B0Y1SHJCSH', 'B09GLX1RCV'];
export const ANSWER = 'All of them are fine books.';
export const SUMMARY = 'The shopper looked at some books.';

export const use = (name, input) => ({ toolUse: { toolUseId: 'same', name, input } });
export const stopsFor = (stopReason) => ({ ...END, stopReason });
export const stall = ({ signal }) => once(signal, 'abort').then(() => []);
export const idsOf = ({ products }) => products.map(({ id }) => id);
export const resultsIn = ({ request }) => request.messages.at(-1).content.flatMap(({ toolResult }) => toolResult ?? []);

/**
 * A stack whose model follows `model.script(round, number)`, which returns the round's pieces. Without any it says ANSWER.
 * `model.rounds` holds the turns' calls, and `model.tasks` the others, such as summaries. The guardrail blocks "forbidden".
 */
export function useScriptedTurns(getOptions = () => ({})) {
  const model = { rounds: [], tasks: [], script: undefined };
  const stack = useStack(async () => ({
    ...(await getOptions()),
    set: [
      'routing.comparison=sonnet',
      'reasoning.deadlineMs=8000',
      'deadlines.firstTokenMs=4000',
      'deadlines.guardrailMs=5000',
      // So that one test's failures do not open a breaker for the next.
      'breakers.sonnet.failures=1000',
      'breakers.haiku.failures=1000',
    ],
    guardrail: (text) => text.includes('forbidden'),
    model: async function* (request, signal) {
      const facts = factsIn(request);
      const call = { request, signal, facts };
      const number = (facts.task ? model.tasks : model.rounds).push(call);
      const pieces = (facts.task ? [SUMMARY] : await model.script?.(call, number)) || [ANSWER];
      yield* pieces.map((piece) => (typeof piece === 'string' ? { text: piece } : piece));
      if (!pieces.at(-1)?.stopReason) yield stopsFor(pieces.some(({ toolUse }) => toolUse) ? 'tool_use' : 'end_turn');
    },
  }));
  beforeEach(() => {
    Object.assign(model, { rounds: [], tasks: [], script: undefined });
    stack.faults.clear();
  });

  /** A new shopper's `done`, with their frames and the turn's log line. */
  async function ask(text, { page, ...who } = {}) {
    const me = await shopper(stack, who);
    const done = await me.ask(text, { page });
    const lineOf = () => stack.lines.find((line) => line.message === 'turn' && line.request_id === done.meta.requestId);
    await expect.poll(lineOf).toBeDefined();
    return { ...done, me, frames: me.frames, log: lineOf() };
  }

  /** Each argument is the pieces of one round. */
  function script(...rounds) {
    Object.assign(model, { rounds: [], script: (_round, number) => rounds[number - 1] });
  }
  return { stack, model, ask, script };
}
