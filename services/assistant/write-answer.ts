import { chooseRoute } from '../models/choose-route.ts';
import { complexityOf } from '../models/complexity.ts';
import { answerKey, isPersonal } from './answer-key.ts';
import { askModel } from './ask-model.ts';
import type { Gathered } from './gather/gather.ts';
import type { PlainAnswer } from './plain/plain-answer.ts';
import type { Message } from './read-message.ts';
import { showText, spentShare, type Answering, type RunningTurn, type Written } from './running-turn.ts';
import { shareAnswer, showProgress } from './shared-answer.ts';

/** Answers by the first of these that works: the plain answer if it is certain, the cache, a model, and the plain answer. */
export async function writeAnswer(
  turn: RunningTurn,
  message: Message,
  { facts, named }: Gathered,
  plain: PlainAnswer,
  deps: Answering,
): Promise<Written> {
  const { release, store, stream } = turn;
  const { intent } = message.label;
  const complexity = (turn.facts.complexity = complexityOf(message.marked, named).score);
  const decision = chooseRoute(release, {
    ...turn.pressure(),
    intent,
    complexity,
    titles: named,
    isCertain: plain.isCertain === true && !facts.staffNotes,
    spent: spentShare(turn, deps),
  });
  const { tier, shed, isReasoning } = decision;
  if (!tier && !shed) return { route: 'template', draft: plain, isCertain: plain.isCertain };

  // Only a chat's first message is shared: the model is given nothing else of that shopper's.
  const key =
    message.memory.isFirstMessage && !isReasoning && !isPersonal(message, facts)
      ? answerKey(release, facts, message)
      : undefined;
  const sharing =
    key && release.cache.intents.includes(intent) ? await shareAnswer(turn, key, tier !== undefined, deps) : undefined;
  if (sharing === 'cancelled') return { route: 'cache', cancelled: true };
  if (typeof sharing === 'object') return { route: 'cache', draft: sharing };

  let written: Written = { route: 'template', fallback: shed };
  if (tier) {
    // Another turn's words may have been shown, before it gave up.
    await showText(turn, deps, '');
    if (isReasoning) turn.facts.strategy = decision.strategy;
    const endProgress = key && sharing === 'writer' ? showProgress(turn, key, deps) : undefined;
    try {
      written = await askModel(turn, message, facts, { ...decision, tier }, deps);
      // What a tool found is not in the key, so it could go stale. Whatever the release shares, the rest is kept for an outage.
      const { draft, fallback, usedTools, isRefused } = written;
      if (key && draft && !fallback && !usedTools && !isRefused && store.failed.size === 0 && stream.text)
        void store.run('cache', () => deps.cache.set(key, draft, release.cache.answerSeconds));
    } finally {
      endProgress?.();
    }
  }
  if (written.draft ?? written.cancelled ?? written.guardrail === 'bedrock') return written;
  const spare = key && !written.guardrail ? (await store.run('cache', () => deps.cache.look(key)))?.answer : undefined;
  return spare ? { ...written, route: 'cache', draft: spare } : { ...written, draft: plain };
}
