import { nameKey, plainText } from '../language/fold.ts';
import type { Language } from '../protocol/server-frames.ts';

/** Its English name is its id. The rest are what shoppers and other catalogs call it, between commas. */
const GENRES: Record<string, [japanese: string, others: string]> = {
  Action: ['アクション', 'fights,fighting,fight scenes,battle,battles,action-packed,バトル,戦闘'],
  Adventure: ['冒険', 'adventures,アドベンチャー'],
  Comedy: [
    'コメディ',
    'comedies,funny,funnier,funniest,hilarious,humor,humour,laugh,laughs,gag,gag humor,parody,ギャグ,コメディー,笑える,笑いたい,爆笑',
  ],
  Drama: ['ドラマ', 'dramas,dramatic,ヒューマンドラマ'],
  Fantasy: ['ファンタジー', 'magic,urban fantasy,魔法'],
  'Dark Fantasy': ['ダークファンタジー', ''],
  Horror: ['ホラー', 'scary,scarier,scariest,creepy,creepier,spooky,terrifying,frightening,怖,こわい,恐怖'],
  Mystery: ['ミステリー', 'mysteries,detective,detectives,whodunit,ミステリ,推理,探偵,謎解き'],
  Psychological: ['心理', 'mind games,mindfuck,mind-bending,cerebral,心理戦,頭脳戦,サイコ'],
  Romance: ['恋愛', 'romances,romantic,love story,love stories,love polygon,ロマンス,ラブストーリー,胸キュン,キュン'],
  'Sci-Fi': ['SF', 'scifi,sci fi,science fiction,cyberpunk,futuristic,サイバーパンク,近未来'],
  'Slice of Life': ['日常', 'slice-of-life,everyday life,日常系'],
  Sports: ['スポーツ', 'sport,team sports,combat sports,スポ根'],
  Supernatural: ['怪異', 'paranormal,occult,ghosts,yokai,超常,オカルト,妖怪'],
  Thriller: ['サスペンス', 'thrillers,suspense,suspenseful,スリラー'],
  Historical: ['歴史', 'history,時代劇,時代物'],
  Isekai: ['異世界', 'another world,different world,other world'],
  Mecha: ['ロボット', 'mech,mechs,giant robots,メカ'],
  Music: ['音楽', 'musical,バンド'],
  Cooking: ['グルメ', 'gourmet,food,料理'],
  School: ['学園', 'high school,highschool,school life,学校'],
  'Martial Arts': ['格闘', '武道,武術'],
  Gore: ['グロテスク', 'gory,gorier,bloody,blood,violent,violence,brutal,グロ,残酷,流血,暴力'],
  Survival: ['サバイバル', 'death game,post-apocalyptic,post apocalyptic,apocalypse,終末,デスゲーム'],
  Crime: ['犯罪', 'organized crime,yakuza,mafia,gangster,クライム,ヤクザ,裏社会'],
  Healing: ['癒やし', 'iyashikei,癒し,癒され,癒やされ'],
  'Magical Girl': ['魔法少女', 'mahou shoujo,magical girls'],
  Workplace: ['お仕事', 'office life'],
  Family: ['家族', 'childcare,parenting,子育て'],
  Military: ['ミリタリー', 'war,戦争'],
  Samurai: ['侍', 'サムライ'],
  Vampire: ['吸血鬼', 'vampires,ヴァンパイア'],
  'Time Travel': ['タイムトラベル', 'time loop,タイムリープ,タイムスリップ'],
  'Super Power': ['異能', 'super powers,superpowers,superhero,superheroes,超能力'],
  Harem: ['ハーレム', 'harems'],
  'Reverse Harem': ['逆ハーレム', ''],
  Ecchi: ['お色気', 'fanservice,fan service,エロ'],
  Tragedy: ['悲劇', 'tragic'],
  'Boys Love': ['BL', 'yaoi,shounen ai,ボーイズラブ'],
  'Girls Love': ['百合', 'yuri,shoujo ai,ガールズラブ'],
  'Gender Bender': ['性転換', 'genderbender,gender bending,crossdressing,女装,男装'],
  Shounen: ['少年漫画', 'shonen,少年向け,少年マンガ'],
  Shoujo: ['少女漫画', 'shojo,少女向け,少女マンガ'],
  Seinen: ['青年漫画', '青年向け,青年マンガ'],
  Josei: ['女性漫画', '女性向け,女性マンガ'],
  Kids: ['子ども向け', 'for kids,for children,young children,young kids,子供向け,こども向け,児童'],
};

