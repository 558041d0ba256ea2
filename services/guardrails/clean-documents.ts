import type { Faq, Product } from '../store/records.ts';
import { triesToOverride, withoutInstructions } from './injection.ts';

/** A catalog's text often comes from publishers and marketplaces, so it is trusted no more than a shopper's. */
export function cleanProduct<Row extends Product>(product: Row): Row {
  const prose = (text?: string): string | undefined => (text && withoutInstructions(text)) || undefined;
  const names = (list?: string[]): string[] | undefined => list?.filter((name) => !triesToOverride(name));
  return {
    ...product,
    synopsis: prose(product.synopsis),
    synopsisJa: prose(product.synopsisJa),
    authors: names(product.authors),
    authorsJa: names(product.authorsJa),
    genres: names(product.genres),
  };
}

/** Undefined if nothing of the passage is left to answer from. */
export function cleanPolicy<Match extends { faq: Faq; passage: string }>(match: Match): Match | undefined {
  const passage = withoutInstructions(match.passage);
  return passage && !triesToOverride(match.faq.question) ? { ...match, passage } : undefined;
}
