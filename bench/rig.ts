import { setTimeout as sleep } from 'node:timers/promises';
import pidusage from 'pidusage';
import { withOwnStack, type OwnStackOptions } from '../cli/eval/own-stack.ts';
import { chatEndpoints } from '../cli/target.ts';
import type { Model } from '../local/bedrock/converse-reply.ts';
import { simulatedModel, simulatedTokens } from '../local/bedrock/simulated-model.ts';
import type { LocalStack } from '../local/start-stack.ts';
import { runLoad, type Load, type Timed } from '../local/traffic/open-loop.ts';
import { TITLES } from '../local/traffic/questions.ts';
import { readReply, withMarks } from '../services/assistant/reply/reply-filter.ts';
import type { LogFields } from '../services/telemetry/catalogue.ts';

export const MODEL = { firstTokenMs: 300, tokens: 350, tokenMs: 10 };
/** Each token is an event. After the first few they are sent in bursts, to spare the stand-in its timers. */
const BURST = { from: 10, tokens: 5 };
export const CACHE_OFF = ['cache.intents=[]', 'cache.lookUpSeconds=0'];

export interface Result {
  measure: string;
  value: number;
  most: number;
  /** What it was worked out from. */
  from: string;
}

export interface Rig {
  stack: LocalStack;
  /** Of the model. It can be changed between runs. */
  pace: { tokenMs: number };
  /** The orchestrator's line for each turn of the latest run. */
  lines: LogFields[];
  load: (load: Pick<Load, 'turns' | 'perSecond' | 'textOf' | 'chatTurns'>) => Promise<Timed[]>;
}

/** Each needs search and a model. Three in ten are in Japanese. */
export function modelQuestion(turn: number): string {
  const titleIn = (titles: string[]): string | undefined => titles[turn % titles.length];
  if (turn % 10 < 3) return `${titleIn(TITLES.ja)}みたいな漫画を教えて`;
  return turn % 10 < 7
    ? `Something like ${titleIn(TITLES.en)}?`
    : `Recommend a ${titleIn(['fantasy', 'sports', 'horror'])} manga`;
}

/** The simulated model, saying its answer over and over until it has the stated length. */
function statedModel(pace: Rig['pace']): Model {
  const instant = simulatedModel({ firstTokenMs: 0, tokenMs: 0 });
  return async function* (request, signal) {
    const startedAt = performance.now();
    const isTask = request.toolConfig === undefined;
    let answer = '';
    if (isTask) await sleep(MODEL.firstTokenMs);
    for await (const piece of instant(request, signal)) {
      if (isTask) yield piece;
      else if ('text' in piece) answer += piece.text;
      else if ('toolUse' in piece || piece.stopReason === 'tool_use') {
        await sleep(Math.max(0, startedAt + MODEL.firstTokenMs - performance.now()));
        yield piece;
      } else {
        const reply = readReply(answer);
        const tokens = simulatedTokens(`${reply.text}\n\n`);
        for (let at = 0; at < MODEL.tokens && !signal.aborted; at++) {
          const place = at < BURST.from ? at : at - (at % BURST.tokens);
          const wait = startedAt + MODEL.firstTokenMs + place * pace.tokenMs - performance.now();
          if (wait > 0) await sleep(wait);
          yield { text: tokens[at % tokens.length] ?? '' };
        }
        yield { text: withMarks({ ...reply, text: ' ' }) };
        yield { ...piece, outputTokens: MODEL.tokens };
      }
    }
  };
}

/** The stand-ins, the functions and the generator share this process. The orchestrator and Redis have their own. */
export function withRig<Outcome>(options: OwnStackOptions, work: (rig: Rig) => Promise<Outcome>): Promise<Outcome> {
  const [pace, lines] = [{ tokenMs: MODEL.tokenMs }, [] as LogFields[]];
  const onLine = (line: string): void =>
    void (line.includes('"message":"turn"') && lines.push(JSON.parse(line) as LogFields));
  let runs = 0;
  return withOwnStack({ redisServer: true, model: statedModel(pace), onLine, ...options }, async (stack) => {
    const endpoints = await chatEndpoints({ url: stack.url });
    const load: Rig['load'] = async (given) => {
      const run = ++runs;
      lines.length = 0;
      const timed = await runLoad({ ...endpoints, ...given, customerId: (shopper) => `bench-${run}-${shopper}` });
      // A turn is logged after its `done`, so the last of the run before may have come in.
      const ids = new Set(timed.map(({ done }) => done?.meta.requestId));
      lines.splice(0, lines.length, ...lines.filter(({ request_id }) => ids.has(request_id)));
      const bad = timed.filter(({ done }) => !done || done.meta.degraded).length;
      if (bad > 0)
        console.error(`  ${bad} of ${timed.length} turns failed or were degraded, so this machine did not keep up.`);
      return timed;
    };
    return work({ stack, pace, lines, load });
  });
}

export async function usageOf({ tasks: [task] }: LocalStack): Promise<{ cpuMs: number; megabytes: number }> {
  const { ctime, memory } = await pidusage(task?.pid ?? 0);
  return { cpuMs: ctime, megabytes: memory / 2 ** 20 };
}

/** Milliseconds of CPU for each turn. */
export async function cpuOf<Turn>(
  stack: LocalStack,
  work: () => Promise<Turn[]>,
): Promise<{ turns: Turn[]; orchestrator: number; standIns: number }> {
  const [before, own] = [await usageOf(stack), process.cpuUsage()];
  const turns = await work();
  const { user, system } = process.cpuUsage(own);
  return {
    turns,
    orchestrator: ((await usageOf(stack)).cpuMs - before.cpuMs) / turns.length,
    standIns: (user + system) / 1000 / turns.length,
  };
}

/** Until the JIT has settled. */
export async function warmUp({ load, pace }: Rig, textOf = modelQuestion): Promise<void> {
  const { tokenMs } = pace;
  pace.tokenMs = 0;
  await load({ turns: 150, perSecond: 8, textOf });
  pace.tokenMs = tokenMs;
}

export const ms = (value: number): string => `${value.toFixed(value < 20 ? 1 : 0)} ms`;
