import { plainText } from './fold.ts';

/** Other ways of saying what store policies usually call by one name. */
const USUAL_WORDING: [RegExp, string][] = [
  [/\b(?:postage|(?:delivery|shipping) (?:fees?|charges?|rates?|prices?))\b/g, 'shipping cost'],
  [
    /\b(?:overseas|abroad|worldwide|outside (?:of )?japan|(?:other|another|foreign) countr(?:y|ies))\b/g,
    'internationally',
  ],
  [
    /\b(?:ship|deliver|send|post)\w* (?:\w+ )?to (?:the )?(?:us|usa|uk|eu|europe|america|canada|australia|france|germany|italy|spain|brazil|mexico|india|china|korea|taiwan|singapore|thailand|philippines|indonesia)\b/g,
    'ship internationally',
  ],
  [/\b(?:rush|urgent|next[- ]day|overnight|expedited)\b/g, 'express'],
  [/\b(?:konbini|conbini)\b/g, 'convenience store'],
  [/\b(?:declined|rejected)\b/g, 'declined payment fail'],
  [/\bfree delivery\b/g, 'free shipping'],
  [/\b(?:money back|reimburse\w*)\b/g, 'refund'],
  [/\bsend (?:it |them |\w+ \w+ )?back\b/g, 'return'],
  [/\b(?:pay(?:ing)? (?:with|by|using)|ways? (?:to|of) pay\w*|payment options?)\b/g, 'payment methods'],
  [/\bcod\b/g, 'cash on delivery'],
  [/\b(?:parcels?|shipments?)\b/g, 'package'],
  [/\b(?:torn|ripped|bent|broken|dented|crushed|defective|faulty|soaked)\b/g, 'damaged'],
  [/\b(?:(?:promo(?:tion(?:al)?)?|discount) codes?|vouchers?)\b/g, 'coupon'],
  [/\b(?:ebooks?|kindle|digital (?:cop(?:y|ies)|versions?|editions?))\b/g, 'e-books'],
  [/\bpreorder/g, 'pre-order'],
  [/\b(?:sign(?:ing)? up|register)\b/g, 'create account'],
  [/\b(?:close|remove|deactivate) (?:my |an |the )?account\b/g, 'delete account'],
  [/\bforgot(?:ten)?\b/g, 'reset'],
  [/\bback in stock\b/g, 'restocked'],
  [/\bswap\b/g, 'exchange'],
  [/\bhow long (?:\w+ ){0,3}(refund|restock)s?(?: \w+)? take\b/g, 'when $1'],
  [/\bhow many days\b/g, 'how long'],
  [/配送料金?|配達料金?|郵送料|発送料|運賃|そうりょう/g, '送料'],
  [/決済|払い方|お会計/g, '支払い'],
  [/(?:クレカ|クレジットカード)(?=.{0,100}(?:使|払))/g, 'クレジットカード 支払い方法'],
  [/代金引換/g, '代引き'],
  [/レシート|領収証/g, '領収書'],
  [/国外|外国|アメリカ|台湾|韓国|中国|ヨーロッパ/g, '海外'],
  [/払い戻し/g, '返金'],
  [/取り消し?|取消/g, 'キャンセル'],
  [/破れ|折れ|壊れ|汚れ|傷[がつ]/g, '破損 '],
  [/包装|包んで/g, 'ラッピング'],
  [/電子版/g, '電子書籍'],
  [/アカウント.?削除/g, '退会'],
  [/(?<!(?:返金|入荷).{0,12})ど[のれ][くぐ]らい(?=で届|かか)/g, '配送 何日 '],
];

export function usualWording(text: string): string {
  return USUAL_WORDING.reduce((worded, [others, usual]) => worded.replace(others, usual), plainText(text));
}
