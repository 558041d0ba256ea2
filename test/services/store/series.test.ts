import { describe, expect, test } from 'vitest';
import { readTitle } from '../../../services/store/read-title.ts';
import { cardOf, isAdult, preorderDate } from '../../../services/store/records.ts';
import { groupSeries, latestBook, priceOfWhole, seriesKey } from '../../../services/store/series.ts';

const rowsOf = (rows) =>
  rows.map((row, at) => ({ id: `p${at}`, price: 500, ...(typeof row === 'string' ? { title: row } : row) }));
const seriesOf = (...rows) => groupSeries(rowsOf(rows));
const shelfOf = (...rows) => seriesOf(...rows).map(({ title, books }) => [title, ...books.map(({ volume }) => volume)]);
const LATER = '2999-02-04';

describe('a title', () => {
  test.each([
    ['Berserk, Vol. 3', 'Berserk', { volume: 3 }],
    ['Blue Lock vol.05', 'Blue Lock', { volume: 5 }],
    ['Death Note, Vol. 1: Boredom', 'Death Note', { volume: 1 }],
    ['Mob Psycho 100 Volume 3', 'Mob Psycho 100', { volume: 3 }],
    ['Kaiju No. 8, Vol. 11', 'Kaiju No. 8', { volume: 11 }],
    ['Chainsaw Man #12', 'Chainsaw Man', { volume: 12 }],
    ['Yotsuba&!, Vol. 15 (Paperback)', 'Yotsuba&!', { volume: 15 }],
    ['Tokyo Ghoul - Volume 8.5', 'Tokyo Ghoul', { volume: 8.5 }],
    ['Monster (Omnibus), Vol. 2: Includes vols. 3-4', 'Monster (Omnibus)', { volume: 2 }],
    ['Vagabond, Vol. 3 (Kindle Edition)', 'Vagabond', { volume: 3, format: 'ebook' }],
    ['Fruits Basket Collector’s Edition, Vol. 1', 'Fruits Basket', { volume: 1, format: 'special' }],
    ['Dandadan, Vol. 4 [English Edition]', 'Dandadan', { volume: 4, language: 'en' }],
    ['Haikyu!!, Vols. 1–45 Box Set', 'Haikyu!!', { volume: 1, lastVolume: 45, format: 'box_set' }],
    ['Claymore Complete Box Set: Includes volumes 1-27', 'Claymore', { volume: 1, lastVolume: 27, format: 'box_set' }],
    ['One Piece Box Set 2: Skypiea: Volumes 24-46', 'One Piece', { volume: 24, lastVolume: 46, format: 'box_set' }],
    ['Akira Boxed Set', 'Akira', { format: 'box_set' }],
    ['呪術廻戦 (25) 特装版', '呪術廻戦', { volume: 25, format: 'special' }],
    ['呪術廻戦 0巻', '呪術廻戦', { volume: 0 }],
    ['宇宙兄弟（４３） (モーニングコミックス)', '宇宙兄弟', { volume: 43 }],
    ['怪獣８号　第１２巻', '怪獣8号', { volume: 12 }],
    ['蟲師 第十巻', '蟲師', { volume: 10 }],
    ['ONE PIECE 巻105', 'ONE PIECE', { volume: 105 }],
    ['NARUTO -ナルト- 巻ノ72', 'NARUTO -ナルト-', { volume: 72 }],
    ['らんま1/2 (38)', 'らんま1/2', { volume: 38 }],
    ['【推しの子】(14)', '【推しの子】', { volume: 14 }],
    ['【電子版】葬送のフリーレン（１２）', '葬送のフリーレン', { volume: 12, format: 'ebook' }],
    ['ダンジョン飯 14巻【電子限定特典付き】', 'ダンジョン飯', { volume: 14, format: 'ebook' }],
    ['【予約】薬屋のひとりごと 13巻 初回限定版', '薬屋のひとりごと', { volume: 13, format: 'special' }],
    ['ブルーロック 3巻 英語版', 'ブルーロック', { volume: 3, language: 'en' }],
    ['鬼滅の刃 コミック 全23巻セット', '鬼滅の刃', { volume: 1, lastVolume: 23, format: 'box_set' }],
    ['【全巻セット】寄生獣 1〜10巻', '寄生獣', { volume: 1, lastVolume: 10, format: 'box_set' }],
    ['キングダム 11巻～20巻セット', 'キングダム', { volume: 11, lastVolume: 20, format: 'box_set' }],
    ['全23巻セット', '全23巻セット', { volume: 1, lastVolume: 23, format: 'box_set' }],
  ])('%s is %s, %j', (title, name, parts) => {
    expect(readTitle(title)).toEqual({ name, stem: name, ...parts });
  });

  test.each([
    '20世紀少年',
    'Mob Psycho 100',
    'モブサイコ100',
    'Kaiju No. 8',
    'Ranma 1/2',
    '3×3 EYES',
    'ゴルゴ13',
    'Eyeshield 21',
    'Monster (2004)',
    'Zom 100: Bucket List of the Dead',
    'Blue Box',
    'Revolver 6',
    '魔法少女 セットアップ',
    '竜巻 100%',
  ])('%s has no volume or edition', (title) => {
    expect(seriesOf(title)).toMatchObject([{ title, books: [{ volume: undefined, format: 'paper', language: 'ja' }] }]);
  });

  test('gives way to the columns, and the Japanese title fills in', () => {
    const columns = { series: 'Saga', volume: 7, format: 'special', language: 'fr' };
    expect(seriesOf({ title: 'Berserk, Vol. 3 (Kindle Edition)', ...columns })).toMatchObject([
      { title: 'Saga', books: [columns] },
    ]);
    expect(seriesOf({ title: 'Berserk', titleJa: 'ベルセルク 3巻 電子版' })).toMatchObject([
      { titleJa: 'ベルセルク', books: [{ volume: 3, format: 'ebook' }] },
    ]);
  });
});

