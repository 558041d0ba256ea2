// Sentences made from the gathered facts. Their titles are already in the shopper's language.
import { detectLanguage } from '../../language/detect-language.ts';
import type { Language } from '../../protocol/server-frames.ts';
import { genreLabel } from '../../store/genres.ts';
import type { OrderView } from '../gather/order-view.ts';
import { rangeOf, type SeriesView } from '../gather/series-view.ts';
import { dateOf, listOf, quoted, sentences, yen, type Wording } from '../wording.ts';
import { isSoldOut, type PickedBook, type Wanted } from './pick-books.ts';

const MAX_GENRES = 3;
const NOTHING: Wording = { en: '', ja: '' };
const EDITIONS: Record<string, Wording> = {
  ebook: { en: 'e-book', ja: '電子版' },
  special: { en: 'special edition', ja: '特装版' },
  box_set: { en: 'box set', ja: 'セット' },
  en: { en: 'English edition', ja: '英語版' },
};
const STATUSES: Record<NonNullable<SeriesView['status']>, Wording> = {
  ongoing: { en: 'It is still running.', ja: '連載中です。' },
  completed: { en: 'The series is completed.', ja: '完結しています。' },
  hiatus: { en: 'The series is on hiatus.', ja: '現在は休載中です。' },
};

function bookName(title: string, volumes: string | number | undefined, { format = '', language = '' }): Wording {
  const name = quoted(title);
  const edition = EDITIONS[format] ?? EDITIONS[language];
  return {
    en: name.en + (volumes === undefined ? '' : ` vol. ${volumes}`) + (edition ? ` (${edition.en})` : ''),
    ja: name.ja + (volumes === undefined ? '' : `${volumes}巻`) + (edition ? `（${edition.ja}）` : ''),
  };
}

export function describeBook({ title }: SeriesView, book: PickedBook): Wording {
  const { edition } = book;
  const name = bookName(title, edition.format === 'box_set' ? edition.volumes : book.volume, edition);
  const price = yen(edition.price);
  const soldOut = isSoldOut(book);
  if (edition.preorder) {
    const day = dateOf(edition.preorder);
    return {
      en: `${name.en} is ${price.en} and comes out on ${day.en}. ${soldOut ? 'Pre-orders are closed' : 'It can be pre-ordered'}.`,
      ja: `${name.ja}は${price.ja}で、${day.ja}発売予定です。${soldOut ? '予約の受付は終了しました' : 'ご予約いただけます'}。`,
    };
  }
  return {
    en: `${name.en} is ${price.en} ${soldOut ? 'but is out of stock at the moment' : 'and is in stock'}.`,
    ja: `${name.ja}は${price.ja}${soldOut ? 'ですが、ただいま在庫切れです' : 'で、在庫がございます'}。`,
  };
}

export function describeMissing({ title }: SeriesView, wanted: Wanted, volume?: number): Wording {
  if (wanted.which === 'next' && volume === undefined) {
    const name = quoted(title);
    return {
      en: `We list no upcoming volume of ${name.en}.`,
      ja: `${name.ja}の次の巻は、まだ予約を受け付けておりません。`,
    };
  }
  const name = bookName(title, volume, wanted);
  return { en: `I couldn't find ${name.en} in our catalog.`, ja: `${name.ja}は、カタログに見つかりませんでした。` };
}

/** How far it goes, and whether it has ended. */
export function describeRun({ latestVolume = 0, status, editions }: SeriesView): Wording | undefined {
  const next = editions.find(({ preorder }) => preorder);
  const day = next?.preorder === undefined ? undefined : dateOf(next.preorder);
  const volume = next && rangeOf(next).from;
  const run = sentences([
    latestVolume > 1 && { en: `The latest volume out is ${latestVolume}.`, ja: `既刊は${latestVolume}巻までです。` },
    status && STATUSES[status],
    day &&
      volume !== undefined && { en: `Vol. ${volume} is due on ${day.en}.`, ja: `${volume}巻は${day.ja}発売予定です。` },
  ]);
  return run.en ? run : undefined;
}

