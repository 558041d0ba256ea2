import { answerTurn } from '../assistant/answer-turn.ts';
import { TurnLostError, type RunningTurn } from '../assistant/running-turn.ts';
import { answerIdsOf } from '../feedback/answer-ids.ts';
import { isProbe } from '../probe/probe-chat.ts';
import type { Dependencies } from './dependencies.ts';
import { withoutEffects } from './detached.ts';
import { sideOf } from './outcome-of.ts';
import { informRollout, reportTurn } from './report-turn.ts';
import { turnEventOf } from './turn-event.ts';

export async function runTurn(turn: RunningTurn, deps: Dependencies): Promise<void> {
  const { record, stages, stream } = turn;
  const answer = await answerTurn(turn, isProbe(record) ? { ...deps, requests: withoutEffects(deps.requests) } : deps);

  // Save, then emit.
  const { done, message, notes, scope, restriction } = answer;
  const side = sideOf(turn, done, answer);
  const answered = { ...record, done, scope, restriction, answerIds: answerIdsOf(message, done, answer.ownText) };
  const [isSaved] = await stages.time('save', () =>
    Promise.all([deps.turns.saveAnswer(answered, notes), turn.models.settled()]),
  );
  if (!isSaved) throw new TurnLostError();
  await stages.time('deliver', () => stream.sendDone(done)).finally(() => reportTurn(turn, done, answer, deps));

  // What no shopper waits for.
  const event = turnEventOf(turn, answered, answer);
  if (event) deps.events.add(event);
  deps.transcripts
    .keep(record, done)
    .catch((error: unknown) => deps.telemetry.logFailure('transcript_failed', error, turn.ids));
  const isModelWell = turn.models.total.calls > 0 && !answer.written.fallback;
  if (isModelWell && notes) deps.summarizer.considerLater(turn, message.memory);
  await informRollout(turn, done, answer, side, deps);
}