describe('a bare number', () => {
  test.each([
    [['ONE PIECE 105', 'ＯＮＥ　ＰＩＥＣＥ　１０４'], [['ONE PIECE', 104, 105]]],
    [['キングダム70', 'キングダム 69 (ヤングジャンプコミックス)'], [['キングダム', 69, 70]]],
    [['Dr.STONE 26', 'Dr. Stone, Vol. 1'], [['Dr.STONE', 1, 26]]],
    [['モブサイコ100 2', 'モブサイコ100 1'], [['モブサイコ100', 1, 2]]],
    [['SPY×FAMILY 9', 'SPY×FAMILY 10 アクリルスタンド付き特装版'], [['SPY×FAMILY', 9, 10]]],
  ])('is a volume in %j', (titles, shelf) => {
    expect(shelfOf(...titles)).toEqual(shelf);
    expect(new Set(rowsOf(titles).map(seriesKey)).size).toBe(1);
  });

  test.each([[['Signal', 'Signal 100']], [['H2', 'H20']], [['Area 88', 'Eyeshield 21']], [['Doubt', 'Doubt!']]])(
    'is none in %j, which are separate works',
    (titles) => {
      expect(shelfOf(...titles)).toEqual(titles.map((title) => [title, undefined]));
    },
  );

  test('is none where another row has the same number', () => {
    expect(shelfOf('Mob Psycho 100', 'Mob Psycho 100 (Kindle Edition)')).toEqual([
      ['Mob Psycho 100', undefined, undefined],
    ]);
  });

  test('is read with the help of a book that is not shown', () => {
    const [series] = groupSeries(rowsOf(['Gantz 1', 'Gantz 2']), ({ id }) => id === 'p1');
    expect(series).toMatchObject({ title: 'Gantz', books: [{ volume: 2 }] });
  });
});

describe('a series', () => {
  test('starts with its first paper volume in Japanese, and has the status of its newest', () => {
    const [series] = seriesOf(
      'Pluto, Vol. 1 (English Edition)',
      'Pluto, Vol. 1 (e-book)',
      { title: 'Pluto, Vol. 8', seriesStatus: 'completed' },
      { title: 'Pluto, Vol. 1', seriesStatus: 'ongoing' },
    );
    expect([series.first.id, series.status]).toEqual(['p3', 'completed']);
    expect(seriesOf('Pluto, Vol. 1')[0].status).toBeUndefined();
  });

  test.each([
    ['by number, not by spelling', ['A 9', 'A 10'], 'p1'],
    ['on paper before a special edition', ['A (2) 特装版', 'A (2)', 'A (1)'], 'p1'],
    ['not a pre-order', ['A 1', { title: 'A 2', releaseDate: LATER }], 'p0'],
    ['even if it is sold out', ['A 1', { title: 'A 2', stock: 0 }], 'p1'],
    ['a single before the set that ends with it', ['A 全3巻セット', 'A 3巻'], 'p1'],
    ['none without numbers', ['A'], undefined],
    ['none before the first is out', [{ title: 'A 1巻', releaseDate: LATER }], undefined],
  ])('has a latest volume: %s', (_how, rows, id) => {
    expect(latestBook(seriesOf(...rows)[0])?.id).toBe(id);
  });

  const THREE = ['A 1巻', 'A 2巻', 'A 3巻'];
  test.each([
    ['its singles', THREE, 1500],
    ['one product', ['A'], 500],
    ['a cheaper set', [...THREE, { title: 'A 全3巻セット', price: 1400 }], 1400],
    ['no dearer set', [...THREE, { title: 'A 全3巻セット', price: 1600 }], 1500],
    ['a set and the volumes after it', [...THREE, { title: 'A 1-2巻セット', price: 700 }], 1200],
    ['one of two sets that overlap', ['A 全3巻セット', 'A 2-3巻セット'], 500],
    ['no pre-order', [...THREE, { title: 'A 4巻', releaseDate: LATER }], 1500],
    ['every volume, though the e-books skip one', [...THREE, 'A 1巻 電子版', 'A 3巻 電子版'], 1500],
    ['no translation', [...THREE, 'A 4巻 英語版'], 1500],
  ])('costs %s', (_what, rows, price) => {
    expect(priceOfWhole(seriesOf(...rows)[0])).toBe(price);
  });
});

describe('a product', () => {
  test('is a pre-order until its day', () => {
    const days = ['2027-02-03', '2027-02-04'].map((today) => preorderDate({ releaseDate: '2027-02-04' }, today));
    expect(days).toEqual(['2027-02-04', undefined]);
  });

  test('is adult by its column or an R18 rating, and not by a plain 18+', () => {
    const ratings = ['R18', 'R-18', 'ｒ１８', '18禁', '成人向け', '18+', 'R15', 'Mature', undefined];
    expect(ratings.filter((ageRating) => isAdult({ ageRating }))).toEqual(ratings.slice(0, 5));
    expect([isAdult({ adult: true }), isAdult({ adult: false, ageRating: 'R18' })]).toEqual([true, true]);
  });

  test('has only web links on its card', () => {
    const links = ['https://shop.example/1', 'HTTP://shop.example', 'javascript:f()', 'data:,x', '/1', 'https://'];
    for (const field of ['url', 'imageUrl'])
      expect(links.flatMap((link) => cardOf({ [field]: link })[field] ?? [])).toEqual(links.slice(0, 2));
  });
});
