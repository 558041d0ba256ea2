import type { StoreReader } from '../gather/store-reader.ts';
import { readReply } from '../reply/reply-filter.ts';
import { callTool, problemWith, type ToolResult } from '../tools/call-tool.ts';
import { remember } from '../tools/chat.ts';
import { preferencesIn, resultsOf, roundsOf, type Round, type Run, type Step } from './run.ts';

/** Fewer characters than this, before a call, only lead up to an answer. */
const MIN_ANSWER = 60;
const ONE_OFFER = 'Only one offer can be open, and your first stands. Tell the shopper that this one can follow it.';

/** Calls of one round cannot depend on each other, so they run side by side. Only a note goes first, to bind the others. */
export async function runTools(run: Run, steps: Step[], round: Round, store: StoreReader): Promise<Step> {
  const all = roundsOf(steps).flatMap(({ calls }) => calls);
  const runOne = (call: Round['calls'][number], earlier: ToolResult[]): Promise<ToolResult> => {
    const isRepeat = all.find(({ name, json }) => name === call.name && json === call.json)?.id !== call.id;
    if (isRepeat) return Promise.resolve(problemWith('invalid', 'This was asked already. Use the earlier result.'));
    const context = { ...run.context, ...preferencesIn([...resultsOf(steps), ...earlier]), store };
    return callTool({ name: call.name, input: JSON.parse(call.json) }, context);
  };
  const notes = await Promise.all(
    round.calls.map(async (call) => (call.name === remember.name ? runOne(call, []) : undefined)),
  );
  const noted = notes.filter((result) => result !== undefined);
  const results = (await Promise.all(round.calls.map(async (call, at) => notes[at] ?? runOne(call, noted)))).map(
    (result, at, others) =>
      result.offer && others.findIndex(({ offer }) => offer) < at ? problemWith('failed', ONE_OFFER) : result,
  );

  // The code words an offer and a handoff, and a note needs no words, so none of them needs another call.
  const readsNothing = results.every(({ offer, handoff, preferences }) => offer ?? handoff ?? preferences);
  const endsTurn = readsNothing && hasAnswer([round], results);
  return { is: 'results', results, endsTurn, failed: [...store.failed], hasShownAdult: store.hasShownAdult };
}

/** Whether the shopper would have an answer if the model said no more. */
export function hasAnswer(rounds: Round[], results: ToolResult[], minLength = MIN_ANSWER): boolean {
  const hasEffect = results.some(({ offer, handoff }) => offer ?? handoff);
  return hasEffect || rounds.some(({ text }) => readReply(text).text.length >= minLength);
}
