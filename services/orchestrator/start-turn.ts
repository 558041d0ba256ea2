import { logIdsOf, type TurnRecord } from '../chats/turn-record.ts';
import { AnswerStream } from '../delivery/answer-stream.ts';
import type { Post } from '../delivery/sockets.ts';
import type { Release } from '../release/release.ts';
import { TurnModels } from '../models/turn-models.ts';
import { Stages } from '../telemetry/stages.ts';
import { StoreReader } from '../assistant/gather/store-reader.ts';
import type { Answering, RunningTurn } from '../assistant/running-turn.ts';

interface Circumstances {
  release: Release;
  post: Post;
  /** To the queue. */
  sentAt: number;
  load: () => number;
}

export function startTurn(
  record: TurnRecord,
  deps: Answering,
  { release, post, sentAt, load }: Circumstances,
): RunningTurn {
  const { telemetry } = deps;
  const ids = { ...logIdsOf(record), release: release.name };
  const onPostFailed = (error: unknown): void => telemetry.logFailure('post_failed', error, ids);
  const stages = new Stages(record.receivedAt);
  stages.add('queue', Math.max(sentAt, record.receivedAt));
  const store = new StoreReader(deps, { release, record, ids, stages });
  const screen = async (): Promise<boolean> =>
    release.guardrails.bedrock && Boolean(await store.run('guardrail', (signal) => deps.screen(record.text, signal)));
  let screening: Promise<boolean> | undefined;
  return {
    record,
    stages,
    release,
    ids,
    facts: {},
    takenAt: Date.now(),
    pressure: () => ({ load: load(), waitedMs: Date.now() - sentAt }),
    stream: new AnswerStream(record.messageId, record.attempt, post, onPostFailed),
    models: new TurnModels(deps, { release, record, ids, stages }),
    store,
    lead: '',
    isBlocked: () => (screening ??= screen()),
  };
}
