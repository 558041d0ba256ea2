import { stripVTControlCharacters } from 'node:util';
import { isbn13 } from '../store/isbn.ts';

/** Its message completes a sentence that starts with the column and the value. */
export class ValueError extends Error {
  override readonly name = 'ValueError';
}

/** Gives the canonical value of a cell that is not blank, or undefined if the cell says that there is none. */
export type ReadValue = (value: unknown) => unknown;

const MAX_LINK_LENGTH = 2000;
const NO_VALUE = /^(?:n\/?a|#n\/a|null|none|nan|unknown|tb[ad]|[-–—?]+|不明|未定)$/i;

export function readText(value: unknown): string {
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'string') throw new ValueError('must be text');
  // Control characters come from pasted cells, and DynamoDB and frames are better without them.
  return stripVTControlCharacters(value)
    .toWellFormed()
    .normalize('NFC')
    .replaceAll('\u00A0', ' ')
    .replace(/(?![\t\n])\p{Cc}|\u200B/gu, '')
    .trim();
}

export function readId(value: unknown): string {
  const id = readText(value).replace(/^="(.*)"$/, '$1');
  const lostDigits = typeof value === 'number' ? !Number.isSafeInteger(value) : /^\d[.,]\d+e\+\d+$/i.test(id);
  if (lostDigits) throw new ValueError('has lost digits by being saved as a number. Format the column as text');
  return id;
}

export function readList(value: unknown): string[] {
  if (Array.isArray(value)) return value.map(readText).filter(Boolean);
  const text = readText(value);
  // A list as Python or JSON prints it.
  const isPrinted = /^\[\s*(?:['"].*['"]\s*)?\]$/s.test(text);
  // The closing quote is optional, so that an item without one cannot make the pattern backtrack.
  const quoted = isPrinted && [
    ...text
      .slice(1, -1)
      .trim()
      .matchAll(/(['"])((?:\\.(?!$)|(?!\1).)*)\1?/gs),
  ];
  const items = quoted ? quoted.map(([, , item = '']) => unescaped(item)) : text.split(/[|,、，｜､]/);
  return items.map((item) => item.trim()).filter(Boolean);
}

function unescaped(text: string): string {
  return text.replace(/\\u([\da-f]{4})|\\(.)/gi, (_escape, code?: string, character?: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (character ?? ''),
  );
}

export function readYen(value: unknown): number {
  // In Shift_JIS the yen sign is the backslash.
  const amount = narrow(value)
    .replace(/^(?:jpy|jp¥|[¥\\])/i, '')
    .replace(/\(?税込み?\)?$/, '')
    .trim()
    .replace(/(?:円|yen|jpy|¥)$/i, '')
    .trim();
  return wholeNumber(amount, value, 'must be a whole number of yen, such as 1200 or ¥1,200');
}

export function readStock(value: unknown): number | undefined {
  const text = typeof value === 'boolean' ? String(value) : narrow(value);
  if (/^(?:true|yes|in ?stock|(?:在庫)?(?:あり|有り?)|[○〇])$/i.test(text)) return 1;
  if (/^(?:false|no|out of stock|sold ?out|(?:在庫)?(?:なし|無し?|切れ)|品切れ|×)$/i.test(text)) return 0;
  if (NO_VALUE.test(text)) return undefined;
  return wholeNumber(text.replace(/[冊個点]$/, '').trimEnd(), value, 'must be a whole number, 0 or more');
}

export function readDecimal(value: unknown): number | undefined {
  const text = narrow(value).replace(/^(?:第|vol(?:ume)?\.?\s*)|巻$/gi, '');
  if (NO_VALUE.test(text)) return undefined;
  if (!/^\d+(?:\.\d+|,\d{1,2})?(?:e[+-]\d\d?)?$/i.test(text)) throw new ValueError('must be a number, 0 or more');
  return Number(text.replace(',', '.'));
}

/** A valid ISBN as 13 digits. Any other text is kept as it is, since a store may put its own codes in this column. */
export function readIsbn(value: unknown): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = readText(value).replace(/^="(.*)"$/, '$1');
  // A spreadsheet that takes an ISBN for a number adds decimals or thousands marks.
  const digits = text.replace(/[.,]00?$|[,.'’]/g, '');
  return NO_VALUE.test(text) ? undefined : (isbn13(digits) ?? text);
}

export function readLink(value: unknown): string | undefined {
  const link = readText(value);
  if (link.length > MAX_LINK_LENGTH) throw new ValueError(`must be at most ${MAX_LINK_LENGTH} characters`);
  return NO_VALUE.test(link) ? undefined : link;
}

/** Full-width digits and signs as ASCII. */
export function narrow(value: unknown): string {
  return readText(value).normalize('NFKC');
}

export function meansNoValue(text: string): boolean {
  return NO_VALUE.test(text);
}

function wholeNumber(text: string, original: unknown, rule: string): number {
  if (typeof original === 'string' && /^[1-9]\d{0,2}\.\d{3}$/.test(text)) {
    throw new ValueError(`is ambiguous: the dot may mark decimals or thousands. Write ${text.replace('.', '')}`);
  }
  const [, digits] = /^\+?(\d+|\d{1,3}(?:[, '’]\d{3})+)(?:\.0+|,00?)?$/.exec(text) ?? [];
  if (digits === undefined) throw new ValueError(rule);
  return Number(digits.replace(/\D/g, ''));
}
