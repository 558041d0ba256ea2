import { setTimeout as sleep } from 'node:timers/promises';
import { logIdsOf, type TurnRecord } from '../chats/turn-record.ts';
import { errorFrame } from '../protocol/server-frames.ts';
import { parseQueuedTurn, type Delivery, type QueuedTurn } from '../queue/turn-queue.ts';
import { runTurn } from './run-turn.ts';
import { TurnLostError } from '../assistant/running-turn.ts';
import type { Dependencies } from './dependencies.ts';
import { startTurn } from './start-turn.ts';

/** A turn that fails is tried again here. Handing it back would also count against the turns behind it in its chat. */
const PAUSES_MS = [200, 1000, 3000];

const REFUSALS = {
  overloaded: 'The store is very busy. Send the message again in a moment.',
  unavailable: 'The message could not be answered. Send it again.',
};

/** Resolves to whether the message is dealt with. If not, it is delivered again. */
export async function handleDelivery(delivery: Delivery, deps: Dependencies, mostDeliveries: number): Promise<boolean> {
  const queued = parseQueuedTurn(delivery.body);
  try {
    // One that keeps coming back may be what kills the tasks.
    if (!queued || delivery.count > mostDeliveries) await giveUp(delivery, queued, deps);
    else if (!(await admitAndAnswer(delivery, queued, deps))) await giveUp(delivery, queued, deps);
    return true;
  } catch (error) {
    deps.telemetry.logFailure('turn_failed', error, logIdsOf(queued));
    return false;
  }
}

/** Resolves to false if every try failed. */
async function admitAndAnswer({ sentAt }: Delivery, queued: QueuedTurn, deps: Dependencies): Promise<boolean> {
  if (!(await deps.admission.enter(deps.releases.current.overload.waitForPlaceMs))) {
    await refuse(queued, 'overloaded', deps);
    return true;
  }
  let text = '';
  try {
    for (const pauseMs of [0, ...PAUSES_MS]) {
      if (pauseMs > 0) await sleep(pauseMs);
      try {
        await answer(queued, sentAt, deps, (record) => (text = record.text));
        return true;
      } catch (error) {
        if (error instanceof TurnLostError) throw error;
        deps.telemetry.logFailure('turn_failed', error, logIdsOf(queued), text);
      }
    }
    return false;
  } finally {
    deps.admission.leave();
  }
}

async function answer(
  queued: QueuedTurn,
  sentAt: number,
  deps: Dependencies,
  onTaken: (record: TurnRecord) => void,
): Promise<void> {
  const record = await deps.turns.beginAttempt(queued);
  if (record) {
    onTaken(record);
    const turn = startTurn(record, deps, {
      release: deps.releases.current,
      post: deps.sockets.to(queued.connectionId),
      sentAt,
      load: () => deps.admission.load,
    });
    return runTurn(turn, deps).finally(() => turn.stream.abandon());
  }
  // A resend of a turn that has been answered since. With no record at all, it has expired or been erased.
  const done = (await deps.turns.get(queued))?.done;
  if (done) await deps.sockets.to(queued.connectionId)(done);
}

/** Tells the shopper, and sets the message aside for `mangaassist redrive`, so that its chat goes on. */
async function giveUp(delivery: Delivery, queued: QueuedTurn | undefined, deps: Dependencies): Promise<void> {
  if (queued && (await refuse(queued, 'unavailable', deps)) === 'answered') return;
  await deps.deadLetters.forward(delivery);
  deps.telemetry.log('dead_letter', logIdsOf(queued));
  deps.telemetry.measure('queue', {}, { DeadLetters: 1 });
}

/** A turn that has its answer stored gets that, and never an error after it. */
async function refuse(
  queued: QueuedTurn,
  code: keyof typeof REFUSALS,
  { turns, sockets, telemetry, observations }: Dependencies,
): Promise<'answered' | 'refused'> {
  const record = await turns.get(queued).catch(() => undefined);
  const done = record?.done;
  if (!done) {
    telemetry.log('refused', { ...logIdsOf(queued), error_code: code });
    telemetry.measure('errors', { Code: code }, { ErrorFrames: 1 });
  }
  await sockets.to(queued.connectionId)(
    done ?? errorFrame({ messageId: queued.messageId, action: 'chat' }, code, REFUSALS[code]),
  );
  if (record && !done) await observations.ended(record, { failed: true });
  return done ? 'answered' : 'refused';
}
