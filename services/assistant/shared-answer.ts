// Turns that ask the same thing at the same moment, in any task, share one model call through the cache.
import { setTimeout as sleep } from 'node:timers/promises';
import type { CachedAnswer } from '../cache/answer-cache.ts';
import type { Answering, RunningTurn } from './running-turn.ts';

const PROGRESS_EVERY_MS = 200;
const FOLLOW_EVERY_MS = 100;
/** The writer renews its claim as it goes, so this is how long its death holds the others up. */
const CLAIM_MS = 2000;

export type Sharing = CachedAnswer | 'cancelled' | 'alone' | 'writer';

/** Streams the answer that the cache has, or that another turn is writing. Otherwise the caller must write one. */
export async function shareAnswer(
  turn: RunningTurn,
  key: string,
  mayWrite: boolean,
  { cache, cancels }: Answering,
): Promise<Sharing> {
  const { store, stream, record, release } = turn;
  let entry = await store.run('cache', () => cache.look(key));
  if (entry && (entry.answer ?? entry.partial) === undefined) {
    const isClaimed = mayWrite ? await store.run('cache', () => cache.claim(key, CLAIM_MS)) : undefined;
    if (isClaimed !== false) return isClaimed ? 'writer' : 'alone';
    entry = { partial: '' };
  }

  const cancel = { isRequested: false };
  const unwatch = entry?.partial === undefined ? undefined : cancels.watch(record, () => (cancel.isRequested = true));
  try {
    for (const until = Date.now() + release.deadlines.wholeAnswerMs; Date.now() < until && !cancel.isRequested;) {
      // It has passed the writer's guard, on the same facts. A writer that starts again or gives up is left.
      const text = entry?.answer?.text ?? entry?.partial;
      if (!text?.startsWith(stream.text)) break;
      stream.write(text.slice(stream.text.length));
      if (entry?.answer !== undefined) return entry.answer;
      await sleep(FOLLOW_EVERY_MS);
      entry = await cache.look(key).catch(() => undefined);
    }
    return cancel.isRequested ? 'cancelled' : 'alone';
  } finally {
    unwatch?.();
  }
}

/** Shows the turn's text to those that follow it. The function that it returns must be called when the writing is over. */
export function showProgress({ stream }: RunningTurn, key: string, { cache }: Answering): () => void {
  const ignore = (): void => undefined;
  const timer = setInterval(() => void cache.progress(key, stream.text, CLAIM_MS).catch(ignore), PROGRESS_EVERY_MS);
  return () => {
    clearInterval(timer);
    cache.release(key).catch(ignore);
  };
}