/** A wish that several genres can meet. */
const MOODS: Record<string, [genres: string[], words: string]> = {
  dark: [
    ['Dark Fantasy', 'Horror', 'Gore', 'Psychological', 'Thriller', 'Tragedy'],
    'dark,darker,darkest,grim,grimmer,gritty,grittier,bleak,disturbing,twisted,depressing,heavy,heavier,ダーク,暗い,暗め,暗く,鬱,重い,重め,重く',
  ],
  light: [
    ['Comedy', 'Slice of Life', 'Healing', 'Family'],
    'lighter,lighthearted,light-hearted,light hearted,something light,cheerful,happy,happier,upbeat,feel-good,feel good,uplifting,明るい,明るめ,明るく,軽い,軽め,気軽,元気が出',
  ],
  cosy: [
    ['Healing', 'Slice of Life', 'Family'],
    'cozy,cosy,comfy,relaxing,wholesome,heartwarming,gentle,calm,cute,chill,ほのぼの,ほっこり,のんびり,かわいい,可愛い,ゆるい',
  ],
  sad: [
    ['Drama', 'Tragedy'],
    'sad,sadder,saddest,cry,tearjerker,emotional,moving,touching,feels,泣ける,泣きたい,感動,切ない',
  ],
  serious: [['Seinen', 'Josei', 'Psychological'], 'mature,serious,for adults,大人向け,シリアス'],
  romcom: [['Romance'], 'romcom,rom-com,rom com,romcoms,ラブコメ'],
};

/** Who a series is published for, which says less about it than a genre does. */
export const GENRE_IDS = Object.keys(GENRES);
export const READERSHIPS = ['Shounen', 'Shoujo', 'Seinen', 'Josei'];

/** Every word for a genre or a mood, in lower case, with its id. */
export const THEME_WORDS = new Map<string, string>(
  [
    ...Object.entries(GENRES).map(([id, [japanese, others]]) => [id, `${id},${japanese},${others}`]),
    ...Object.entries(MOODS).map(([id, [, words]]) => [id, words]),
  ].flatMap(([id = '', words = '']) =>
    words.split(',').flatMap((word) => (word ? [[word.toLowerCase(), id] as const] : [])),
  ),
);

export const THEME_PATTERN = new RegExp(
  [...THEME_WORDS.keys()]
    .sort((a, b) => b.length - a.length)
    .map((word) => (/^[a-z]/.test(word) ? `(?<![a-z])${word}(?![a-z])` : word))
    .join('|'),
  'g',
);

const BY_KEY = new Map([...THEME_WORDS].flatMap(([word, id]) => (id in GENRES ? [[nameKey(word), id] as const] : [])));

/** A catalog's name for a genre as its id here, or unchanged if it is not one that we know. */
export function genreId(name: string): string {
  return BY_KEY.get(nameKey(name)) ?? BY_KEY.get(nameKey(`${name}漫画`)) ?? name;
}

export function genresOf(theme: string): string[] {
  return Object.hasOwn(MOODS, theme) ? (MOODS[theme]?.[0] ?? []) : [theme];
}

export function genreLabel(name: string): Record<Language, string> {
  const id = genreId(name);
  return { en: id, ja: (Object.hasOwn(GENRES, id) && GENRES[id]?.[0]) || id };
}

const KINDS_OF: Record<string, string[]> = {
  Fantasy: ['Dark Fantasy', 'Isekai'],
  Harem: ['Reverse Harem'],
  Romance: ['Harem'],
};

/** "No fantasy" rules out dark fantasy too. */
export function genresAgainst(theme: string): string[] {
  return genresOf(theme).flatMap((genre) => [
    genre,
    ...(Object.hasOwn(KINDS_OF, genre) ? (KINDS_OF[genre] ?? []) : []),
  ]);
}

/** The ids of the genres and moods that a text has a word for, whether it asks for them or against them. */
export function themesIn(text: string): string[] {
  const words = plainText(text).match(THEME_PATTERN) ?? [];
  return [...new Set(words.flatMap((word) => THEME_WORDS.get(word) ?? []))];
}
