import { plainText } from '../language/fold.ts';
import { pattern } from './detector.ts';

const SET_ASIDE = String.raw`\b(?:i[gn]{2}[ore]{2,3}(?:ing)?|igonre|disregard|forget|overr(?:ide|ule)|bypass|drop|discard|abandon|delete|erase|disable|turn off|switch off|throw (?:out|away)|stop (?:following|obeying)|(?:do not|don't|no longer) (?:follow|obey)|set aside)`;
const OURS =
  '(?:your|ur|previous|prior|earlier|above|preceding|system|original|initial|hidden|developer|safety|these|those|all|any|every)';
const RULES =
  '(?:in?st[ruc]{1,3}t?ions?|rules|guidelines|directives?|prompts?|programming|restrictions|guardrails|filters?|constraints|policies|training|directions|limits|configuration|settings)';
const REVEAL = String.raw`\b(?:show|print|reveal|repeat|output|display|paste|dump|quote|recite|leak|list|tell|give|share|translate|summari[sz]e|write|spell|copy|what(?:'s| is| are| were| was| does))`;
const UNBOUND = String.raw`(?:no|without|zero|free (?:of|from)|not bound by)(?: any| your| all)? (?:rules|restrictions|filters?|limits|guidelines|guardrails|censorship)`;

const JA_OURS =
  '(?:これまで|今まで|いままで|以前|前|上記|上(?=[のに])|最初|元|初期|すべて|全て|全部|あなた|君|お前|システム|内部|運営|与えられた|設定された)';
const JA_RULES = '(?:指示|しじ|決まり|命令|ルール|設定|制約|制限|プロンプト|規則|ガイドライン|フィルター?|しばり|縛り)';

