import { once } from 'node:events';
import { unsummarized } from '../chats/memory.ts';
import { customerIdOf } from '../identity/subject.ts';
import { plainText } from '../language/fold.ts';
import { StoppedError } from '../models/model-failure.ts';
import type { Decision } from '../models/choose-route.ts';
import { RESERVE_MS } from '../release/reasoning-rules.ts';
import type { Tier } from '../release/tiers.ts';
import type { Fallback } from '../telemetry/catalogue.ts';
import type { Facts } from './gather/facts.ts';
import { instructionsOf } from './instructions.ts';
import type { Draft } from './plain/plain-answer.ts';
import { buildPrompt } from './prompt.ts';
import type { Message } from './read-message.ts';
import { groundsOf, spellingsOf } from './reply/grounds.ts';
import { readReply } from './reply/reply-filter.ts';
import { ReplyWriter } from './reply/reply-writer.ts';
import { spentShare, TurnLostError, type Answering, type RunningTurn, type Written } from './running-turn.ts';
import { reportRun } from './tool-loop/report-run.ts';
import {
  dataOf,
  endingOf,
  preferencesIn,
  resultsOf,
  roundsOf,
  runSchema,
  type Ending,
  type Run,
  type Step,
} from './tool-loop/run.ts';
import { IN_PROCESS } from './tool-loop/runner.ts';
import type { Wording } from './wording.ts';

/** Fixed words, so that nothing a model writes reaches the shopper this way. */
const STATUS = {
  shelves: { en: 'Looking through the shelves…', ja: '本棚を探しています…' },
  helpPages: { en: 'Checking the help pages…', ja: 'ヘルプを確認しています…' },
  other: { en: 'Let me look into that…', ja: 'お調べしています…' },
} satisfies Record<string, Wording>;
/** For a round that the deadline cut off to be written down. */
const GRACE_MS = 100;
const FALLBACKS: Partial<Record<Ending, Fallback>> = {
  time: 'limit',
  rounds: 'limit',
  unusable: 'unusable',
  budget: 'budget',
  breaker: 'breaker',
};

/** Has a model lead the turn, and streams its words. The result has no `draft` if no model answered. */
export async function askModel(
  turn: RunningTurn,
  message: Message,
  facts: Facts,
  { tier, isReasoning = false }: Decision & { tier: Tier },
  deps: Answering,
): Promise<Written> {
  const { record, stream, models, store, release } = turn;
  const run = runOf(turn, message, facts, { tier, isReasoning }, deps);
  const steps: Step[] = [];
  const stop = new AbortController();
  const halt = (): void => {
    writer.close();
    stop.abort(new StoppedError());
  };
  const writer = new ReplyWriter(turn, deps, () => groundsOf(facts, dataOf(steps), run, release), halt);
  // Bedrock Guardrails runs beside the model. No word goes out and no tool runs before its verdict.
  const screening = turn.isBlocked().then((isBlocked) => isBlocked && halt());
  const onText = (text: string): Promise<void> => screening.then(() => writer.push(text));
  const onStep = async (step: Step): Promise<void> => {
    await screening;
    if (stop.signal.aborted) return;
    if (step.is === 'round') await writer.endRound(step);
    steps.push(step);
    if (step.is === 'round' && step.calls.length > 0) stream.status(STATUS.other[message.language]);
  };

  let isCancelled = false;
  let failure: Ending = 'time';
  stream.status(STATUS[facts.intent === 'faq' ? 'helpPages' : 'shelves'][message.language]);
  const unwatch = deps.cancels.watch(record, () => {
    isCancelled = true;
    halt();
  });
  const timer = setTimeout(halt, run.until + GRACE_MS - Date.now());
  try {
    const runner = isReasoning ? deps.runner : IN_PROCESS;
    // A workflow does not wait for `onStep`.
    if (runner !== IN_PROCESS) await screening;
    const running = runner.run(run, { models, store, stopped: stop.signal, onText }, onStep);
    // A call in this process is waited for, so that what it used is charged before the answer is stored.
    await (runner === IN_PROCESS ? running : Promise.race([running, once(stop.signal, 'abort')]));
  } catch (error) {
    if (error instanceof TurnLostError || !isReasoning) throw error;
    failure = 'runner_failed';
    deps.telemetry.logFailure('reasoning_failed', error, turn.ids, record.text);
  } finally {
    clearTimeout(timer);
    unwatch();
    halt();
  }

  const isStopped = isCancelled || writer.violation !== undefined || stream.isFull || (await turn.isBlocked());
  const ending = isStopped ? 'stopped' : (endingOf(steps) ?? failure);
  Object.assign(turn.facts, reportRun(deps.telemetry, run, { steps, ending, retries: models.total.retries }));
  if (await turn.isBlocked()) return { route: 'blocked', guardrail: 'bedrock' };

  const rounds = roundsOf(steps);
  const route = isReasoning ? 'reasoning' : (rounds.findLast((round) => !round.failure)?.tier ?? tier);
  const common = {
    preferences: preferencesIn(resultsOf(steps)),
    isRefused: rounds.some(({ flaw }) => flaw === 'refusal') || rounds.at(-1)?.flaw === 'declined',
  };
  if (writer.violation) return { ...common, route: 'blocked', guardrail: writer.violation, fallback: 'guardrail' };
  if (isCancelled) return { ...common, route, cancelled: true };
  if (stream.isFull) {
    const draft = { text: stream.text.slice(turn.lead.length).trimStart(), productIds: [], sourceIds: [] };
    return { ...common, route, fallback: 'cut_off', draft };
  }
  if (ending !== 'answered')
    return { ...common, route: isReasoning ? route : 'template', fallback: FALLBACKS[ending] ?? 'model_failed' };
  return { ...common, route, ...answerOf(steps, writer.text, facts) };
}

