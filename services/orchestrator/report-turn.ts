import { MICRO } from '../models/cost.ts';
import { isProbe } from '../probe/probe-chat.ts';
import type { DoneFrame, Intent } from '../protocol/server-frames.ts';
import type { Side } from '../rollout/shadow-pairs.ts';
import { isWrittenIn } from '../models/judge-reply.ts';
import type { Answer } from '../assistant/complete-answer.ts';
import { outcomeOf } from './outcome-of.ts';
import type { RunningTurn } from '../assistant/running-turn.ts';
import type { Dependencies } from './dependencies.ts';
import { sampleForShadow } from './shadow-sampler.ts';

const SEARCHING: Intent[] = ['faq', 'product_search', 'product_question', 'recommendation', 'comparison'];

/** The turn's one log line, and its metrics. Times count from the message's arrival at the door. */
export function reportTurn(
  turn: RunningTurn,
  done: DoneFrame,
  { verdict, written }: Answer,
  { telemetry, tracing, lane }: Dependencies,
): void {
  const { record, release, stream } = turn;
  const { intent, language, route, degraded, cancelled } = done.meta;
  const { inputTokens, outputTokens, microUsd, calls } = turn.models.total;
  const since = (moment: number): number => Math.max(0, moment - record.receivedAt);
  const times = {
    queue_ms: since(turn.takenAt),
    first_words_ms: stream.firstWordsAt && since(stream.firstWordsAt),
    total_ms: since(Date.now()),
  };

  const { chunks } = turn.store;
  const hasSearched =
    SEARCHING.includes(intent) && !cancelled && route !== 'blocked' && !turn.store.failed.has('search');
  // A model may rightly answer from what was found, or ask back, and show no card.
  const { series = [], suggestions = [], suggestionsAre } = written.facts ?? {};
  const found = [done.products, done.sources, series, suggestionsAre === 'only_popular' ? [] : suggestions];
  const hasMissed = hasSearched && found.flat().length === 0;
  const isWrongLanguage = !isWrittenIn(language, done.text);

  telemetry.log('turn', {
    ...turn.ids,
    ...turn.facts,
    ...times,
    attempt: done.attempt,
    intent,
    confidence: Number(verdict.confidence.toFixed(3)),
    intent_by: verdict.by,
    language,
    route,
    degraded,
    cancelled,
    fallback: written.fallback,
    guardrail: written.guardrail,
    model: route === 'haiku' || route === 'sonnet' ? release.models[route].id : undefined,
    host: turn.models.host,
    model_calls: calls,
    input_tokens: inputTokens,
    output_tokens: outputTokens,
    cost_usd: microUsd / MICRO,
    failed_branches: [...turn.store.failed],
    product_ids: done.products.map(({ id }) => id),
    source_ids: done.sources.map(({ id }) => id),
    chunks,
    top_chunk_id: chunks?.[0]?.id,
    top_chunk_score: chunks?.[0]?.score,
    search_missed: hasMissed,
    wrong_language: isWrongLanguage,
    budget: turn.models.refusedBy,
    posts: stream.posts,
    delivered: stream.isDelivered,
    stages: turn.stages.all,
  });
  tracing.record('orchestrator', record.requestId, turn.stages, {
    request_id: record.requestId,
    intent,
    route,
    degraded,
    release: release.name,
  });

  if (!isProbe(record)) {
    telemetry.measure('question', { Intent: intent, Language: language }, { Questions: 1 });
    const counts = {
      Answers: 1,
      WrongLanguage: Number(isWrongLanguage),
      Searches: Number(hasSearched),
      SearchMisses: Number(hasMissed),
    };
    telemetry.measure('answer', { Language: language }, counts);
  }
  const searches = turn.stages.all.filter(({ name }) => name === 'search').map(({ ms }) => ms);
  if (searches.length > 0) telemetry.measure('search', {}, { SearchLatency: Math.max(...searches) });
  telemetry.measure(
    'turn',
    { Route: route, Lane: lane },
    {
      Turns: 1,
      DegradedTurns: Number(degraded),
      QueueWait: times.queue_ms,
      FirstWordsLatency: hasReasoned(turn) ? undefined : times.first_words_ms,
      AnswerLatency: times.total_ms,
      SocketPosts: stream.posts,
    },
  );
  const { contradicted } = turn.facts;
  if (contradicted !== undefined)
    telemetry.measure('reasoning', {}, { ConsistencyChecks: 1, Contradictions: Number(contradicted) });
  if (written.fallback) telemetry.measure('fallback', { Fallback: written.fallback }, { Fallbacks: 1 });
  if (written.guardrail)
    telemetry.measure('guardrail', { Rule: written.guardrail, Lane: lane }, { GuardrailBlocks: 1 });
}

/** The outcome is awaited, since a turn without one counts as never answered. The shadow's copy is not. */
export function informRollout(
  turn: RunningTurn,
  done: DoneFrame,
  answer: Answer,
  side: Side,
  deps: Dependencies,
): Promise<void> {
  const { record, stream } = turn;
  sampleForShadow(deps.shadowQueue, deps.routing.latest, turn, answer.written, side).catch((error: unknown) =>
    deps.telemetry.logFailure('shadow_failed', error),
  );
  const times = {
    firstWordsMs: stream.firstWordsAt && !hasReasoned(turn) ? stream.firstWordsAt - record.receivedAt : undefined,
    wholeMs: Date.now() - record.receivedAt,
  };
  const addsToCart = done.cart?.some(({ action }) => action === 'add');
  return deps.observations.ended(record, { ...outcomeOf(done, answer), ...times }, addsToCart);
}

/** Such a turn may take several rounds before its first word, so only its whole time has an objective. */
function hasReasoned({ facts }: RunningTurn): boolean {
  return facts.strategy !== undefined;
}
