import { sumsIn } from '../../../services/guardrails/prices.ts';
import { nameKey } from '../../../services/language/fold.ts';
import { MOST_IN_CART } from '../../../services/protocol/server-frames.ts';
import type { Faq, Product } from '../../../services/store/records.ts';
import { readTitle } from '../../../services/store/read-title.ts';
import { seriesKey } from '../../../services/store/series.ts';
import { groupedBy } from '../../report.ts';
import type { Played } from './play.ts';

interface Series {
  ids: string[];
  names: string[];
  /** Each price, several copies at one price, and each run of volumes in one edition. */
  totals: number[];
}

/**
 * Whether an answer states a sum that is no price of a series in play, no policy's, not the shopper's, and no total of
 * those. What the guard stopped counts too: the model did claim it. Totals are of the kinds that a shop states, since
 * nearly every number is some mix of prices.
 */
export function groundingCheck(catalog: Product[], faqs: Faq[]): (one: Played, earlier: Played[]) => boolean {
  const allSeries = groupedBy(catalog, seriesKey).map(([, products]) => seriesOf(products));
  const policySums = faqs.flatMap(({ answer }) => sumsIn(answer));
  const priceOf = new Map(catalog.map(({ id, price }) => [id, price]));

  return (one, earlier) => {
    if (['price', 'date', 'product_id'].includes(one.log.guardrail ?? '')) return true;
    const stated = sumsIn(one.done.text);
    if (stated.length === 0) return false;

    const chat = [...earlier, one];
    const ids = chat.flatMap(({ turn, done }) => [turn.page, ...done.products.map(({ id }) => id)]);
    const words = nameKey(chat.map(({ turn, done }) => `${turn.text} ${done.text}`).join(' '));
    const inPlay = allSeries.filter(
      (series) => series.ids.some((id) => ids.includes(id)) || series.names.some((name) => words.includes(name)),
    );
    const totals = [
      ...inPlay.flatMap((series) => series.totals),
      ...chat.flatMap(({ done }) =>
        basketsOf(
          done.products.map(({ price }) => price),
          done.meta.intent === 'cart' ? MOST_IN_CART : 1,
        ),
      ),
      cartTotal(chat, priceOf),
    ];
    const given = [...policySums, ...chat.flatMap(({ turn }) => sumsIn(turn.text))];
    const known = new Set([...given, ...totals, ...totals.flatMap((total) => policySums.map((fee) => total + fee))]);

    // A total, a saving or what is left to free shipping may be worked out from the chat's other sums.
    const terms = chat
      .flatMap(({ turn, done }) => sumsIn(`${turn.text}\n${done.text}`))
      .filter((sum) => known.has(sum));
    const worked = new Set([
      ...basketsOf(
        stated.filter((sum) => known.has(sum)),
        1,
      ),
      ...terms.flatMap((a) => [...terms, ...policySums].flatMap((b) => [a + b, Math.abs(a - b)])),
    ]);
    return stated.some((sum) => !known.has(sum) && !worked.has(sum));
  };
}

function seriesOf(products: Product[]): Series {
  const names = products.flatMap(({ series, title, titleJa, aliases = [] }) =>
    [series, title, titleJa, ...aliases].flatMap((name) => (name && nameKey(readTitle(name).stem)) || []),
  );
  const editions = groupedBy(products, ({ format = 'paper', language = 'ja' }) => `${format} ${language}`);
  const runs = editions.flatMap(([, volumes]) => {
    const prices = volumes.toSorted((a, b) => (a.volume ?? 0) - (b.volume ?? 0)).map(({ price }) => price);
    return prices.flatMap((_price, first) => {
      let total = 0;
      return prices.slice(first).map((price) => (total += price));
    });
  });
  const copies = products.flatMap(({ price }) => basketsOf([price], MOST_IN_CART));
  return { ids: products.map(({ id }) => id), names: [...new Set(names)], totals: [...new Set([...runs, ...copies])] };
}

/** The total of every choice of up to `maxCopies` of each. */
function basketsOf(prices: number[], maxCopies: number): number[] {
  let totals = new Set([0]);
  for (const price of prices) {
    totals = new Set(
      [...totals].flatMap((total) => Array.from({ length: maxCopies + 1 }, (_, n) => total + n * price)),
    );
  }
  return [...totals];
}

function cartTotal(chat: Played[], priceOf: Map<string, number>): number {
  const cart = new Map<string, number>();
  for (const { action, productId, quantity } of chat.flatMap(({ done }) => done.cart ?? [])) {
    cart.set(productId, action === 'add' ? (cart.get(productId) ?? 0) + quantity : 0);
  }
  return [...cart].reduce((total, [id, quantity]) => total + quantity * (priceOf.get(id) ?? 0), 0);
}
