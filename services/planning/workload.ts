import * as z from 'zod';

const share = z.number().min(0).max(1);
const amount = z.number().positive().max(1e12);

/** What the planner works from. "Measured" is by `npm run bench`, on stand-ins and not on Fargate. */
export const workloadSchema = z.strictObject({
  messagesPerDay: amount,
  peakRps: amount,
  /** Sockets that are open at the peak, for each million messages a day. */
  socketsPerMillion: amount.default(20_000),
  /** Of messages. */
  modelShare: share.default(0.85),
  sonnetShare: share.default(0.05),
  /** Of all a model turn's calls. Each has some 3,000 of instructions and tools, which are read from Bedrock's cache. */
  inputTokens: amount.default(6000),
  cachedShare: share.default(0.5),
  outputTokens: amount.default(180),
  streamSeconds: amount.default(4),

  /** Measured for a model turn on the slowest cores tried, and taken for every turn. */
  cpuMs: amount.default(75),
  postsPerModelTurn: amount.default(11),
  /** Counted from the code. Each item is written with its local index, and is 2 or 3 KB once answered. Its dwell time adds 9 writes. */
  writeUnits: amount.default(25),
  readUnits: amount.default(17),
  searchesPerTurn: amount.default(2.5),

  /** Assumed. */
  searchesPerUnitSecond: amount.default(100),
  cachedAnswerBytes: amount.default(2000),
  provisionedUnitTpm: amount.default(400_000),
  sageMakerStreams: amount.default(32),
});

export type Workload = z.output<typeof workloadSchema>;

export const HEADROOM = 1.25;
export const RELEASE_DAY = 10;
export const EVENING_HOURS = 4;
