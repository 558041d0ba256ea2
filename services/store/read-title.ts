import { amountOf } from '../language/numbers.ts';
import type { Format } from './records.ts';

/** What a product's title says plainly. */
export interface TitleParts {
  /** The title without its volume and edition. It still ends in `bareNumber`. */
  name: string;
  volume?: number;
  lastVolume?: number;
  format?: Format;
  language?: string;
  /** The 105 of "ONE PIECE 105" or the 100 of "Mob Psycho 100". Only other rows can tell whether it is a volume. */
  bareNumber?: number;
  /** `name` without `bareNumber`. */
  stem: string;
}

const EDITION_LABELS: [RegExp, Pick<TitleParts, 'format' | 'language'>][] = [
  [
    /\b(?:(?:complete )?box(?:ed)? ?set|complete set)\b(?:(?: \d{1,2})?:.*)?|全巻(?:セット)?|(?<=[巻 ])(?:完結)?セット(?![ァ-ヶ])/i,
    { format: 'box_set' },
  ],
  [/\be-?book\b|\b(?:kindle|digital) edition\b|電子(?:書籍版?|版|限定)|kindle版/i, { format: 'ebook' }],
  [
    /\b(?:special|limited|collector['’]s) edition\b|(?: [^ ]{1,20}付き ?)?(?:初回)?(?:(?:限定)?特装|限定)版/i,
    { format: 'special' },
  ],
  [/\benglish edition\b|\(english\)|英語版/i, { language: 'en' }],
  [/\(paperback\)|通常版|【予約】| コミック(?= )/i, {}],
];

const WHOLE_SET = /全 ?(\d{1,3}) ?巻/;
const RANGE = /\bvol(?:ume)?s?\.? ?(\d{1,3}) ?[-–~〜] ?(\d{1,3})\b|(?<!\d)第?(\d{1,3})巻? ?[-–~〜] ?(\d{1,3})巻/i;
const VOLUME =
  /\bvol(?:ume)?\.? ?(\d{1,4}(?:\.5)?)|(?<![\d.])第?(\d{1,3}(?:\.5)?) ?巻|第([一二三四五六七八九十百]{1,5})巻| 巻[ノの之]?(\d{1,3})|\((\d{1,3})\)| #(\d{1,4})\b/i;
/** After a space or a Japanese letter, so that H2 and H20 are not two volumes of H. An imprint may follow in brackets. */
const BARE_NUMBER = /(?<=[ \p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー!?】])(\d{1,3}(?:\.5)?)(?: ?\([^()]{1,40}\))?$/u;
const LOOSE_ENDS = ' ,:-([【、';

export function readTitle(title: string): TitleParts {
  const plain = title.normalize('NFKC').replace(/\s+/g, ' ').trim();
  const { at, ...volumes } = markedVolumes(plain);
  const parts: Partial<TitleParts> = volumes;
  let name = plain.slice(0, at);
  for (const [label, meaning] of EDITION_LABELS) {
    if (!label.test(plain)) continue;
    parts.format ??= meaning.format;
    parts.language ??= meaning.language;
    name = name.replace(label, '');
  }
  if (parts.lastVolume !== undefined) parts.format ??= 'box_set';
  name = name === plain ? plain : tidied(name) || plain;

  const bare = at === undefined ? BARE_NUMBER.exec(name) : null;
  const stem = bare ? tidied(name.slice(0, bare.index)) : '';
  return stem ? { ...parts, name, stem, bareNumber: Number(bare?.[1]) } : { ...parts, name, stem: name };
}

function markedVolumes(title: string): { at?: number; volume?: number; lastVolume?: number } {
  const wholeSet = WHOLE_SET.exec(title);
  const set = RANGE.exec(title) ?? wholeSet;
  const single = VOLUME.exec(title);
  const at = Math.min(...[wholeSet, set, single].map((match) => match?.index ?? Infinity));
  // "Omnibus, Vol. 2: Includes vols. 4-6" is one book.
  const marked = [wholeSet?.index, set?.index].includes(at) ? set : single;
  if (!marked) return {};
  const [first, last] = marked
    .slice(1)
    .filter(Boolean)
    .map((text) => Number(text) || amountOf(text));
  return marked === wholeSet ? { at, volume: 1, lastVolume: first } : { at, volume: first, lastVolume: last };
}

/** Without the brackets and punctuation that a removed part leaves behind. */
function tidied(name: string): string {
  let text = name.replace(/[([【] ?[)\]】]/g, '').replace(/ {2,}/g, ' ');
  while (text && LOOSE_ENDS.includes(text.at(-1) ?? '') && !/ -[^ -]{1,40}-$/.test(text)) text = text.slice(0, -1);
  return text.trim();
}
