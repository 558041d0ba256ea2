import { connectDatabase } from '../aws-clients/dynamodb.ts';
import { Consumer, type Handle } from '../queue/consumer.ts';
import { QUEUE_RULES } from '../queue/queue-rules.ts';
import { laneQueues, parseMessage, TurnQueue } from '../queue/turn-queue.ts';
import type { LiveRelease } from '../release/live-release.ts';
import { LaneStore } from '../rollout/lane-store.ts';
import { otherLane } from '../rollout/lanes.ts';
import { pingSchema } from '../rollout/ping.ts';
import { isUnderWay, liveLane } from '../rollout/routing.ts';
import type { Settings } from '../settings/settings.ts';
import { handleChore } from './chores.ts';
import { dutiesOf, type Duties } from './duties.ts';
import { handleDelivery } from './handle-delivery.ts';
import type { Dependencies } from './dependencies.ts';
import { Shadow } from './shadow.ts';

const FOLLOW_EVERY_MS = 1000;
/** AppConfig is asked out of turn no more often than this. */
const REFRESH_EVERY_MS = 2000;

/** A task's consumers, which it switches on and off as the rollout goes. */
export class LaneWork {
  private readonly consumers: Record<keyof Duties, Consumer>;
  private readonly shadow: Shadow;
  private readonly lanes: LaneStore;
  private refreshedAt = 0;

  constructor(
    private readonly deps: Dependencies,
    private readonly releases: LiveRelease,
    private readonly settings: Settings<'orchestrator'>,
  ) {
    const { admission, telemetry, lane } = deps;
    const [database, queues] = [connectDatabase(), laneQueues(settings)];
    this.lanes = new LaneStore({ database, TableName: settings.ROLLOUTS_TABLE });
    const shadow = (this.shadow = new Shadow(deps, database, settings));
    this.consumers = {
      own: new Consumer(
        queues[lane],
        this.handler(QUEUE_RULES.mostDeliveries),
        admission,
        telemetry,
        () => this.duties.own,
      ),
      // Deliveries to a lane that kept crashing say nothing about the turn.
      other: new Consumer(
        queues[otherLane(lane)],
        this.handler(QUEUE_RULES.lastDelivery - 1),
        admission,
        telemetry,
        () => this.duties.other,
      ),
      chores: new Consumer(
        new TurnQueue(settings.CHORES_QUEUE_URL),
        (delivery) => handleChore(delivery, deps),
        admission,
        telemetry,
        () => this.duties.chores,
      ),
      shadow: new Consumer(
        deps.shadowQueue,
        (delivery) => shadow.handle(delivery),
        shadow.admission,
        telemetry,
        () => this.duties.shadow,
      ),
    };
  }

  /** An idle lane has no queue to reach. */
  get isHealthy(): boolean {
    return this.consumers.own.hasReachedQueue || !this.duties.own;
  }

  /** Resolves after `stop`, once the turns in hand are finished. */
  async run(): Promise<void> {
    const following = setInterval(() => void this.follow(), FOLLOW_EVERY_MS);
    await Promise.all(Object.values(this.consumers).map((consumer) => consumer.run()));
    clearInterval(following);
    await this.shadow.budget
      .giveBack()
      .catch((error: unknown) => this.deps.telemetry.logFailure('shadow_failed', error));
  }

  stop(): void {
    for (const consumer of Object.values(this.consumers)) consumer.stop();
  }

  private get duties(): Duties {
    const { lane, routing } = this.deps;
    return dutiesOf({ lane, image: this.settings.IMAGE_TAG, digest: this.releases.digest }, routing.latest);
  }

  private async follow(): Promise<void> {
    const { lane, routing, telemetry } = this.deps;
    const latest = await routing.fresh();
    const isBehind =
      isUnderWay(latest) && lane !== liveLane(latest) && latest.candidate.digest !== this.releases.digest;
    if (!isBehind || Date.now() - this.refreshedAt < REFRESH_EVERY_MS) return;
    this.refreshedAt = Date.now();
    await this.releases.refresh().catch((error: unknown) => telemetry.logFailure('release_poll_failed', error));
  }

  private handler(mostDeliveries: number): Handle {
    const { lane, telemetry } = this.deps;
    return async (delivery) => {
      const ping = parseMessage(pingSchema, delivery.body);
      if (!ping) return handleDelivery(delivery, this.deps, mostDeliveries);
      if (ping.ping === lane) {
        await this.lanes
          .answerPing(lane, ping.sentAt)
          .catch((error: unknown) => telemetry.logFailure('rollout_failed', error));
      }
      return true;
    };
  }
}
