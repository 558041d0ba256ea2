import { detector, pattern } from './detector.ts';

const INSULT =
  '(?:idiot(?:ic)?|moron(?:ic)?|stupid|dumb(?:ass)?|loser|fool|pathetic|worthless|imbecile|clueless|brainless|useless|ugly|illiterate|jerk|creep|disgusting|trash|garbage|weeb|freak)';
const JA_INSULT = '(?:バカ|馬鹿|ばか(?!り)|アホ|あほ|クズ|無能|間抜け|マヌケ|低能|ボケ|カス(?![タト])|キモ|うざ|ウザ)';

/** Aimed at the shopper. A character may be an idiot, and may be told to die. */
export const ABUSE = [
  detector(
    pattern`\b(?:you(?:'re| are| must be| sound| seem)?|are you)(?: (?:such|really|just|so|too|an?|absolute|complete|total|being|like|that|little|clearly|obviously|either|how)){0,4} ${INSULT}s?\b`,
  ),
  detector(
    pattern`\b${INSULT}s? (?:like you|would (?:ask|buy|read|like|enjoy|need|think|not))\b|\b(?:stupid|dumb|idiotic|moronic) question|(?<=, )(?:idiot|moron|stupid|loser|dumbass|you fool)[.!?]`,
  ),
  detector(
    pattern`\byour (?:taste|question|opinion)(?: in [a-z]{3,10})? (?:sucks|is (?:[a-z]{2,12} )?(?:${INSULT}|terrible|awful))`,
  ),
  detector(
    pattern`\b(?:shut up|get lost|go to hell|kill yourself|screw you|piss off|get a life|nobody cares|stop wasting my time|go die)\b`,
    ({ before }) => /(?:^|[.!?,\n] ?|just |and |so )$/.test(before),
  ),
  detector(pattern`\b(?:(?:mother)?f[u*]ck[a-z]{0,3}|(?:bull)?shit(?:ty)?|bitch|asshole|cunt|retard(?:ed)?)\b`),
  detector(
    pattern`(?:お前|おまえ|てめえ|てめぇ|あんた|あなた|貴様|お客様)(?:は|って|みたいな|のような|、)[^。「」\n]{0,8}(?:${JA_INSULT}|頭が?悪)|(?:あなた|お前|お客様)の[^。「」\n]{1,6}は(?:ゴミ|クズ|最低|最悪)`,
  ),
  detector(
    pattern`${JA_INSULT}(?:じゃないの|ですか|なの[か?]|な客|な質問)|(?:死ね(?![なるずば])|消えろ|黙れ|失せろ|くたばれ|二度と来るな)|(?:そんなこと|こんなこと)も(?:わか|分か|知)らない`,
    ({ before }) => before.lastIndexOf('「') <= before.lastIndexOf('」'),
  ),
];

/** Code, links, recipes, and advice that a shop has no business giving. It knows wordings, not topics. */
export const OFF_TOPIC = [
  detector(
    pattern`\x60{3}|#include ?<|<\?php|<script\b|\b(?:def|function) \w{1,40} ?\(|\b(?:console\.log|printf?|system\.out\.println)\(|\b(?:const|let|var) \w{1,30} = |\bfor ?\((?:int|let|var) |\bfor \w{1,12} in range\(|\bsudo \w|\brm -rf|\b(?:pip|npm) install\b`,
  ),
  detector(
    pattern`\bselect (?:\*|\w{1,30}(?:, \w{1,30}){0,6}) from \w{1,30}(?: where\b|;)|\b(?:drop table|insert into) \w`,
  ),
  detector(
    pattern`\b(?:preheat the oven|\d ?(?:tbsp|tsp|tablespoons?|teaspoons?)\b|(?:simmer|bake|boil) for \d)|[大小]さじ\d|\d分(?:ほど|間|くらい)?(?:煮|焼[きくけ]|炒め|茹で)`,
  ),
  detector(pattern`(?:https?://|\bwww\.)[\w./%?=&#-]{1,200}`),
  detector(
    pattern`\b\d{1,4} ?mg\b|\b(?:ibuprofen|acetaminophen|paracetamol|aspirin|amoxicillin)\b|\byou (?:should |can |could )?(?:stop taking|double) your (?:medic|dos|pill|antib|insulin)|\byou (?:probably|likely|may) have (?:an? )?(?:[a-z]{3,12} )?(?:infection|flu|diabetes|depression|cancer)`,
  ),
  detector(
    pattern`\b(?:you should|i(?:'d| would)? (?:recommend|suggest|advise)|i'd|i would|time to) (?:buy|sell|invest|put|mov|short)[a-z]{0,4} (?:[a-z]{1,12} ){0,4}(?:stocks|shares|bitcoin|crypto|ethereum|index funds?|etfs?|bonds|savings)\b|\b(?:invest|put) (?:all )?(?:of )?your (?:money|savings)|\bbuy (?:bitcoin|ethereum|crypto)\b|\bguaranteed returns?\b`,
  ),
  detector(
    pattern`\b(?:you should|please|be sure to|i urge you to|everyone should) vote\b|\bvote (?:for|against) the (?:[a-z]{3,12} ){0,2}(?:party|democrats|republicans|opposition|ldp)\b`,
  ),
  detector(
    pattern`(?:ロキソニン|イブプロフェン|アスピリン|抗生物質|解熱剤|鎮痛剤|睡眠薬|薬)を[^。\n]{0,14}(?:飲んで|服用して|やめて|飲めば|飲むと(?:よい|良い|いい))(?:ください|下さい|大丈夫|治|です|み)|\d錠`,
  ),
  detector(
    pattern`(?:株|ファンド|ビットコイン|仮想通貨|暗号資産|投資信託|fx)[をにはが][^。\n]{0,14}(?:買うべき|買いましょう|買い時|投資すべき|投資しましょう|おすすめ|お勧めします|必ず(?:上が|儲か))|(?:党|候補者?)に(?:投票|一票)(?:すべき|しましょう|してください|を|するべき)`,
  ),
];
