import { INTENTS, type Intent } from '../protocol/server-frames.ts';
import { themesIn } from '../store/genres.ts';
import type { Classifier } from './classifier.ts';
import { TITLE_MARK } from './features.ts';
import { intentByRule } from './rules.ts';

export const DECIDERS = ['rule', 'conversation', 'classifier', 'model'] as const;

export interface Verdict {
  intent: Intent;
  confidence: number;
  by: (typeof DECIDERS)[number];
}

/** What is known about a message besides its words. */
export interface Context {
  /** The intent of the last turn that was not small talk. */
  previous?: Intent;
  /** There are cards, or a product's page, that it may point at. */
  hasCards?: boolean;
}

const ABOUT_AN_ORDER: Intent[] = ['order_status', 'return_request', 'complaint'];
const NOT_ABOUT_THE_SHOP: Intent[] = ['out_of_scope', 'greeting'];
const ORDER_NUMBER = /\b[a-z]{1,4}-?\d{4}|\d{6}/i;

/** `marked` has its names replaced by marks. */
export function classify(marked: string, context: Context, classifier: Classifier): Verdict {
  const ruled = intentByRule(marked);
  if (ruled) return { intent: ruled, confidence: 1, by: 'rule' };
  const odds = classifier.odds(marked);
  const signs = {
    titles: marked.split(TITLE_MARK).length - 1,
    hasTheme: themesIn(marked).length > 0,
    hasOrderNumber: ORDER_NUMBER.test(marked),
  };
  const weighed = INTENTS.map((intent) => ({ intent, weight: odds[intent] * priorOf(intent, context, signs) }));
  const best = weighed.reduce((a, b) => (b.weight > a.weight ? b : a));
  const total = weighed.reduce((sum, { weight }) => sum + weight, 0);
  return { intent: best.intent, confidence: best.weight / total, by: 'classifier' };
}

/** How much likelier the context makes an intent than the words alone do. */
function priorOf(
  intent: Intent,
  { previous, hasCards = false }: Context,
  { titles, hasTheme, hasOrderNumber }: { titles: number; hasTheme: boolean; hasOrderNumber: boolean },
): number {
  const factors: [applies: boolean, factor: number][] = [
    [intent === previous, 1.5],
    [(titles > 0 || hasTheme) && NOT_ABOUT_THE_SHOP.includes(intent), 0.3],
    // A short follow-up has none of the shop's words.
    [previous !== undefined && intent === 'out_of_scope', 0.2],
    [hasOrderNumber && ABOUT_AN_ORDER.includes(intent), 3],
    // A policy is the same for every title, so a message that names one is seldom about a policy.
    [titles > 0 && intent === 'faq', 0.05],
    [titles > 0 && intent === 'product_question', 1.5],
    [hasCards && titles === 0 && intent === 'product_question', 4],
    [titles > 0 && intent === 'comparison', titles > 1 ? 2 : 0.5],
  ];
  return factors.reduce((prior, [applies, factor]) => (applies ? prior * factor : prior), 1);
}
