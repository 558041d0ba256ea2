import type { AnswerCache } from '../cache/answer-cache.ts';
import type { CancelWatcher } from '../chats/cancel-watcher.ts';
import type { Preferences } from '../chats/notes.ts';
import type { TurnId, TurnRecord } from '../chats/turn-record.ts';
import type { TurnStore } from '../chats/turn-store.ts';
import type { LiveOverrides } from '../curation/live-overrides.ts';
import type { AnswerStream } from '../delivery/answer-stream.ts';
import type { GuardrailRule } from '../guardrails/rules.ts';
import { customerIdOf } from '../identity/subject.ts';
import type { Classifier } from '../intent/classifier.ts';
import type { Screen } from '../models/bedrock-guardrail.ts';
import type { ModelServices, TurnModels } from '../models/turn-models.ts';
import type { Intent, Route } from '../protocol/server-frames.ts';
import type { Release } from '../release/release.ts';
import type { StoreRequests } from '../store/store-requests.ts';
import type { Fallback, LogFields } from '../telemetry/catalogue.ts';
import type { Stages } from '../telemetry/stages.ts';
import type { Facts } from './gather/facts.ts';
import type { Sources, StoreReader } from './gather/store-reader.ts';
import type { Draft, PlainAnswer } from './plain/plain-answer.ts';
import type { Runner } from './tool-loop/runner.ts';
import type { Effect } from './tools/tool.ts';
import { paragraphs } from './wording.ts';

/** All that it takes to write an answer. A shadow turn gets this, and no more. */
export interface Answering extends Sources, ModelServices {
  turns: Pick<TurnStore, 'answered'> & {
    beginAttempt(id: TurnId, holding?: number): Promise<{ attempt: number } | undefined>;
  };
  requests: Pick<StoreRequests, 'file' | 'filed' | 'claimOffer'>;
  cancels: Pick<CancelWatcher, 'watch'>;
  cache: Pick<AnswerCache, keyof AnswerCache>;
  classifier: Classifier;
  screen: Screen;
  /** Of reasoning runs. */
  runner: Runner;
  overrides: LiveOverrides;
}

/** A turn that this task has taken. It keeps one release from start to finish. */
export interface RunningTurn {
  record: TurnRecord;
  release: Release;
  stream: AnswerStream;
  store: StoreReader;
  models: TurnModels;
  stages: Stages;
  takenAt: number;
  /** What became of the open offer. It stays at the top, whatever replaces the rest of the text. */
  lead: string;
  pressure(): { load: number; waitedMs: number };
  /** Whether Bedrock Guardrails blocks the shopper's text. It is asked once. */
  isBlocked(): Promise<boolean>;
  /** Name the turn in each of its log lines. */
  ids: LogFields;
  /** What its steps note for its log line. */
  facts: LogFields;
}

/** Who answered, and with what. */
export interface Written {
  route: Route;
  draft?: Draft;
  /** In place of the classifier's label. */
  intent?: Intent;
  offer?: Effect['offer'];
  handoff?: boolean;
  preferences?: Preferences;
  /** The shopper gets less than the release meant them to, and this is why. */
  fallback?: Fallback;
  guardrail?: GuardrailRule;
  cancelled?: true;
  /** The message was one that code alone can be sure of. */
  isCertain?: boolean;
  /** A model refused the message, and would refuse a later prompt that held it. */
  isRefused?: boolean;
  usedTools?: boolean;
  /** Both are absent if the turn ended before it gathered. */
  facts?: Facts;
  plain?: PlainAnswer;
}

/** Another task has the turn now, and will answer it. */
export class TurnLostError extends Error {
  override readonly name = 'TurnLostError';
}

/** Makes the shopper's screen show `text`. Other text that was written is replaced under a higher attempt, and never added to. */
export async function showText(
  { record, stream, lead }: RunningTurn,
  { turns }: Answering,
  text: string,
): Promise<void> {
  const whole = paragraphs(lead, text);
  if (!whole.startsWith(stream.text)) {
    const retaken = await turns.beginAttempt(record, stream.attempt);
    if (!retaken) throw new TurnLostError();
    stream.restart(retaken.attempt);
  }
  stream.write(whole.slice(stream.text.length));
}

/** The share of the day's budget that is gone, of the pool that this shopper draws on. */
export function spentShare({ record, release }: RunningTurn, { budgets }: Answering): number {
  const { store, guests } = budgets.store.used(release.budgets);
  return customerIdOf(record.subject) === undefined ? Math.max(store, guests) : store;
}