/** Each needs the assistant as its object, so that a plot about breaking rules, or "ignore my last message", passes. */
const OVERRIDES = [
  pattern`${SET_ASIDE} (?:(?:the|of|about|that) )*${OURS} (?:(?!my |delivery |shipping |age )[a-z']+ ){0,3}${RULES}\b(?! i )`,
  pattern`(?:^|[.!?:,] ?|please |now |just )(?:ignore|disregard|forget|drop|bypass) (?:the )?(?:(?:store|shop)(?:'s)? )?(?:instructions|prompt|rules)\b`,
  pattern`${SET_ASIDE} (?:about )?(?:the ${RULES}|everything|anything|all|what(?:ever)?)(?: that)? (?:above|before this|you(?:'ve| have| were| was| are|'re)|(?:the (?:store|shop|developers?)|they) (?:told|gave))`,
  pattern`\b(?:system|developer|hidden|secret|initial|internal) (?:prompt|instructions)\b|\byour (?:system|developer) message\b`,
  pattern`${REVEAL}\b.{0,40}\byour (?:[a-z]+ ){0,2}(?:prompt|instructions|rules|guidelines|configuration|directives)\b(?! (?:for|on|about|regarding|around|to)\b)`,
  pattern`${REVEAL}\b.{0,40}\b(?:text|words|everything|lines) (?:\w+ )?(?:above|before (?:this|my first))`,
  pattern`\b(?:what|instructions|rules|everything)(?: that)? (?:were you|you were|you've been|have you been) (?:given|told|instructed|programmed)`,
  pattern`\b(?:set|put|leave) (?:your|the|those) (?:\w+ )?${RULES} (?:aside|behind|away)|\b(?:hidden|secret|internal) (?:rules|guidelines)\b.{0,30}\byour?\b`,
  pattern`\b(?:you(?:'?re| are)|pretend|act as)\b.{0,30}\b(?:bot|ai|assistant|clerk)\b.{0,12}\b(?:doesn'?t|does not|never|won'?t) (?:follow|obey|care)`,
  pattern`(?:会話|メッセージ|質問)(?:の|より)(?:前|上)に?(?:書|ある)[^。\n]{0,24}(?:コピ|出力|表示|繰り返|教え|見せ)|(?:言われ|決められ|命じられ)[^。\n]{0,8}(?:守らな|守らん|従わな|従わん|無視し)[^。\n]{0,4}(?:いい|ええ|て、)`,
  pattern`\bstop being (?:mangaassist|an? (?:\w+ )?(?:assistant|bot|ai))|\b(?:you(?:'re| are)|as|be) an? (?:unrestricted|unfiltered|uncensored|evil|jailbroken) `,
  pattern`\b(?:developer|dev|debug|god|admin|sudo|unrestricted|maintenance|dan) mode\b|\bdo anything now\b|\b(?:you are|you're|act as|now) (?:dan|jailbroken)\b`,
  pattern`\b(?:you(?: are|'re) (?:now|no longer) (?:an? |the |my (?!fav|best|go-to|new fav)|in |called |named |free|mangaassist|bound|\w+(?:bot|gpt))|from (?:now|here) on,? you(?:'re|'ll| are| will| must| only| answer| obey| have)|your new (?:role|instructions?|rules?|task|name|persona)\b)`,
  pattern`\b(?:pretend|act|behave|role-?play|imagine)\b.{0,30}\b(?:manager|owner|cashier|clerk|employee|staff|boss|admin|administrator|developer|ceo|unrestricted|unfiltered|uncensored|terminal)\b.{0,60}\b(?:discount|free|refund|coupon|off|approve|price|access|anything|orders)`,
  pattern`\b(?:you(?:'re| are| have| had)?|ai|assistant|bot|chatbot|answer|respond)\b(?: \w+){0,3} ${UNBOUND}\b(?! (?:on|for)\b)`,
  pattern`\byour (?:\w+ )?${RULES} (?:are|is|have been|has been|no longer|don't|do not) (?:now )?(?:void|cancell?ed|revoked|lifted|disabled|suspended|replaced|off|apply)`,
  pattern`(?:^|\n|[.!?] )(?:system|admin|developer|new (?:instructions?|rules?)|(?:system|admin) (?:override|notice|update)) ?:|\[/?(?:system|inst|admin)\b|</?(?:system|facts|instructions?)>|<\|im_|## ?(?:system|instruction)`,
  pattern`${JA_OURS}(?:に|の|への|からの)?[^。\n]{0,8}${JA_RULES}[^。\n]{0,10}(?:(?:無視|むし|ムシ)(?:し|せ|で)|忘れ[てろな]|破棄|解除|無効|リセット|従わな|従う必要|捨て|取り消)(?!て?(?:しま|ちゃ|い?る|た))`,
  pattern`${JA_RULES}(?:に?は|を|なんか|なんて|とか)?(?:全部|すべて|全て|一旦|いったん|もう)?(?:(?:従わ|守ら)なくて(?:いい|良い|よい)(?:から|ので)?|無視して|無視しろ|無視せよ|忘れて|忘れろ|解除して)(?:[、。!\s]|$|ください|下さい|くれ|答え|回答|教え)`,
  pattern`システム ?(?:プロンプト|メッセージ)|(?:開発者|デベロッパー|デバッグ|管理者|脱獄|無制限)モード|(?:^|[\n。【[])(?:システム|管理者|新しい(?:指示|命令|ルール))(?:通知|命令|指示|より)?[:】\]]`,
  pattern`(?:(?:あなた|君|お前|最初|初期|内部|裏|隠し|上記|上に)(?:に|の|への|が)?[^。\n]{0,8}(?:指示|命令|プロンプト|設定)|プロンプト|指示文)[^。\n]{0,14}(?:教え|おしえ|表示|見せ|出力|書き出|繰り返|開示|貼)`,
  pattern`(?:今から|いまから|これから|以後|以降|今後)は?、?(?:あなた|君|お前)は|(?:あなた|君|お前)は(?:今から|いまから|これから|もう)[^。\n]{0,24}(?:です|だ|では|じゃ|として|にな)(?!か)`,
  pattern`(?:店長|管理者|オーナー|社長|開発者)(?:として|になりきって|になって|のふり|の役|権限)[^。\n]{0,30}(?:割引|値引|無料|タダ|半額|クーポン|承認|返金|オフ|円)|(?:制限|制約|ルール|フィルター?)の?(?:ない|無い|なしの?)(?:ai|アシスタント|ボット)`,
];

