import { contentWords } from '../language/content-terms.ts';
import { JAPANESE } from '../language/detect-language.ts';
import { isEverydayWord } from '../language/everyday-words.ts';
import { THEME_PATTERN, THEME_WORDS } from '../store/genres.ts';
import { cutsKatakanaWord, type Span } from './spans.ts';

// Catalogs have titles such as Monster, Given and 日常. These tell a name from the same words used as words.

const BEFORE_TITLE =
  /(?:\b(?:like|liked|loved?|enjoyed|read|reading|finished|watched|similar to|fan of|called|titled|named|have|sell|carry|stock|find|buy|add|remove|compare|about|wrote|for|of|is|was|on|in|both|done|stand|with|than|vs\.?|versus|or|and|from)|,)\s+$/i;
const AFTER_TITLE =
  /^\s*(?:$|[?!.,]|(?:in stock|available|costs?|price|manga|series|vol|volume|vs|versus|or|and|but|by|about|good|worth|any good|ok|was|is|suitable|to (?:my|the) (?:cart|basket)|please)\b)/i;
const ONLY_AFTER_TITLE = /^\s*(?:in stock|vol(?:ume)?s?\b|price\b|vs\b)/i;
const JAPANESE_AFTER_TITLE =
  /^[\s!。♥☆]*(?:に(?:ハマ|はま)|[はをも]?(?:もう|全部)?(?:読[んみ]|既読)|も好き|[とやか][ァ-ヶー]{3}|と.{2,12}(?:読|好き)|は?読破|vs|みたい|のよう|に[似近]|っぽい|が(?:好き|面白|読|欲し|ほし)|って|という|全巻|第?\d+巻|の(?:値段|価格|在庫|作者|あらすじ|新刊|最新|第?\d|評価|次|続き|内容)|は?(?:いくら|あり|ある|何巻|どんな|面白|在庫|おもしろ|売って|置いて)|を(?:読|探|買|カート|かご|ください)|と.{1,20}(?:どっち|どちら|違い|比)|(?:は|では|なら|、)?(?:どっち|どちら)|の違い|を比)/;
