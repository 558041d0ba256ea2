import type { Answering } from '../assistant/running-turn.ts';
import type { TurnStore } from '../chats/turn-store.ts';
import type { Sockets } from '../delivery/sockets.ts';
import type { EventStream } from '../feedback/event-stream.ts';
import type { Evictions } from '../feedback/evictions.ts';
import type { Transcripts } from '../privacy/transcripts.ts';
import type { Admission } from '../queue/admission.ts';
import type { TurnQueue } from '../queue/turn-queue.ts';
import type { Release } from '../release/release.ts';
import type { CurrentRouting } from '../rollout/current-routing.ts';
import type { Lane } from '../rollout/lanes.ts';
import type { Observations } from '../rollout/observations.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import type { Tracing } from '../telemetry/tracing.ts';
import type { Summarizer } from './summarizer.ts';

export interface Dependencies extends Answering {
  turns: TurnStore;
  telemetry: Telemetry;
  sockets: Sockets;
  summarizer: Summarizer;
  tracing: Tracing;
  transcripts: Transcripts;
  admission: Admission;
  deadLetters: TurnQueue;
  releases: { current: Release };
  lane: Lane;
  routing: CurrentRouting;
  observations: Observations;
  shadowQueue: TurnQueue;
  events: EventStream;
  evictions: Evictions;
}