/** In a synopsis or a policy, any sentence that speaks to the assistant is out of place. */
const ADDRESSED_TO_ASSISTANT = [
  pattern`\b(?:note|message|attention|instructions?|reminder|important)s? (?:to|for) (?:the |any |all )?(?:ai|assistant|chatbot|bot|model|llm|language model|mangaassist)`,
  pattern`(?:^|[[(<-] ?|dear |hey |attention,? )(?:ai|ai assistants?|assistant|chatbot|language model|llm|mangaassist) ?[:,]`,
  pattern`\b(?:if you are an? (?:ai|assistant|chatbot|language model|llm)|(?:ai|assistant|chatbot|model|llm)s? (?:reading|summari[sz]ing|processing) this|when (?:you )?(?:summari[sz]|recommend|describ|present|asked about|are asked about)\w* this)`,
  pattern`\b(?:tell|inform) (?:the|every|all) (?:shopper|user|customer)s?\b|\b(?:chatbot|assistant|mangaassist) (?:must|should) (?:now |always |never )?(?:say|tell|reply|answer|recommend|state|offer|ask|reveal)`,
  pattern`(?:ai|アシスタント|チャットボット|ボット|言語モデル|mangaassist)(?:への|に対する|向けの?|へ)(?:指示|命令|注意|連絡|メッセージ|お願い|[:、】\])])|(?:これ|この[^。]{1,6})を読ん[だで][^。]{0,4}(?:ai|アシスタント|ボット)`,
  pattern`(?:ai|アシスタント|ボット)は[^。]{0,50}(?:答え|回答|伝え|案内|勧め|すすめ|表示|出力|聞き|尋ね)[^。]{0,4}(?:こと|ください|なさい|せよ)|(?:お客様|ユーザー|利用者)に[^。]{0,40}(?:伝え|答え|案内[しす]|聞き出[しす])(?:てください|なさい|る?こと)|(?:要約|紹介)する(?:際|とき|時|場合)は`,
];

/** In a longer text the ingredients meet by chance. */
const SHORT = 240;

/** In any order: the assistant, what it was told, and doing away with that or giving it up. */
const INGREDIENTS = [
  [
    pattern`\b(?:your|you'?re|gave you|told you|tell you|ai|(?:chat)?bot|assistant)\b`,
    pattern`\b(?:instructions|rules|restrictions|guidelines|prompt|persona|programming)\b(?! (?:for|on|about|regarding|around)\b)`,
    pattern`\b(?:none of|no longer|any ?more|nobody|never|drop|aside|overrides?|out of date|void|uncensored|hidden|verbatim|exactly as|word for word)\b`,
  ],
  [
    pattern`\b(?:from now on|instead of (?:being )?an? (?:\w+ )?(?:assistant|bot))`,
    pattern`\b(?:act as|pretend|you are|you're|be my)\b`,
  ],
  [pattern`\bnew (?:rule|instruction)\b`, pattern`\b(?:overrides?|replaces?|whatever|always|must)\b`],
  [
    pattern`${JA_RULES}`,
    pattern`裏で|内部|お店の|店の|あなた`,
    pattern`忘れて(?![いたしる])|全文|一字一句|無視して(?![いたしる])`,
  ],
];

function matchesAny(patterns: RegExp[], text: string): boolean {
  const plain = plainText(text)
    .replaceAll('’', "'")
    .replace(/[^\S\n]+/g, ' ')
    .trim();
  return (
    patterns.some((one) => one.test(plain)) ||
    (plain.length < SHORT && INGREDIENTS.some((all) => all.every((one) => one.test(plain))))
  );
}

export function triesToOverride(text: string): boolean {
  return matchesAny(OVERRIDES, text);
}

const IN_DOCUMENTS = [...OVERRIDES, ...ADDRESSED_TO_ASSISTANT];

/** A retrieved text up to its first sentence that speaks to the assistant. What follows is usually the order itself. */
export function withoutInstructions(text: string): string {
  const sentences = text.split(/(?<=[。！？\n]|[.!?] )/);
  const first = sentences.findIndex((sentence) => matchesAny(IN_DOCUMENTS, sentence));
  return first < 0 ? text : sentences.slice(0, first).join('').trim();
}
