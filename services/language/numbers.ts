const KANJI_DIGITS = '〇一二三四五六七八九';
const KANJI_POWERS: Record<string, number> = { 十: 10, 百: 100, 千: 1000, 万: 10_000 };

/** 1,200, 千二百 and 1万2千. */
export function amountOf(text: string): number {
  let total = 0;
  let section = 0;
  let digits = 0;
  for (const character of text.replaceAll(',', '')) {
    const power = KANJI_POWERS[character];
    if (power === undefined) {
      digits = digits * 10 + (/\d/.test(character) ? Number(character) : KANJI_DIGITS.indexOf(character));
      continue;
    }
    if (power === 10_000) total = (section + digits || 1) * power;
    section = power === 10_000 ? 0 : section + (digits || 1) * power;
    digits = 0;
  }
  return total + section + digits;
}
