import type { Charge } from '../../budgets/budgets.ts';
import { MICRO } from '../../models/cost.ts';
import { flawOf } from '../../models/judge-reply.ts';
import { StoppedError } from '../../models/model-failure.ts';
import type { Message, Prompt, Reply } from '../../models/prompt.ts';
import { fallbackFor, type TurnModels } from '../../models/turn-models.ts';
import type { Tier } from '../../release/tiers.ts';
import type { StoreReader } from '../gather/store-reader.ts';
import { readReply, wholeSentences } from '../reply/reply-filter.ts';
import { TOOL_SPECS } from '../tools/tools.ts';
import { preferencesIn, resultsOf, roundsOf, usedIn, type Round, type Run, type Step } from './run.ts';
import { hasAnswer, runTools } from './run-tools.ts';

export interface StepServices {
  models: TurnModels;
  store: StoreReader;
  /** Nobody is waiting for the run any more. */
  stopped: AbortSignal;
  onText?: (text: string) => Promise<void>;
}

const MAX = { callsAtOnce: 6, text: 20_000, input: 6000 };
const NO_MORE_TOOLS = 'No more tools can be called. Reply to the shopper now, from what you have.';
/** Lets the run's own deadline come before the call's. */
const SLACK_MS = 50;

/** One model round, or the tools that the last one called. Both runners call this until the run has an ending. */
export async function takeStep(run: Run, steps: Step[], services: StepServices): Promise<Step> {
  if (services.stopped.aborted) return { is: 'end', why: 'stopped' };
  const last = steps.at(-1);
  if (last?.is === 'round' && last.calls.length > 0) return runTools(run, steps, last, services.store);

  const rounds = roundsOf(steps);
  const [tier] = tiersLeft(run, rounds);
  if (!tier) return { is: 'end', why: rounds.at(-1)?.failure ?? 'model_failed' };
  if (Date.now() >= run.until) return { is: 'end', why: 'time' };
  if (roundsLeft(run, steps) < 1) return { is: 'end', why: 'rounds' };
  return askModel(run, steps, tier, services);
}

function tiersLeft({ tiers }: Run, rounds: Pick<Round, 'tier' | 'failure'>[]): Tier[] {
  const failureOf = (tier: Tier): Round['failure'] =>
    rounds.find((round) => round.tier === tier && round.failure)?.failure;
  return tiers.filter(
    (tier, at) => !failureOf(tier) && (at === 0 || tier === 'haiku' || failureOf('haiku') === 'unusable'),
  );
}

/** A round that failed is asked again of the other tier, and does not count. */
function roundsLeft({ release }: Run, steps: Step[]): number {
  return release.reasoning.rounds - roundsOf(steps).filter(({ failure }) => !failure).length;
}

function callsLeft(run: Run, steps: Step[]): number {
  return roundsLeft(run, steps) > 1 ? run.release.reasoning.toolCalls - resultsOf(steps).length : 0;
}

async function askModel(run: Run, steps: Step[], tier: Tier, services: StepServices): Promise<Round> {
  const { models, stopped, onText = () => undefined } = services;
  const before = { ...models.total };
  // A reasoning run's deadline is no fault of the model's, and must not open its breaker for other turns.
  const late = new AbortController();
  const timer = run.isReasoning ? setTimeout(() => late.abort(new StoppedError()), run.until - Date.now()) : undefined;
  const outcome = await models
    .ask({
      purpose: run.isReasoning ? 'reason' : 'answer',
      tier,
      prompt: promptOf(run, steps),
      allowance: run.isReasoning ? allowanceOf(run, steps) : undefined,
      signal: AbortSignal.any([stopped, late.signal]),
      until: run.until + SLACK_MS,
      onText,
    })
    .then(
      (reply) => judged(run, steps, tier, reply),
      (error: unknown): Partial<Round> => ({ failure: late.signal.aborted ? 'time' : fallbackFor(error) }),
    )
    .finally(() => clearTimeout(timer));
  const used = { ...models.total };
  for (const name of Object.keys(used) as (keyof typeof used)[]) used[name] -= before[name];
  return { is: 'round', tier, used, refusedBy: models.refusedBy, text: '', calls: [], dropped: 0, ...outcome };
}

function judged(run: Run, steps: Step[], tier: Tier, reply: Reply): Partial<Round> {
  const text = reply.text.slice(0, MAX.text).toWellFormed();
  const shown = readReply(text).text;
  const isCutOff = reply.stopReason === 'max_tokens' || reply.stopReason === 'model_context_window_exceeded';
  // The last call may lack an argument, and the words before it only lead up to it.
  if (isCutOff && (reply.toolCalls.length > 0 || !wholeSentences(shown)))
    return { failure: 'unusable', flaw: 'cut_off' };

  const calls = reply.toolCalls
    .slice(0, Math.min(MAX.callsAtOnce, callsLeft(run, steps)))
    .map(({ name, input }, at) => {
      const json = JSON.stringify(input ?? null);
      // They are sent back in the next round, so each gets an id, a name and an input that Bedrock accepts.
      return {
        id: `call-${steps.length}-${at}`,
        name: /^[\w-]{1,64}$/.test(name) ? name : 'unknown',
        json: json.startsWith('{') && json.length <= MAX.input ? json : '{"notAnObjectOrTooLong":true}',
      };
    });
  const dropped = reply.toolCalls.length - calls.length;
  if (dropped > 0 && calls.length === 0) return { failure: 'unusable', flaw: 'over_limit', dropped };

  const results = resultsOf(steps);
  const flaw = flawOf({ ...reply, text: shown }, preferencesIn(results).language ?? run.context.language);
  const hasOnlyNoted = results.every(({ preferences }) => preferences);
  const hasNextTier =
    tier === 'haiku' && tiersLeft(run, [...roundsOf(steps), { tier, failure: 'unusable' }]).length > 0;
  const isExcused = {
    refusal: false,
    malformed: false,
    declined: run.mayDecline || calls.length > 0,
    // "Let me check" before a look-up is no answer, but a few words beside a note may be all that there is to say.
    empty: calls.length > 0 || hasAnswer(roundsOf(steps), results, hasOnlyNoted ? 1 : undefined),
    // With nowhere left to go, a right answer in the wrong language is still an answer.
    wrong_language: !hasNextTier || calls.length > 0,
  };
  return flaw && !isExcused[flaw] ? { failure: 'unusable', flaw } : { text, calls, dropped, isCutOff };
}

function promptOf(run: Run, steps: Step[]): Prompt {
  const messages: Message[] = [...run.messages];
  for (const [at, step] of steps.entries()) {
    const round = steps[at - 1];
    if (step.is !== 'results' || round?.is !== 'round') continue;
    const calls = round.calls.map(({ id, name, json }) => ({ id, name, input: JSON.parse(json) as unknown }));
    const results = step.results.map(({ text, problem }, place) => ({
      id: calls[place]?.id ?? '',
      text,
      isError: problem !== undefined,
    }));
    const text = callsLeft(run, steps.slice(0, at + 1)) > 0 ? '' : NO_MORE_TOOLS;
    messages.push({ role: 'assistant', text: round.text.trim(), calls }, { role: 'user', text, results });
  }
  return { system: run.system, messages, tools: TOOL_SPECS };
}

function allowanceOf({ release: { reasoning } }: Run, steps: Step[]): Charge {
  const { inputTokens, outputTokens, microUsd } = usedIn(steps);
  return {
    tokens: reasoning.tokens - inputTokens - outputTokens,
    microUsd: Math.floor(reasoning.usd * MICRO) - microUsd,
  };
}
