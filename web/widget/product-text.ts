import type { Language, ProductCard } from '../../services/protocol/server-frames.ts';

export function titleIn(language: Language, product: ProductCard): string {
  return (language === 'ja' && product.titleJa) || product.title;
}

const AVAILABILITY = {
  en: { inStock: 'In stock', outOfStock: 'Out of stock', open: 'Pre-order, out', closed: 'Cannot be pre-ordered, out' },
  ja: { inStock: '在庫あり', outOfStock: '在庫切れ', open: '予約受付中', closed: '予約受付なし' },
};

/** A book that is not out yet is never called in stock: its `inStock` only says whether it can be ordered. */
export function availability(language: Language, { inStock, preorder }: ProductCard): string {
  const words = AVAILABILITY[language];
  if (!preorder) return inStock ? words.inStock : words.outOfStock;
  const state = inStock ? words.open : words.closed;
  const day = new Date(preorder);
  return language === 'ja'
    ? `${state}（${day.toLocaleDateString('ja-JP', { dateStyle: 'long', timeZone: 'UTC' })}発売）`
    : `${state} ${day.toLocaleDateString('en-GB', { dateStyle: 'medium', timeZone: 'UTC' })}`;
}

export function yen(price: number): string {
  return `¥${price.toLocaleString('en-US')}`;
}

/** Stable for a product, so that its card in the chat and its cover in the demo shop match. */
export function coverSeed(id: string): number {
  let hash = 2166136261;
  for (const character of id) hash = Math.imul(hash ^ character.charCodeAt(0), 16777619);
  return hash >>> 8;
}

const COVER_COLORS = ['#c2351f', '#1f3f77', '#14665c', '#23202b', '#7a2a63', '#a8500f', '#2a6496', '#a3203f'] as const;

export function coverColor(id: string): string {
  return COVER_COLORS[coverSeed(id) % COVER_COLORS.length] ?? COVER_COLORS[0];
}
