import { epochSeconds, ITEM_FORMAT } from '../aws-clients/dynamodb.ts';
import { historyPage } from '../chats/history-page.ts';
import { logIdsOf, type TurnRecord } from '../chats/turn-record.ts';
import type { TurnStore } from '../chats/turn-store.ts';
import type { EventStream } from '../feedback/event-stream.ts';
import { maskPersonalData } from '../guardrails/personal-data.ts';
import type { Subject } from '../identity/subject.ts';
import type { TurnReferences } from '../privacy/turn-reference.ts';
import { isProbe } from '../probe/probe-chat.ts';
import type { CancelFrame, ChatFrame, ClientFrame } from '../protocol/client-frames.ts';
import { LIMITS } from '../protocol/limits.ts';
import { parseClientFrame } from '../protocol/parse-client-frame.ts';
import { errorFrame, type ErrorFrame, type ServerFrame } from '../protocol/server-frames.ts';
import type { TurnQueue } from '../queue/turn-queue.ts';
import type { CurrentRouting } from '../rollout/current-routing.ts';
import type { Lane } from '../rollout/lanes.ts';
import type { Observations } from '../rollout/observations.ts';
import { newRequestId } from '../telemetry/request-id.ts';
import { Stages } from '../telemetry/stages.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import type { Tracing } from '../telemetry/tracing.ts';
import { chooseLane, laneOfUnanswered } from './choose-lane.ts';
import { allowanceOf, type RateLimiter } from './rate-limiter.ts';
import { takeFeedback } from './take-feedback.ts';

export interface Sender {
  subject: Subject;
  connectionId: string;
  customerIdHash?: string;
  /** When API Gateway got the frame, which is before any cold start. */
  arrivedAt: number;
}

interface Dependencies {
  turns: TurnStore;
  queues: Record<Lane, TurnQueue>;
  routing: CurrentRouting;
  observations: Observations;
  limiter: RateLimiter;
  telemetry: Telemetry;
  tracing: Tracing;
  events: EventStream;
  references: TurnReferences;
  retentionDays: number;
}

/** Resuming does not use up a shopper's chats, but each resume of an unfinished turn is a queue message. */
const RESUMES_PER_MINUTE = 60;
const TRY_AGAIN = 'The request could not be handled just now. Send it again.';
const SECONDS_PER_DAY = 86_400;

/** The door: answers what needs no orchestrator, and queues the rest. */
export class Ingress {
  constructor(private readonly deps: Dependencies) {}

  /** The frames to send back. Never rejects. */
  async replyTo(body: string, sender: Sender): Promise<ServerFrame[]> {
    const parsed = parseClientFrame(body);
    const replies = 'error' in parsed ? [parsed.error] : await this.attempt(parsed.frame, sender);
    for (const reply of replies) {
      if (reply.type === 'error') this.deps.telemetry.measure('errors', { Code: reply.code }, { ErrorFrames: 1 });
    }
    return replies;
  }

  private async attempt(frame: ClientFrame, sender: Sender): Promise<ServerFrame[]> {
    try {
      return await this.handle(frame, sender);
    } catch (error) {
      this.deps.telemetry.logFailure('request_failed', error, logIdsOf({ ...frame, ...sender }));
      return [errorFrame(frame, 'unavailable', TRY_AGAIN)];
    }
  }

  private async handle(frame: ClientFrame, sender: Sender): Promise<ServerFrame[]> {
    const { turns } = this.deps;
    switch (frame.action) {
      case 'chat':
        return this.chat({ ...frame, text: maskPersonalData(frame.text.toWellFormed()) }, sender);
      case 'cancel':
        return this.cancel(frame, sender);
      case 'history':
        return [historyPage(await turns.answered({ ...frame, ...sender }, LIMITS.historyPageTurns + 1, frame.before))];
      case 'feedback': {
        const isRecorded = await takeFeedback(frame, sender.subject, this.deps);
        return [isRecorded ? { type: 'recorded', messageId: frame.messageId } : noSuchTurn(frame)];
      }
      case 'ping':
        return [{ type: 'pong' }];
    }
  }

