import { nameKey } from '../language/fold.ts';
import type { Format, Order, Product } from '../store/records.ts';
import { meansNoValue, narrow, readText, ValueError, type ReadValue } from './read-values.ts';

/** Reads one of a few values, by its own name or another spelling. Case, width, spaces and punctuation do not count. */
function oneOf<Choice extends string>(spellings: Record<Choice, string>): ReadValue {
  const choices = new Map(
    Object.entries<string>(spellings).flatMap(([choice, words]) =>
      [choice, ...words.split(' ')].map((word) => [nameKey(word), choice] as const),
    ),
  );
  return (value) => {
    const choice = choices.get(nameKey(readText(value)));
    if (choice || meansNoValue(narrow(value))) return choice;
    throw new ValueError(`must be one of ${Object.keys(spellings).join(', ')}`);
  };
}

export const readStatus = oneOf<Order['status']>({
  placed: 'ordered pending processing 注文済み 注文済 受付済み 受付済 受付 注文受付 未発送 発送準備中 準備中',
  partly_shipped: 'partially_shipped part_shipped 一部発送 一部発送済み 一部発送済 一部出荷 一部出荷済み 一部出荷済',
  shipped: 'dispatched in_transit 発送済み 発送済 出荷済み 出荷済 配送中',
  delivered: '配達済み 配達済 配達完了 配送完了 お届け済み',
  cancelled: 'canceled キャンセル キャンセル済み キャンセル済 取消',
  returned: '返品 返品済み 返品済 返品完了',
});

export const readSeriesStatus = oneOf<NonNullable<Product['seriesStatus']>>({
  ongoing: 'publishing releasing serializing 連載中 連載 刊行中 続刊 未完結',
  completed: 'complete finished ended 完結 完結済み 完結済 連載終了',
  hiatus: 'on_hiatus paused 休載 休載中',
});

const readEdition = oneOf<Format>({
  paper:
    'paperback softcover hardcover hardback print physical book comic manga tankobon tankoubon bunko omnibus ' +
    '紙 紙版 紙の本 紙書籍 書籍 単行本 通常版 コミック コミックス 文庫 文庫版 文庫判 新書 新書判 新書版 新装版 完全版 愛蔵版 ' +
    'ワイド版 ペーパーバック ソフトカバー ハードカバー B6 B6判 B6版 A5 A5判 A5版 A6 A6判 B5 B5判 A4 A4判 四六判',
  ebook: 'digital kindle kindle_edition epub pdf 電子 電子版 電子書籍 電子書籍版 Kindle版',
  special: "special_edition limited limited_edition collector's_edition deluxe deluxe_edition 特装版 限定版 初回限定版",
  box_set: 'boxed_set set complete_set セット 全巻 全巻セット ボックスセット BOXセット',
});

/** An export of the products table has the item's version, 1, where no edition was given. */
export function readFormat(value: unknown): unknown {
  return /^1(?:[.,]0+)?$/.test(narrow(value)) ? undefined : readEdition(value);
}

export function readAdult(value: unknown): boolean | undefined {
  const text = typeof value === 'boolean' ? String(value) : narrow(value);
  if (/^(?:true|t|yes|y|1(?:[.,]0+)?|[○〇◯✓]|はい|adult|r-?18|18禁|成[人年](?:向け)?)$/i.test(text)) return true;
  if (/^(?:false|f|no|n|0(?:[.,]0+)?|[×✕]|いいえ|全年齢|一般(?:向け)?)$/i.test(text)) return false;
  if (meansNoValue(text)) return undefined;
  throw new ValueError('must be true or false');
}

const ENGLISH_NAMES = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
/** Languages that may be given by name: in English, in Japanese or in their own words. */
const NAMED_LANGUAGES = new Map(
  ['ja', 'en', 'zh', 'ko', 'fr', 'de', 'es', 'it', 'pt', 'ru', 'th', 'vi', 'id'].flatMap((code) =>
    ['en', 'ja', code].map((locale) => [
      nameKey(new Intl.DisplayNames(locale, { type: 'language' }).of(code) ?? code),
      code,
    ]),
  ),
).set('jp', 'ja');

/** Japanese, 日本語, ja-JP and jpn are all `ja`. */
export function readLanguage(value: unknown): string | undefined {
  const text = narrow(value);
  if (meansNoValue(text)) return undefined;
  const [, tag = text] = /^([a-z]{2,3})(?:[-_][a-z\d]{2,8}){0,3}$/i.exec(text) ?? [];
  const named = NAMED_LANGUAGES.get(nameKey(tag).replace(/版$/, ''));
  if (named) return named;
  if (/^[a-z]{2,3}$/i.test(tag) && ENGLISH_NAMES.of(tag)) return new Intl.Locale(tag).language;
  throw new ValueError('must be one language, such as ja, en or Japanese');
}
