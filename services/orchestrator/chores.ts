import { ITEM_FORMAT } from '../aws-clients/dynamodb.ts';
import { Budgets, NO_COUNTERS } from '../budgets/budgets.ts';
import type { TurnRecord } from '../chats/turn-record.ts';
import { guestSubject } from '../identity/subject.ts';
import { choreSchema } from '../precompute/jobs.ts';
import { parseMessage, type Delivery } from '../queue/turn-queue.ts';
import { newRequestId } from '../telemetry/request-id.ts';
import { detached } from './detached.ts';
import { answerTurn } from '../assistant/answer-turn.ts';
import type { Dependencies } from './dependencies.ts';
import { startTurn } from './start-turn.ts';

/** Of the day's budget. The rest is left to shoppers. */
const ONLY_BELOW = 0.5;

/** Answers a question as a guest's first message would be, into the cache. One that fails waits for the job's next run. */
export async function handleChore({ body }: Delivery, deps: Dependencies): Promise<true> {
  const [chore, release] = [parseMessage(choreSchema, body), deps.releases.current];
  const { store, guests } = deps.budgets.store.used(release.budgets);
  if (!chore || release.cache.intents.length === 0 || Math.max(store, guests) >= ONLY_BELOW) return true;

  const alone = detached(deps, { budgets: new Budgets(deps.budgets.store, NO_COUNTERS, () => undefined) });
  alone.cache = { ...alone.cache, set: (key, answer) => deps.cache.set(key, answer, chore.keepSeconds) };
  const turn = startTurn(recordOf(chore.text, deps), alone, {
    release,
    post: () => Promise.resolve(true),
    sentAt: Date.now(),
    load: () => deps.admission.load,
  });
  try {
    const answer = await answerTurn(turn, alone);
    deps.telemetry.log('precomputed', {
      intent: answer.verdict.intent,
      route: answer.written.route,
      fallback: answer.written.fallback,
    });
  } catch (error) {
    deps.telemetry.logFailure('precompute_failed', error);
  }
  turn.stream.abandon();
  return true;
}

function recordOf(text: string, { lane }: Dependencies): TurnRecord {
  const receivedAt = Date.now();
  const ids = {
    subject: guestSubject('precompute'),
    sessionId: 'precompute',
    messageId: 'chore',
    requestId: newRequestId(receivedAt),
  };
  return {
    ...ids,
    format: ITEM_FORMAT,
    text,
    receivedAt,
    lane,
    connectionId: '',
    attempt: 1,
    feedback: {},
    expiresAt: 0,
  };
}
