import type { Grounds } from '../../guardrails/output-guard.ts';
import { sumsIn } from '../../guardrails/prices.ts';
import type { Prompt } from '../../models/prompt.ts';
import type { Release } from '../../release/release.ts';
import type { Facts, PolicyView } from '../gather/facts.ts';
import { instructionsOf } from '../instructions.ts';

/** Before a subtitle. A model often writes no more of a long title. */
const SUBTITLE = /: | -|[～〜~]|, Vol/;
const MIN_NAME = 2;

/** What a model that was given these facts and tool results may say. */
export function groundsOf(
  facts: Facts,
  results: unknown[],
  { messages }: Pick<Prompt, 'messages'>,
  release: Release,
): Grounds {
  const textOf = (role: string): string => messages.flatMap((one) => (one.role === role ? one.text : [])).join('\n');
  const found = { products: [] as Grounds['products'], totals: sumsIn(textOf('assistant')), texts: [] as string[] };

  // A price belongs to the nearest title around it, whichever tool gave it.
  const visit = (value: unknown, names: string[], isInFocus: boolean): void => {
    if (typeof value === 'string') found.texts.push(value);
    if (typeof value !== 'object' || value === null) return;
    const { title, otherTitle, mention, price, total } = value as Record<string, unknown>;
    const own = [title, otherTitle, mention].filter((name) => typeof name === 'string').flatMap(spellingsOf);
    const nearest = own.length > 0 ? own : names;
    if (typeof price === 'number') found.products.push({ names: nearest, price, isInFocus });
    if (typeof total === 'number') found.totals.push(total);
    for (const inner of Object.values(value)) visit(inner, nearest, isInFocus);
  };
  const { suggestions, ...inFocus } = facts;
  visit([inFocus, results], [], true);
  visit(suggestions, [], false);

  const pages = policiesIn(facts, results).map(({ question, answer }) => `${question}\n${answer}`);
  return {
    products: found.products,
    totals: found.totals,
    policies: [...pages, ...(facts.staffNotes ?? []), facts.openOffer, facts.justTold].join('\n'),
    data: [...found.texts, textOf('assistant')].join('\n'),
    said: textOf('user'),
    instructions: instructionsOf(release),
    competitors: release.guardrails.competitors,
  };
}

export function policiesIn(facts: Facts, results: unknown[]): PolicyView[] {
  const searched = (results as { policies?: { id: string; title: string; passage: string }[] }[]).flatMap(
    ({ policies = [] }) => policies.map(({ id, title, passage }) => ({ id, question: title, answer: passage })),
  );
  return [...facts.policies, ...searched];
}

export function spellingsOf(title: string): string[] {
  const [short = ''] = title.split(SUBTITLE, 1);
  return short.length >= MIN_NAME && short !== title ? [title, short] : [title];
}
