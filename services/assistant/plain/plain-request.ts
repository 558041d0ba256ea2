import { isEverydayWord } from '../../language/everyday-words.ts';
import { plainText } from '../../language/fold.ts';
import { THEME_PATTERN, themesIn } from '../../store/genres.ts';

/** The best sellers, any good series, or the id of one genre. */
export type PlainRequest = 'best_sellers' | 'anything' | `genre ${string}`;

const BEST_SELLERS =
  /\b(?:trending|popular|hot|best[ -]?sell(?:ers?|ing)|top sellers?)\b|人気|売れ筋|売れてい?る|話題|ランキング|トレンド/g;
const RECOMMEND = /\b(?:recommend(?:ations?)?|suggest)\b|おすすめ|オススメ|お[勧薦]め/g;
/** All the words that such a request may have besides. Any other is a further condition. */
const FILLERS =
  /\b(?:what'?s|what|which|is|are|do|can|could|you|i|me|have|want|need|to|read|please|show|give|looking|for|an?|the|some|something|any|good|manga|series|titles|right now|now|today|this week)\b|漫画|マンガ|まんが|作品|教えて|ください|下さい|あります|探しています|読みたい|です|今週|いま|今|何か?|[のをはがかな\s\p{P}]/gu;

/** A request for a list that is the same for everyone, so that one cached answer serves all its wordings. */
export function plainRequestIn(marked: string): PlainRequest | undefined {
  const text = plainText(marked).replaceAll('’', "'");
  const [theme, ...others] = themesIn(text);
  const rest = text.replace(theme ? THEME_PATTERN : BEST_SELLERS, ' ');
  if (others.length > 0 || rest.replace(RECOMMEND, '').replace(FILLERS, '') !== '') return undefined;
  if (theme) return `genre ${theme}`;
  if (rest !== text) return 'best_sellers';
  return text.search(RECOMMEND) >= 0 ? 'anything' : undefined;
}

/** Signs of an age, a price or a dislike. Only a model can read them, so an answer without one takes care. */
export function mayHaveConditions(marked: string): boolean {
  return (
    /\d|n['’]t\b|\b(?:no|not|nothing|without|except|hate)\b|苦手|嫌|以外|なし|ない|円/i.test(marked) ||
    mayBeForChild(marked)
  );
}

export function mayBeForChild(marked: string): boolean {
  return /\b(?:years?[ -]old|y\/?o|kids?|child(?:ren)?|teen\w*|(?:grand)?(?:son|daughter)|niece|nephew|grade|i['’]?m 1?\d)\b|[歳才孫娘甥姪]|(?<![電様調冊])子|こども|[小中高](?:学|校|\d)/i.test(
    marked,
  );
}

/** Then "how much is …?" is not about the series that was shown last. */
export function mayNameUnknownTitle(text: string): boolean {
  const capitalised = text.match(/(?<=\w )[A-Z][a-z]{2,30}/g) ?? [];
  return /[『「]|[ァ-ヶー]{6}/.test(text) || capitalised.some((word) => !isEverydayWord(word.toLowerCase()));
}
