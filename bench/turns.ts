import { execFile } from 'node:child_process';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { mean, median, quantile } from 'simple-statistics';
import { listen, originOf } from '../local/http.ts';
import { openLoop } from '../local/traffic/open-loop.ts';
import { QUESTIONS } from '../local/traffic/questions.ts';
import { connectBedrock } from '../services/models/bedrock-client.ts';
import type { LogFields } from '../services/telemetry/catalogue.ts';
import { AWS, callDirectly } from './bare-model.ts';
import { CACHE_OFF, cpuOf, modelQuestion, ms, warmUp, withRig, type Result, type Rig } from './rig.ts';

const LOAD = { turns: 300, perSecond: 10 };
const WITHOUT_A_MODEL = [...QUESTIONS.greeting, ...QUESTIONS.faq, 'Where is my order?'];

export function benchTurns(assembly: string): Promise<Result[]> {
  return withRig({ assembly, set: CACHE_OFF }, async (rig) => {
    const { stack, lines } = rig;
    await warmUp(rig);
    const client = connectBedrock(1, { ...AWS, endpoint: stack.endpoints.bedrock });
    const direct = await openLoop(
      { ...LOAD, turns: 150 },
      async (_turn, dueAt) => (await callDirectly(client)) - dueAt,
    );
    const cpu = await cpuOf(stack, () => rig.load({ ...LOAD, textOf: modelQuestion }));
    expectModelCalls(lines, 1);
    const first = cpu.turns.map(({ firstWordsMs = Infinity }) => firstWordsMs);
    // Ingress posts `accepted`.
    const posts = 1 + Math.max(...lines.map((line) => line.posts ?? 0));
    console.error(`  Median stages of a model turn: ${stagesOf(lines)}`);

    // Where the stand-ins share few cores with the orchestrator, the figure above is mostly their queueing.
    const calm = (await rig.load({ turns: 60, perSecond: 2, textOf: modelQuestion })).map(
      ({ firstWordsMs = Infinity }) => firstWordsMs,
    );
    console.error(`  At 2 turns a second: ${stagesOf(lines)}`);
    const plain = await rig.load({ ...LOAD, textOf: (turn) => WITHOUT_A_MODEL[turn % WITHOUT_A_MODEL.length] ?? '' });
    expectModelCalls(lines, 0);
    const whole = quantile(
      plain.map(({ wholeMs }) => wholeMs),
      0.95,
    );
    console.error(`  Median stages of a plain turn: ${stagesOf(lines)}`);
    const relay = await relayCpu(rig);
    const firstWords = (name: string, at: number, most: number, times = first): Result => ({
      measure: `first words ÷ the bare model, ${name}`,
      value: quantile(times, at) / quantile(direct, at),
      most,
      from: `${ms(quantile(times, at))} ÷ ${ms(quantile(direct, at))}`,
    });
    return [
      firstWords('p50', 0.5, 1.15),
      firstWords('p99', 0.99, 1.35),
      firstWords('p50 at 2 turns a second', 0.5, 1.15, calm),
      {
        measure: "a greeting, FAQ or order answer, p95 ÷ the model's first token",
        value: whole / median(direct),
        most: 0.33,
        from: `${ms(whole)} ÷ ${ms(median(direct))}`,
      },
      {
        measure: "CPU for a model turn ÷ a bare relay's",
        value: cpu.orchestrator / relay,
        most: 2.5,
        from: `${ms(cpu.orchestrator)} ÷ ${ms(relay)}; the stand-ins took ${ms(cpu.standIns)}`,
      },
      { measure: 'posts for a model turn', value: posts, most: 15, from: `the most of ${LOAD.turns} turns` },
    ];
  });
}

/** Or the figure would be of another kind of turn than it says. */
function expectModelCalls(lines: LogFields[], calls: number): void {
  const other = lines.find((line) => !line.degraded && line.model_calls !== calls);
  if (other) throw new Error(`A ${other.intent} turn made ${other.model_calls} model calls, and not ${calls}.`);
}

function stagesOf(lines: LogFields[]): string {
  const stages = lines.flatMap((line) => line.stages ?? []);
  const names = [...new Set(stages.map(({ name }) => name))];
  const door = mean(stages.filter(({ name }) => name === 'queue').map(({ at }) => at));
  return [
    `door ${ms(door)}`,
    ...names.map(
      (name) => `${name} ${ms(median(stages.filter((stage) => stage.name === name).map((stage) => stage.ms)))}`,
    ),
  ].join(', ');
}

async function relayCpu({ stack }: Rig): Promise<number> {
  const sink = createServer({ keepAliveTimeout: 60_000 }, (request, response) =>
    request.resume().on('end', () => response.end()),
  );
  const args = [
    '--import',
    'tsx',
    `${import.meta.dirname}/relay.ts`,
    stack.endpoints.bedrock,
    originOf(await listen(sink)),
    '200',
    String(LOAD.perSecond),
  ];
  const { accessKeyId: AWS_ACCESS_KEY_ID, secretAccessKey: AWS_SECRET_ACCESS_KEY } = AWS.credentials;
  const env = {
    AWS_REGION: AWS.region,
    AWS_ACCESS_KEY_ID,
    AWS_SECRET_ACCESS_KEY,
    AWS_EC2_METADATA_DISABLED: 'true',
    NODE_NO_WARNINGS: '1',
  };
  try {
    return Number((await promisify(execFile)(process.execPath, args, { env, timeout: 180_000 })).stdout);
  } finally {
    sink.close().closeAllConnections();
  }
}
