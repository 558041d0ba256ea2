/** An ISBN-10 or ISBN-13 in any width, with or without its label, hyphens and spaces, as 13 digits. */
export function isbn13(text: string): string | undefined {
  const digits = text
    .normalize('NFKC')
    .replace(/^\s*isbn(?:-?1[03]\b)?:?/i, '')
    .replace(/[\s\p{Pd}ー−]/gu, '')
    .toUpperCase();
  if (/^97[89]\d{10}$/.test(digits)) return digits.endsWith(checkDigit(digits)) ? digits : undefined;
  if (!/^\d{9}[\dX]$/.test(digits)) return undefined;
  const sum = [...digits].reduce((total, digit, at) => total + (10 - at) * (digit === 'X' ? 10 : Number(digit)), 0);
  const start = `978${digits.slice(0, 9)}`;
  return sum % 11 === 0 ? start + checkDigit(start) : undefined;
}

const SEPARATOR = String.raw`[ \p{Pd}ー−]{0,3}`;
const CANDIDATE = new RegExp(String.raw`(?<!\d)(?=((?:97[89]${SEPARATOR})?(?:\d${SEPARATOR}){9}[\dx])(?!\d))`, 'giu');

/** The ISBNs in a message. The check digit tells them from other long numbers. */
export function isbnsIn(text: string): string[] {
  const candidates = [...text.normalize('NFKC').matchAll(CANDIDATE)];
  return [...new Set(candidates.flatMap(([, digits = '']) => isbn13(digits) ?? []))];
}

function checkDigit(digits: string): string {
  const sum = [...digits.slice(0, 12)].reduce((total, digit, at) => total + Number(digit) * (at % 2 === 0 ? 1 : 3), 0);
  return String((10 - (sum % 10)) % 10);
}
