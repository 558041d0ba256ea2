import { estimateTokens } from './tokens.ts';

/** What each sign of a hard question can add at most. They add up to 1. */
const WEIGHTS = { length: 0.45, titles: 0.35, clauses: 0.2 };

export type Complexity = Record<keyof typeof WEIGHTS | 'score', number>;

/** From 0 to 1, with its parts. It counts, and reads no words. */
export function complexityOf(text: string, titles: number): Complexity {
  const part = (name: keyof typeof WEIGHTS, share: number): number =>
    Number((WEIGHTS[name] * Math.min(1, Math.max(0, share))).toFixed(3));
  const parts = {
    length: part('length', estimateTokens(text) / 200),
    titles: part('titles', (titles - 1) / 3),
    clauses: part('clauses', (text.match(/[?？。;]\S|[.?!;] \S/g)?.length ?? 0) / 4),
  };
  return { ...parts, score: Number((parts.length + parts.titles + parts.clauses).toFixed(3)) };
}
