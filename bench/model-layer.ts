import { createServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import type { Readable, Writable } from 'node:stream';
import { createAmazonBedrock } from '@ai-sdk/amazon-bedrock';
import { BedrockRuntimeClient } from '@aws-sdk/client-bedrock-runtime';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import { streamText } from 'ai';
import { median } from 'simple-statistics';
import { encodeEvent } from '../local/bedrock/converse-reply.ts';
import { listen, originOf } from '../local/http.ts';
import type { LocalStack } from '../local/start-stack.ts';
import { Breakers } from '../services/breakers/breakers.ts';
import { Budgets, NO_COUNTERS } from '../services/budgets/budgets.ts';
import { Ledger } from '../services/budgets/ledger.ts';
import { StoreBudget } from '../services/budgets/store-budget.ts';
import { TokenCounters } from '../services/budgets/token-counters.ts';
import type { TurnRecord } from '../services/chats/turn-record.ts';
import { OutputGuard } from '../services/guardrails/output-guard.ts';
import { Hosts } from '../services/hosts/hosts.ts';
import { connectBedrock } from '../services/models/bedrock-client.ts';
import { ChatModels } from '../services/models/chat-models.ts';
import { instructionsOf } from '../services/assistant/instructions.ts';
import { chooseRoute } from '../services/models/choose-route.ts';
import { TurnModels } from '../services/models/turn-models.ts';
import { Stages } from '../services/telemetry/stages.ts';
import { AWS, callDirectly, MODEL_ID, QUESTION } from './bare-model.ts';
import { ms, withRig, type Result } from './rig.ts';

const CALLS = { unmeasured: 200, measured: 400 };

/** Resolves to the time of the first token. */
type Call = () => Promise<number>;

const REPLY = Buffer.concat([
  encodeEvent('event', 'messageStart', { role: 'assistant' }),
  encodeEvent('event', 'contentBlockDelta', { contentBlockIndex: 0, delta: { text: 'Here are my picks for you. ' } }),
  encodeEvent('event', 'contentBlockStop', { contentBlockIndex: 0 }),
  encodeEvent('event', 'messageStop', { stopReason: 'end_turn' }),
  encodeEvent('event', 'metadata', {
    usage: { inputTokens: 9, outputTokens: 7, totalTokens: 16 },
    metrics: { latencyMs: 0 },
  }),
]);

/** Each is set against the bare SDK on its own protocol: ours speaks HTTP/2, and the AI SDK HTTP/1.1. */
export function benchModelLayer(assembly: string): Promise<Result[]> {
  return withRig({ assembly }, async ({ stack }) => {
    const answer = (request: Readable, response: Writable): void =>
      void request.resume().on('end', () => response.end(REPLY));
    const servers = [createServer(answer), createHttp2Server(answer)];
    const [one = '', two = ''] = await Promise.all(
      servers.map(async (server) => originOf(await listen(server.unref()))),
    );
    const overOne = new BedrockRuntimeClient({ ...AWS, endpoint: one, requestHandler: new NodeHttpHandler() });
    const overTwo = connectBedrock(1, { ...AWS, endpoint: two });
    const counters = new TokenCounters(stack.database, stack.outputs.ChatsTable);
    const times = await inTurns({
      bareOne: () => callDirectly(overOne),
      bareTwo: () => callDirectly(overTwo),
      vercel: vercelCall(one),
      ours: ourCall(stack, overTwo, counters),
      inProcess: ourCall(stack, overTwo, NO_COUNTERS),
    });
    const [ours, inProcess, vercel] = [
      times.ours - times.bareTwo,
      times.inProcess - times.bareTwo,
      times.vercel - times.bareOne,
    ];
    return [
      {
        measure: 'latency that our model layer adds ÷ the AI SDK',
        value: ours / vercel,
        most: 1,
        from: `${ms(ours)} ÷ ${ms(vercel)}`,
      },
      {
        measure: "the same, without the budget's writes to DynamoDB",
        value: inProcess / vercel,
        most: 1,
        from: `${ms(inProcess)} ÷ ${ms(vercel)}`,
      },
    ];
  });
}

async function inTurns<Name extends string>(calls: Record<Name, Call>): Promise<Record<Name, number>> {
  const runs = Object.entries<Call>(calls).map(([name, call]) => ({ name, call, times: [] as number[] }));
  for (let round = -CALLS.unmeasured; round < CALLS.measured; round++) {
    for (const { call, times } of runs) {
      const startedAt = performance.now();
      const took = (await call()) - startedAt;
      if (round >= 0) times.push(took);
    }
  }
  return Object.fromEntries(runs.map(({ name, times }) => [name, median(times)])) as Record<Name, number>;
}

function vercelCall(baseURL: string): Call {
  const model = createAmazonBedrock({ baseURL, region: AWS.region, ...AWS.credentials })(MODEL_ID);
  return async () => {
    let firstAt: number | undefined;
    for await (const text of streamText({ model, prompt: QUESTION, maxOutputTokens: 500, maxRetries: 0 }).textStream)
      if (text) firstAt ??= performance.now();
    return firstAt ?? Number.NaN;
  };
}

function ourCall(
  { release, database, outputs }: LocalStack,
  client: BedrockRuntimeClient,
  counters: typeof NO_COUNTERS,
): Call {
  const nothing = (): void => undefined;
  const telemetry = { log: nothing, logFailure: nothing, measure: nothing };
  const budgets = new Budgets(
    new StoreBudget(new Ledger(database, outputs.ControlTable), 1000),
    counters,
    console.error,
  );
  const services = {
    telemetry,
    budgets,
    models: new ChatModels(client),
    hosts: new Hosts(telemetry),
    breakers: new Breakers(telemetry),
  };
  const record = { subject: 'customer:bench', sessionId: 'bench', text: QUESTION } as Partial<TurnRecord> as TurnRecord;
  const grounds = {
    products: [],
    totals: [],
    policies: '',
    data: '',
    said: '',
    instructions: instructionsOf(release),
    competitors: release.guardrails.competitors,
  };
  return async () => {
    const { tier = 'haiku' } = chooseRoute(release, {
      intent: 'product_search',
      isCertain: false,
      titles: 0,
      complexity: 0,
      load: 0,
      waitedMs: 0,
      spent: 0,
    });
    const models = new TurnModels(services, { release, record, ids: {}, stages: new Stages(Date.now()) });
    const guard = new OutputGuard(grounds);
    let firstAt: number | undefined;
    await models.ask({
      purpose: 'answer',
      tier,
      until: Date.now() + 5000,
      prompt: { system: [], messages: [{ role: 'user', text: QUESTION }] },
      onText: (text) => void (guard.push(text) && (firstAt ??= performance.now())),
    });
    await models.settled();
    return firstAt ?? Number.NaN;
  };
}
