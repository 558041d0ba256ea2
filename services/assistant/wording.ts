import type { Language } from '../protocol/server-frames.ts';
import type { Product } from '../store/records.ts';

export type Wording = Record<Language, string>;

export function yen(amount: number): Wording {
  const digits = amount.toLocaleString('en-US');
  return { en: `¥${digits}`, ja: `${digits}円` };
}

export function titleIn(language: Language, { title, titleJa }: Pick<Product, 'title' | 'titleJa'>): string {
  return language === 'ja' ? (titleJa ?? title) : title;
}

export function quoted(title: string): Wording {
  return { en: title, ja: `『${title}』` };
}

export function titleOf(product: Product): Wording {
  return { en: product.title, ja: quoted(titleIn('ja', product)).ja };
}

export function listOf(items: Wording[]): Wording {
  return {
    en: new Intl.ListFormat('en-GB').format(items.map(({ en }) => en)),
    ja: items.map(({ ja }) => ja).join('、'),
  };
}

const ENGLISH_DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
const JAPANESE_DATE = new Intl.DateTimeFormat('ja-JP', { dateStyle: 'long', timeZone: 'UTC' });

export function dateOf(day: string): Wording {
  return { en: ENGLISH_DATE.format(new Date(day)), ja: JAPANESE_DATE.format(new Date(day)) };
}

export function sentences(parts: (Wording | false | undefined)[]): Wording {
  const present = parts.filter((part) => part !== false && part !== undefined);
  return { en: present.map(({ en }) => en).join(' '), ja: present.map(({ ja }) => ja).join('') };
}

export function lines(parts: Wording[]): Wording {
  return { en: parts.map(({ en }) => en).join('\n'), ja: parts.map(({ ja }) => ja).join('\n') };
}

export function paragraphs(...texts: (string | undefined)[]): string {
  return texts.filter(Boolean).join('\n\n');
}

export const CANNOT_LOOK: Wording = {
  en: "Sorry, I can't look that up just now. Please try again in a moment.",
  ja: '申し訳ありません。ただいまお調べできません。少し時間をおいて、もう一度お試しください。',
};

export const WHAT_I_DO: Wording = {
  en: 'I can find and recommend manga, check prices and stock, and help with orders, shipping and returns.',
  ja: '漫画のおすすめや検索、価格・在庫の確認、ご注文・配送・返品についてお手伝いできます。',
};

export const REFUSAL = sentences([
  { en: "Sorry, I can't do that.", ja: '申し訳ありませんが、そのご依頼にはお応えできません。' },
  WHAT_I_DO,
]);
