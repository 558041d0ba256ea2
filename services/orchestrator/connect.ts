import type { Redis } from 'ioredis';
import { connectDatabase } from '../aws-clients/dynamodb.ts';
import { AnswerCache } from '../cache/answer-cache.ts';
import { CancelWatcher } from '../chats/cancel-watcher.ts';
import { TurnStore } from '../chats/turn-store.ts';
import { LiveOverrides } from '../curation/live-overrides.ts';
import { Sockets } from '../delivery/sockets.ts';
import { EventStream } from '../feedback/event-stream.ts';
import { Evictions } from '../feedback/evictions.ts';
import { Hosts } from '../hosts/hosts.ts';
import { Classifier } from '../intent/classifier.ts';
import intentModel from '../intent/model.json' with { type: 'json' };
import { bedrockGuardrail } from '../models/bedrock-guardrail.ts';
import { ChatModels } from '../models/chat-models.ts';
import { Transcripts } from '../privacy/transcripts.ts';
import { Admission } from '../queue/admission.ts';
import { TurnQueue } from '../queue/turn-queue.ts';
import { RunStore } from '../assistant/tool-loop/run-store.ts';
import { IN_PROCESS } from '../assistant/tool-loop/runner.ts';
import { WorkflowRunner } from '../assistant/tool-loop/workflow-runner.ts';
import { NO_WORKFLOW } from '../assistant/tool-loop/workflow-state.ts';
import type { LiveRelease } from '../release/live-release.ts';
import { CurrentRouting } from '../rollout/current-routing.ts';
import { Observations } from '../rollout/observations.ts';
import type { Settings } from '../settings/settings.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import { Tracing } from '../telemetry/tracing.ts';
import { connectBudgets, connectSources } from './connect-parts.ts';
import type { Dependencies } from './dependencies.ts';
import { Summarizer } from './summarizer.ts';

/** About 6 s of pauses. A task has the time, and a function at the door has not. */
const EVENT_TRIES = 6;

/** Wires all that a turn depends on, once for each task. */
export function connect(
  settings: Settings<'orchestrator'>,
  releases: LiveRelease,
  redis: Redis,
  telemetry: Telemetry,
): Dependencies {
  const database = connectDatabase();
  const turns = new TurnStore(database, settings.CHATS_TABLE);
  const rollouts = { database, TableName: settings.ROLLOUTS_TABLE };
  const onRolloutFailure = (error: unknown): void => telemetry.logFailure('rollout_failed', error);
  const evictions = new Evictions({ database, TableName: settings.FEEDBACK_TABLE });
  return {
    ...connectSources(settings, database, telemetry),
    turns,
    releases,
    telemetry,
    cancels: new CancelWatcher(turns, telemetry),
    sockets: new Sockets(settings.CONNECTIONS_URL),
    hosts: new Hosts(telemetry),
    classifier: new Classifier(intentModel),
    models: new ChatModels(),
    screen: bedrockGuardrail(settings.GUARDRAIL_ID, settings.GUARDRAIL_VERSION),
    budgets: connectBudgets(settings, database, telemetry),
    runner:
      settings.WORKFLOW_ARN === NO_WORKFLOW
        ? IN_PROCESS
        : new WorkflowRunner(
            new RunStore(database, settings.CHATS_TABLE),
            settings.WORKFLOW_ARN,
            settings.WORKFLOW_URL,
          ),
    cache: new AnswerCache(redis, settings.IMAGE_TAG.slice(0, 12), evictions),
    evictions,
    overrides: new LiveOverrides({ database, TableName: settings.CURATION_TABLE }),
    events: new EventStream(settings.EVENTS_STREAM, telemetry, EVENT_TRIES),
    summarizer: new Summarizer(turns, telemetry),
    tracing: new Tracing(settings.TRACE_SHARE),
    transcripts: new Transcripts(settings.TRANSCRIPTS_BUCKET),
    admission: new Admission(() =>
      Math.min(settings.MOST_TURNS_IN_FLIGHT, releases.current.overload.mostTurnsInFlight),
    ),
    deadLetters: new TurnQueue(settings.DEAD_TURNS_URL),
    lane: settings.LANE,
    routing: new CurrentRouting(rollouts, onRolloutFailure),
    observations: new Observations(rollouts, onRolloutFailure),
    shadowQueue: new TurnQueue(settings.SHADOW_QUEUE_URL),
  };
}