/** Its author, genres, age rating and score, and the start of its synopsis where that is in the right language. */
export function describeStory(
  { title, authors, genres = [], ageRating, score, synopsis = '' }: SeriesView,
  maxSentences = 1,
): Wording {
  const name = quoted(title);
  const labels = genres.slice(0, MAX_GENRES).map(genreLabel);
  const age = ageRating === 'all' ? { en: 'all ages', ja: '全年齢' } : ageRating && { en: ageRating, ja: ageRating };
  const rating = score !== undefined && { en: `score ${score}`, ja: `評価${score}` };
  const tags = [...labels, ...(age ? [age] : []), ...(rating ? [rating] : [])];
  const start = synopsis
    .split(/(?<=。|[a-z]{3}[.!?] )/, maxSentences)
    .join('')
    .trim();
  const story = (language: Language): string => (detectLanguage(start) === language ? start : '');
  const kind =
    tags.length > 0
      ? { en: ` (${tags.map(({ en }) => en).join(', ')})`, ja: `（${tags.map(({ ja }) => ja).join('・')}）` }
      : NOTHING;
  return {
    en: `${name.en}${authors ? ` by ${authors}` : ''}${kind.en}. ${story('en')}`.trim(),
    ja: `${name.ja}${kind.ja}${authors ? `は${authors}の作品です。` : ''}${story('ja')}`,
  };
}

const ORDER_STATES: Record<OrderView['status'], Wording> = {
  placed: { en: 'has been placed and has not shipped yet.', ja: 'は受付済みで、発送の準備中です。' },
  partly_shipped: { en: 'has partly shipped.', ja: 'は一部が発送済みです。' },
  shipped: { en: 'has shipped.', ja: 'は発送済みです。' },
  delivered: { en: 'was delivered.', ja: 'は配達済みです。' },
  cancelled: { en: 'was cancelled.', ja: 'はキャンセル済みです。' },
  returned: { en: 'was returned.', ja: 'は返品済みです。' },
};

export function isOnItsWay({ status }: OrderView): boolean {
  return ['placed', 'partly_shipped', 'shipped'].includes(status);
}

export function orderName({ id, items, moreItems }: Pick<OrderView, 'id' | 'items' | 'moreItems'>): Wording {
  const titles = listOf(items.map(({ title, copies }) => quoted(copies ? `${title} ×${copies}` : title)));
  return {
    en: `Order ${id} (${titles.en}${moreItems ? ', and more' : ''})`,
    ja: `ご注文 ${id}（${titles.ja}${moreItems ? 'ほか' : ''}）`,
  };
}

export function describeOrder(order: OrderView): Wording {
  const { carrier, trackingNumber, deliveredAt } = order;
  const eta = isOnItsWay(order) && order.eta !== undefined && dateOf(order.eta);
  const arrived = deliveredAt !== undefined && dateOf(deliveredAt);
  const isTracked = order.status !== 'placed' && order.status !== 'cancelled';
  return sentences([
    orderName(order),
    ORDER_STATES[order.status],
    order.status === 'placed' &&
      order.cancellationRequested && { en: 'Its cancellation has been requested.', ja: 'キャンセルを申請済みです。' },
    arrived && { en: `It arrived on ${arrived.en}.`, ja: `お届け日は${arrived.ja}です。` },
    eta && { en: `It is expected on ${eta.en}.`, ja: `お届け予定日は${eta.ja}です。` },
    isTracked && carrier !== undefined && { en: `The carrier is ${carrier}.`, ja: `配送業者は${carrier}です。` },
    isTracked &&
      trackingNumber !== undefined && {
        en: `The tracking number is ${trackingNumber}.`,
        ja: `追跡番号は ${trackingNumber} です。`,
      },
  ]);
}
