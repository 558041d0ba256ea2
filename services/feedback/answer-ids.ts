import type { TurnRecord } from '../chats/turn-record.ts';
import { contentTerms } from '../language/content-terms.ts';
import { nameKey } from '../language/fold.ts';
import { usualWording } from '../language/shop-wording.ts';
import type { DoneFrame, Route } from '../protocol/server-frames.ts';
import { shortHash } from './events.ts';

/** Those whose text comes from the answer prompt, and may be in the cache. */
export const MODEL_ROUTES: readonly Route[] = ['haiku', 'sonnet', 'cache'];

/** A model's answer is known by its text alone, so that the cache can tell it whatever key it is under. */
export function idOfModelAnswer(text: string): string {
  return shortHash(text);
}

/**
 * `answerId` is what is scored, and `topic` is what the review queue folds by: the same words in any order or form,
 * answered from the same cards and source. `text` is the answer without a promotion.
 */
export function answerIdsOf(
  question: { text: string; marked: string },
  { meta, products, sources }: DoneFrame,
  text: string,
): NonNullable<TurnRecord['answerIds']> {
  // A title is known by its card, however it was spelled.
  const words = products.length > 0 ? question.marked : question.text;
  const terms = [...contentTerms(usualWording(words))].sort();
  const shown = [products.map(({ id }) => id).sort(), sources[0]?.id];
  const topic = shortHash(
    meta.language,
    meta.intent,
    terms.length + products.length > 0 ? terms : nameKey(words),
    // Where the details asked for once stood, so that stored topics keep their ids.
    [],
    shown,
  );
  // "I don't know" is right for one question and wrong for another.
  return { topic, answerId: MODEL_ROUTES.includes(meta.route) ? idOfModelAnswer(text) : shortHash(topic, text) };
}
