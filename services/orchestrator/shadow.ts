import type { Database } from '../aws-clients/dynamodb.ts';
import { Breakers } from '../breakers/breakers.ts';
import { Budgets, NO_COUNTERS } from '../budgets/budgets.ts';
import { Ledger } from '../budgets/ledger.ts';
import { StoreBudget } from '../budgets/store-budget.ts';
import { logIdsOf, type TurnRecord } from '../chats/turn-record.ts';
import { Hosts } from '../hosts/hosts.ts';
import { customerIdOf } from '../identity/subject.ts';
import { Admission } from '../queue/admission.ts';
import { parseMessage, type Delivery } from '../queue/turn-queue.ts';
import { periodOf, type Routing } from '../rollout/routing.ts';
import { ShadowPairs, type Side } from '../rollout/shadow-pairs.ts';
import type { Settings } from '../settings/settings.ts';
import { detached } from './detached.ts';
import { sideOf } from './outcome-of.ts';
import { answerTurn } from '../assistant/answer-turn.ts';
import type { Answering } from '../assistant/running-turn.ts';
import type { Dependencies } from './dependencies.ts';
import { shadowMessageSchema } from './shadow-sampler.ts';
import { startTurn } from './start-turn.ts';

const AT_ONCE = { most: 20, waitMs: 30_000 };

/** Answers real turns again, for nobody. It is given nothing that could post, store, file or charge a shopper. */
export class Shadow {
  readonly admission = new Admission(() => AT_ONCE.most);
  readonly budget: StoreBudget;
  private readonly harmless: Answering;
  private readonly pairs: ShadowPairs;

  constructor(
    private readonly deps: Dependencies,
    database: Database,
    settings: Settings<'orchestrator'>,
  ) {
    // Its failures are the report's business. In the usual lines and metrics they would look like shoppers'.
    const telemetry: Answering['telemetry'] = {
      log: () => undefined,
      measure: () => undefined,
      logFailure: (_event, error, fields, text) =>
        deps.telemetry.logFailure('shadow_failed', error, { ...fields, request_id: undefined }, text),
    };
    this.budget = new StoreBudget(new Ledger(database, settings.CONTROL_TABLE, 'shadow'), settings.DAILY_USD_CEILING);
    this.pairs = new ShadowPairs({ database, TableName: settings.ROLLOUTS_TABLE });
    this.harmless = detached(deps, {
      telemetry,
      breakers: new Breakers(telemetry),
      hosts: new Hosts(telemetry),
      budgets: new Budgets(this.budget, NO_COUNTERS, () => undefined),
    });
  }

  /** A message is never tried twice: a pair less costs nothing. */
  async handle({ body }: Delivery): Promise<true> {
    if (!(await this.admission.enter(AT_ONCE.waitMs))) return true;
    try {
      await this.pair(body);
    } catch (error) {
      this.deps.telemetry.logFailure('shadow_failed', error);
    } finally {
      this.admission.leave();
    }
    return true;
  }

  private async pair(body: string): Promise<void> {
    const message = parseMessage(shadowMessageSchema, body);
    const routing = this.deps.routing.latest;
    if (!message || !routing || message.period !== periodOf(routing)) return;
    const record = await this.deps.turns.get(message);
    if (!record?.done) return;
    const answered = await this.answer(record, routing);
    const isGuestsBlock = answered?.side.blocked === 'question' && customerIdOf(record.subject) === undefined;
    // The shopper may have been forgotten meanwhile.
    if (!answered || isGuestsBlock || !(await this.deps.turns.get(message))) return;
    const texts = { question: record.text, stable: record.done.text, candidate: answered.text };
    const { subject, requestId } = record;
    await this.pairs.add(
      message.period,
      { subject, requestId, stable: message.stable, candidate: answered.side, texts },
      record,
    );
  }

  /** Undefined if the shadow's own cap is spent. Memory is loaded from before the turn, so it is as it stood. */
  private async answer(record: TurnRecord, { rules }: Routing): Promise<{ side: Side; text: string } | undefined> {
    const { current } = this.deps.releases;
    const budgets = { ...current.budgets, storeDailyUsd: rules.shadow.dailyUsd, guestShare: 1, haikuOnlyFrom: 1 };
    const turn = startTurn({ ...record, cancelRequested: false }, this.harmless, {
      release: { ...current, budgets },
      post: () => Promise.resolve(true),
      sentAt: Date.now(),
      load: () => 0,
    });
    try {
      const answer = await answerTurn(turn, this.harmless);
      const { done } = answer;
      const isCapped = turn.models.refusedBy === 'store' || turn.models.refusedBy === 'guests';
      return isCapped ? undefined : { side: sideOf(turn, done, answer), text: done.text };
    } catch (error) {
      this.harmless.telemetry.logFailure('turn_failed', error, logIdsOf(record), record.text);
      const side = {
        failed: true as const,
        intent: 'none',
        route: 'error',
        length: 0,
        workMs: Date.now() - turn.takenAt,
        usd: 0,
      };
      return { side, text: '' };
    } finally {
      turn.stream.abandon();
    }
  }
}