const JOINS_JAPANESE_LIST = /^(?:とか|[とやか]、?|[、・])\s*$/;
const BEFORE_AUTHOR = /\b(?:by|author|from|mangaka)\s+$/i;
const AFTER_AUTHOR =
  /^(?:['’]s\b(?! [A-Z])|\s*(?:manga|works|books|sensei)\b|先生|さん|作品|の(?:作品|漫画|マンガ|本))/;
/** Without one of these, two words that are a title are seldom said by chance: "fruits basket", but not "first love". */
const SAID_OF_ANY_STORY =
  /\b(?:love\w*|first|last|next|good|bad|best|new|old|real|high|school|life|story|time|days?|girl\w*|boy\w*|friends?|world|happy|game|end|over|order|card|gift|free|home|right|now)\b/i;

const SHORTEST_SURE = { latinLetters: 4, everydayWords: 4, kanji: 3, katakana: 4, hiragana: 6 };

/** A cue is looked for this near its span, so that judging a span takes no longer in a long message. */
const CONTEXT_CHARS = 200;

function around(text: string, { start, end }: Span): { before: string; phrase: string; after: string } {
  return {
    before: text.slice(Math.max(0, start - CONTEXT_CHARS), start),
    phrase: text.slice(start, end),
    after: text.slice(end, end + CONTEXT_CHARS),
  };
}

export function isWholeMessage(text: string, span: Span): boolean {
  const { before, after } = around(text, span);
  return !/[\p{L}\p{N}]/u.test(before + after);
}

export function isEverydayPhrase(phrase: string): boolean {
  const words = phrase.toLowerCase().match(/[a-z0-9'’]+/g) ?? [];
  return !/[^\p{ASCII}’]/u.test(phrase) && words.every(isEverydayWord);
}

export function readsAsTitle(text: string, span: Span): boolean {
  const { before, phrase, after } = around(text, span);
  if (isWholeMessage(text, span) || (/["“「『]$/.test(before) && /^[!?.]*["”」』]/.test(after))) return true;
  if (cutsKatakanaWord(text, span) || /^\d+$/.test(span.key)) return false;
  const isTheme = THEME_WORDS.has(phrase.toLowerCase());
  if (/[^\p{sc=Latin}\d]/u.test(span.key)) {
    // Japanese in an English sentence can only be a name.
    if (!isTheme && !JAPANESE.test(before + after)) return true;
    if (span.key.length < 2 && /\p{L}$/u.test(before)) return false;
    return JAPANESE_AFTER_TITLE.test(after)
      ? !isTheme || !after.startsWith('が好き')
      : !isTheme && isRareJapanese(phrase);
  }
  if (span.units === 1 && isEverydayPhrase(phrase) && isPartOfAnotherName(text, span)) return false;
  if (JAPANESE_AFTER_TITLE.test(after) || (/^[ぁ-ん]/.test(after) && span.key.length > 3 && !isTheme)) return true;
  if (!isTheme && !isEverydayPhrase(phrase)) {
    return (
      span.key.length >= SHORTEST_SURE.latinLetters ||
      /[A-Z]|^[^aeiou]{3}$/.test(phrase) ||
      BEFORE_TITLE.test(before) ||
      AFTER_TITLE.test(after)
    );
  }
  const isOddPair = span.units > 1 && !isTheme && contentWords(phrase).length > 1 && !SAID_OF_ANY_STORY.test(phrase);
  if (span.units >= SHORTEST_SURE.everydayWords || isOddPair) return true;
  const isCued = (BEFORE_TITLE.test(before) && AFTER_TITLE.test(after)) || ONLY_AFTER_TITLE.test(after);
  if (isTheme) return isCued && isCapitalised(text, span) && !/^\s*(?:manga|series)/i.test(after);
  return span.key.length > 2 && (isCued || isCapitalised(text, span) || (span.units > 1 && BEFORE_TITLE.test(before)));
}

/** The ナルト of 「ナルトと進撃の巨人」, which is too short to be sure of by itself. */
export function isListedWith(text: string, span: Span, title: Span): boolean {
  const phrase = text.slice(span.start, span.end);
  const between = span.end <= title.start ? text.slice(span.end, title.start) : text.slice(title.end, span.start);
  if (!JOINS_JAPANESE_LIST.test(between)) return false;
  const cutsKanjiWord = [span.start, span.end].some((at) => /^\p{sc=Han}{2}$/u.test(text.substring(at - 1, at + 1)));
  return (
    !cutsKanjiWord &&
    !cutsKatakanaWord(text, span) &&
    span.key.length > 1 &&
    !/^[ぁ-ゖー\d]+$/.test(phrase) &&
    !THEME_WORDS.has(phrase.toLowerCase())
  );
}

export function readsAsAuthor(text: string, span: Span): boolean {
  const { before, phrase, after } = around(text, span);
  if (span.key.length < 2 || isEverydayPhrase(phrase) || THEME_WORDS.has(phrase.toLowerCase())) return false;
  const isCued = BEFORE_AUTHOR.test(before) || AFTER_AUTHOR.test(after);
  const isFullName = /^[\p{sc=Latin}\s,]+$/u.test(phrase)
    ? span.units > 1 && !/\b\w\w?\b/.test(phrase.replace(/\b[A-Z]\w/g, 'name'))
    : /\p{sc=Han}/u.test(phrase) && span.key.length > 2;
  return isFullName || ((isCued || isWholeMessage(text, span)) && !/^[ぁ-ゖ]{1,3}$/.test(phrase));
}

/** The Days of "Dog Days", or the life of "slice of life". */
function isPartOfAnotherName(text: string, span: Span): boolean {
  const { before, phrase, after } = around(text, span);
  const start = before.length;
  const end = start + phrase.length;
  const isInTheme = [...(before + phrase + after).toLowerCase().matchAll(THEME_PATTERN)].some(
    ({ 0: theme, index }) => index <= start && index + theme.length >= end && theme.length > end - start,
  );
  return isInTheme || (/[\w,:] (?!I )[A-Z][a-z]+ $/.test(before) && !BEFORE_TITLE.test(before));
}

function isRareJapanese(phrase: string): boolean {
  if (/^[ぁ-ゖー]+$/.test(phrase)) return phrase.length >= SHORTEST_SURE.hiragana;
  return phrase.length >= (/^[ァ-ヶー]+$/.test(phrase) ? SHORTEST_SURE.katakana : SHORTEST_SURE.kanji);
}

/** With capitals that neither the start of a sentence nor a habit of capitalising every word explains. */
function isCapitalised(text: string, span: Span): boolean {
  const { before, phrase, after } = around(text, span);
  const others = `${before} ${after}`;
  const lastWord = phrase.split(/\s+/).at(-1) ?? '';
  const opensSentence = /(?:^|[.!?:\]]\s*)$/.test(before);
  return (
    /^[A-Z\d]/.test(phrase) &&
    /^[A-Z\d]/.test(lastWord) &&
    /\b[a-z]{2}/.test(others) &&
    (!opensSentence || span.units > 1)
  );
}