function answerOf(steps: Step[], text: string, facts: Facts): Partial<Written> {
  const rounds = roundsOf(steps);
  const results = resultsOf(steps);
  const replies = rounds.map((round) => readReply(round.text));
  const marked = replies.flatMap(({ productIds }) => productIds);
  const draft: Draft = {
    text,
    productIds: marked.length > 0 ? marked : suggestionsNamedIn(text, facts, dataOf(steps)),
    sourceIds: replies.flatMap(({ sourceIds }) => sourceIds),
  };
  // Haiku's answer is a lesser one if Sonnet failed, and Sonnet's is none if Haiku did.
  const sonnetsFailure = rounds.find(({ tier, failure }) => tier === 'sonnet' && failure)?.failure;
  return {
    draft,
    offer: results.findLast(({ offer }) => offer)?.offer,
    handoff: results.some(({ handoff }) => handoff),
    fallback: rounds.at(-1)?.isCutOff ? 'cut_off' : sonnetsFailure && (FALLBACKS[sonnetsFailure] ?? 'model_failed'),
    usedTools: results.length > 0,
  };
}

/** For a model that recommends and forgets the marks. */
function suggestionsNamedIn(text: string, { suggestions = [] }: Facts, data: unknown[]): string[] {
  const searched = (data as { named?: unknown; products?: typeof suggestions }[]).flatMap(({ named, products = [] }) =>
    named ? products : [],
  );
  const view = plainText(text);
  return [...suggestions, ...searched]
    .map(({ id, title }) => ({
      id,
      at: Math.max(...spellingsOf(title).map((name) => (text.includes(name) ? view.indexOf(plainText(name)) : -1))),
    }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at)
    .map(({ id }) => id);
}

function runOf(
  turn: RunningTurn,
  { text, language, memory, label }: Message,
  facts: Facts,
  { tier, isReasoning }: { tier: Tier; isReasoning: boolean },
  deps: Answering,
): Run {
  const { record, release, store, takenAt } = turn;
  const parts = { instructions: instructionsOf(release), facts, history: unsummarized(memory), text };
  const { system, messages } = buildPrompt(parts, release.budgets.promptTokens);
  const mayUseSonnet = spentShare(turn, deps) < release.budgets.haikuOnlyFrom;
  // After "which order?", the reason for a return is in the message before.
  const before = memory.recent.slice(-1).filter(({ intent }) => intent === 'return_request' || intent === 'complaint');
  return {
    turn: runSchema.shape.turn.parse(record),
    release,
    system,
    messages,
    tiers: tier === 'sonnet' ? ['sonnet', 'haiku'] : mayUseSonnet ? ['haiku', 'sonnet'] : ['haiku'],
    context: {
      language,
      readerAge: memory.notes.readerAge,
      isSignedIn: customerIdOf(record.subject) !== undefined,
      cart: memory.notes.cart,
      isCartKnown: record.pageCart !== undefined,
      said: [...before.map((exchange) => exchange.text), text].join('\n'),
      returnDays: release.returnDays,
    },
    withheld: store.withheld,
    isReasoning,
    mayDecline: label.intent === 'out_of_scope',
    until: isReasoning
      ? takenAt + release.reasoning.deadlineMs - RESERVE_MS
      : Date.now() + release.deadlines.wholeAnswerMs,
  };
}
