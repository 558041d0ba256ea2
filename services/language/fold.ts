import { toRomaji } from 'wanakana';

const KATAKANA_TO_HIRAGANA = 0x60;

/** Width, case and accents removed. Kana keep their voicing marks. */
export function plainText(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]|\p{Default_Ignorable_Code_Point}/gu, '')
    .normalize('NFC')
    .toLowerCase();
}

/** One key for every way of typing a name: ＳＰＹ×ＦＡＭＩＬＹ and spy family, ワンピース and わんぴーす. */
export function nameKey(text: string): string {
  return plainText(text)
    .replace(/(?<![a-z0-9'’])(?:x|and)(?![a-z0-9])/g, '')
    .replace(/[^\p{L}\p{N}]/gu, '')
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - KATAKANA_TO_HIRAGANA));
}

/** Romaji has many spellings. Each pair maps some of them to one. */
const ONE_SPELLING: [RegExp, string][] = [
  [/[^a-z0-9]/g, ''],
  [/sh(?=i)/g, 's'],
  [/sh/g, 'sy'],
  [/t?ch(?=i)/g, 't'],
  [/t?ch/g, 'ty'],
  [/ts(?=u)/g, 't'],
  [/d?j(?=i)|dz/g, 'z'],
  [/jy?/g, 'zy'],
  [/f(?=u)/g, 'h'],
  [/m(?=[bp])/g, 'n'],
  // The particles は, へ and を are written one way and said another.
  [/wa/g, 'ha'],
  [/wo/g, 'o'],
  [/he/g, 'e'],
  [/ou/g, 'o'],
  [/([a-z])(?=\1)/g, ''],
];

/** How a name in kana or romaji sounds: しんげきのきょじん and Shingeki no Kyojin agree. Undefined if it has kanji. */
export function soundKey(key: string): string | undefined {
  if (/[^a-z0-9ぁ-ゖー]/.test(key)) return undefined;
  const romaji = key.replace(/[ぁ-ゖ][ゃゅょぁぃぅぇぉ]?/g, romajiOf);
  return ONE_SPELLING.reduce((sound, [spellings, one]) => sound.replace(spellings, one), romaji);
}

/** A message is cut into hundreds of spans, and there are only so many syllables. */
const ROMAJI = new Map<string, string>();

function romajiOf(syllable: string): string {
  const romaji = ROMAJI.get(syllable) ?? toRomaji(syllable);
  ROMAJI.set(syllable, romaji);
  return romaji;
}
