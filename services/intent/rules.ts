import { plainText } from '../language/fold.ts';
import type { Intent } from '../protocol/server-frames.ts';
import { AUTHOR_MARK, TITLE_MARK } from './features.ts';

const PLEASANTRY =
  /^(?:[\s\p{P}\p{S}ー]|hi+|hello+|hey+|there|good (?:morning|afternoon|evening|night)|thanks?(?: you)?(?: (?:so|very) much| a lot)?|thx|bye|goodbye|ok(?:ay)?|こんにち[はわ]|こんばん[はわ]|おはよう|ありがとう?|ございま(?:す|した)|どうも|さようなら|はじめまして|よろしく(?:お願いします)?)+$/u;
const LONGEST_PLEASANTRY = 40;

/** It names nothing, so it needs no search. */
export function isPleasantry(text: string): boolean {
  return text.length <= LONGEST_PLEASANTRY && PLEASANTRY.test(plainText(text));
}

const RULES: [Intent, RegExp][] = [
  ['product_search', new RegExp(`^[\\s\\p{P}]*[${TITLE_MARK}${AUTHOR_MARK}][\\s\\p{P}\\d]*$`, 'u')],
  [
    'product_search',
    new RegExp(
      `${TITLE_MARK}[\\s\\p{P}\\p{S}]*(?:って|は|も)?(?:あり|ある|ござい|置いて|売って|(?:取り)?扱って)[ぁ-ゖ]{0,8}[\\s\\p{P}]*$`,
      'u',
    ),
  ],
  ['product_question', new RegExp(`^${TITLE_MARK}(?:の|って|は)在庫[ぁ-ゖ]{0,10}[\\s\\p{P}]*$`, 'u')],
  [
    'escalation',
    /\b(?:talk|speak|chat|connect me|transfer me) (?:to|with) (?:an? |the |your )?(?:real |live |actual )?(?:human|person|agent|operator|manager|representative)\b/,
  ],
  ['escalation', /(?:オペレーター|担当者|人間|有人).{0,6}(?:代わ|替わ|かわっ|つない|繋い|話し?たい|話させ)/],
  [
    'return_request',
    /\bi(?: want|'d like| would like| need|'m going) to return (?!to\b)|返品(?:したい|させて|をお願い|します)/,
  ],
  ['order_status', /^(?:where(?: is|'s| are)|track|status of) my (?:orders?|packages?|parcels?|delivery)\W*$/],
  [
    'cart',
    /\b(?:add|put|remove|take)\b.{0,80}\b(?:to|in|into|from|out of) (?:my |the )?(?:cart|basket)\b|(?:カート|かご)(?:に(?:入れて|追加して)|から.{0,20}(?:削除|外し|消し))/,
  ],
  ['recommendation', /(?:注文|購入)履歴(?:から|をもとに|を参考に).{0,12}(?:おすすめ|オススメ)/],
  [
    'recommendation',
    /\bwhat (?:else )?(?:would|do|can|could|should) (?:you|i|s?he|they) (?:suggest|recommend|get|read|try|buy)\b.{0,60}\binstead\b|代わりに.{0,12}(?:おすすめ|オススメ|何を読)/,
  ],
  ['comparison', new RegExp(`${TITLE_MARK}[^\\w${TITLE_MARK}]*(?:vs|versus)\\W*${TITLE_MARK}`)],
];

/** For the wordings that leave no doubt. `marked` has its names replaced by marks. */
export function intentByRule(marked: string): Intent | undefined {
  if (isPleasantry(marked)) return 'greeting';
  const plain = plainText(marked).replaceAll('’', "'");
  const isDenied = /\b(?:don'?t|do not|no need)\b/.test(plain);
  return isDenied ? undefined : RULES.find(([, rule]) => rule.test(plain))?.[0];
}