  private async chat(frame: ChatFrame, sender: Sender): Promise<ServerFrame[]> {
    const { turns, queues, routing, observations, telemetry, tracing } = this.deps;
    const stages = new Stages(sender.arrivedAt);
    let turn = this.newTurn(frame, sender);
    const { requestId } = turn;
    try {
      const [[earlier, refusal], place, reference] = await stages.time('admit', () =>
        Promise.all([
          this.admit(frame, turn),
          routing.fresh().then((latest) => chooseLane(turn, latest, turns)),
          // A chat must not fail for the sake of its events.
          this.deps.references.seal(turn).catch(() => undefined),
        ]),
      );
      if (refusal) return [refusal];
      turn = earlier ?? (await stages.time('store', () => turns.create({ ...turn, ...place, reference })));
      if (turn.text !== frame.text)
        return [errorFrame(frame, 'bad_request', 'This messageId was already used with other text.')];
      if (!turn.done) {
        const noting = earlier ? undefined : observations.arrived(turn);
        await stages.time('enqueue', () =>
          queues[earlier ? laneOfUnanswered(turn, routing.latest) : turn.lane]
            .send({ ...turn, ...sender })
            .finally(() => noting),
        );
      }
    } catch (error) {
      telemetry.logFailure(
        'request_failed',
        error,
        { ...logIdsOf(turn), stages: stages.all, error_code: 'unavailable' },
        frame.text,
      );
      return [errorFrame(frame, 'unavailable', TRY_AGAIN)];
    }

    const isNew = turn.requestId === requestId;
    telemetry.log('accepted', { ...logIdsOf(turn), lane: turn.lane, stages: isNew ? stages.all : undefined });
    if (isNew) tracing.record('ingress', requestId, stages, { request_id: requestId });
    if (isNew && !isProbe(turn)) telemetry.measure('door', {}, { Messages: 1 });
    return [{ type: 'accepted', messageId: frame.messageId }, ...(turn.done ? [turn.done] : [])];
  }

  /** The turn as it was stored before, if this is a resend, and the refusal if it is over its limit. */
  private async admit(frame: ChatFrame, arrived: TurnRecord): Promise<[TurnRecord | undefined, ErrorFrame?]> {
    const earlier = await this.deps.turns.get(arrived);
    const [kind, most] = earlier
      ? (['resends', RESUMES_PER_MINUTE] as const)
      : (['chats', LIMITS.chatsPerMinute] as const);
    if (earlier?.done || (await this.deps.limiter.allows(allowanceOf(kind, arrived.subject), most))) return [earlier];
    return [earlier, errorFrame(frame, 'rate_limited', `Over the limit of ${most} ${kind} a minute. Wait a moment.`)];
  }

  private async cancel(frame: CancelFrame, sender: Sender): Promise<ServerFrame[]> {
    const { turns, queues, routing, limiter } = this.deps;
    const turn = await turns.requestCancel({ ...frame, ...sender });
    if (!turn) return [noSuchTurn(frame)];
    if (turn.done) return [turn.done];
    // The running turn answers the connection that sent it. Any other is owed its own `done`.
    const isElsewhere = turn.connectionId !== sender.connectionId;
    if (isElsewhere && (await limiter.allows(allowanceOf('resends', sender.subject), RESUMES_PER_MINUTE))) {
      await queues[laneOfUnanswered(turn, await routing.fresh())].send({ ...turn, ...sender });
    }
    return [];
  }

  private newTurn(
    { sessionId, messageId, text, page, confirm }: ChatFrame,
    { arrivedAt, ...sender }: Sender,
  ): TurnRecord {
    return {
      ...sender,
      format: ITEM_FORMAT,
      sessionId,
      messageId,
      text,
      page: page?.productId === undefined ? undefined : { productId: page.productId },
      pageCart: page?.cart,
      pageAdult: page?.adult,
      confirm,
      requestId: newRequestId(arrivedAt),
      receivedAt: arrivedAt,
      lane: 'blue',
      attempt: 0,
      feedback: {},
      expiresAt: epochSeconds() + this.deps.retentionDays * SECONDS_PER_DAY,
    };
  }
}

function noSuchTurn(frame: Pick<ErrorFrame, 'action' | 'messageId'>): ErrorFrame {
  return errorFrame(frame, 'bad_request', 'This chat has no turn with that messageId.');
}
