import type { Intent } from '../../protocol/server-frames.ts';
import { suits } from '../../store/age-rating.ts';
import { THEME_PATTERN, themesIn } from '../../store/genres.ts';
import { plainText } from '../../language/fold.ts';
import { isInStock, type Product } from '../../store/records.ts';
import { topicOf, type SeriesMatch, type SeriesQuery } from '../../store/series-search.ts';
import { seriesKey, type Series } from '../../store/series.ts';
import { mayBeForChild } from '../plain/plain-request.ts';
import type { Message } from '../read-message.ts';
import type { RunningTurn } from '../running-turn.ts';
import type { Facts } from './facts.ts';
import type { StoreReader } from './store-reader.ts';

const MAX = { suggestions: 8, liked: 4, boughtItems: 30, possibleTitles: 2, bestSellers: 6 };
const MIN_TOPIC_SHARE = 0.5;
const MIN_BEST_SELLERS = 3;
const CHILD_AGE = 12;
const BROWSING: Intent[] = ['recommendation', 'product_search'];

/** Series that the shopper may be looking for. It goes by words alone: "nothing gory" finds gore, and the model sees that. */
export async function suggest(
  { store, record }: RunningTurn,
  message: Message,
  namedIds: string[],
): Promise<{ series: Series[]; kind?: Facts['suggestionsAre'] } | undefined> {
  const { label, memory, mentions, plainRequest } = message;
  const { readerAge, focus, lists } = memory.notes;
  const last = memory.recent.at(-1);
  const earlier = last && BROWSING.includes(last.intent) ? last.text : undefined;
  const themes = themesIn(message.marked);
  const asksOfNoBook =
    label.intent === 'product_search' || (label.intent === 'product_question' && focus.length === 0 && !record.page);
  const isBrowsing =
    label.intent === 'recommendation' ||
    mentions.authors.length > 0 ||
    (namedIds.length === 0 && (asksOfNoBook || themes.length > 0 || earlier !== undefined));
  const possible =
    (await store.seriesOf(mentions.possibleIds.filter((id) => !namedIds.includes(id)).slice(0, MAX.possibleTitles))) ??
    [];
  if (!isBrowsing) return possible.length > 0 ? { series: possible } : undefined;

  if (plainRequest === 'best_sellers') {
    const series = await bestSellers(store, readerAge);
    if (series.length >= MIN_BEST_SELLERS) return { series, kind: 'best_sellers' };
  }
  const bought = (await store.orders())?.flatMap(({ status, items }) => (status === 'cancelled' ? [] : items)) ?? [];
  const [named = [], owned = [], shown = []] = await Promise.all([
    store.products(namedIds),
    store.products(bought.slice(0, MAX.boughtItems)),
    store.products([...focus, ...lists.flat().map(({ id }) => id)]),
  ]);
  const genres = themes.length > 0 ? themes : themesIn(earlier ?? '');
  const authorKeys = mentions.authors.map(({ key }) => key);
  const isOpen = named.length + genres.length + authorKeys.length === 0 && label.intent === 'recommendation';
  const matches = await findByWords(store, plainRequest ? '' : message.marked, {
    genres,
    authorKeys,
    readerAge: readerAge ?? (mayBeForChild(message.marked) ? CHILD_AGE : undefined),
    like: distinctSeries(isOpen ? owned : named).slice(0, MAX.liked),
    // An author's works are listed whole.
    excludeSeries: authorKeys.length > 0 ? [] : [...named, ...owned, ...shown].map(seriesKey),
  });
  if (!matches) return undefined;
  const isUnmatched =
    named.length + genres.length + authorKeys.length === 0 &&
    matches.every(({ topicShare }) => topicShare < MIN_TOPIC_SHARE);
  const others = possible.filter(({ first }) => !matches.some(({ series }) => series.first.id === first.id));
  return {
    series: [...matches.slice(0, MAX.suggestions - others.length).map(({ series }) => series), ...others],
    kind: isUnmatched ? 'only_popular' : undefined,
  };
}

/** Genres that are guessed from words rule nothing out: a comedy may be about a yakuza, and not be listed under Crime. */
export async function findByWords(
  store: StoreReader,
  words: string,
  query: SeriesQuery,
  areGenresGuessed = true,
): Promise<SeriesMatch[] | undefined> {
  const topic = topicOf(plainText(words).replace(THEME_PATTERN, ' '));
  const matches = await store.findSeries({ ...query, topic });
  const isEnough = matches?.length !== 0 && (!areGenresGuessed || topic === '');
  if (!matches || !query.genres?.length || isEnough) return matches;
  const byWords = await store.findSeries({
    ...query,
    genres: [],
    topic: matches.length > 0 ? topic : `${words} ${query.genres.join(' ')}`,
  });
  const others = (byWords ?? []).filter(
    ({ series, topicShare }) =>
      topicShare > (matches.length > 0 ? MIN_TOPIC_SHARE : 0) &&
      !matches.some((match) => match.series.first.id === series.first.id),
  );
  return [...matches, ...others].sort((a, b) => b.score - a.score);
}

export async function bestSellers(store: StoreReader, readerAge?: number): Promise<Series[]> {
  const products = (await store.products((await store.trending()) ?? [])) ?? [];
  const fitting = distinctSeries(products.filter((product) => isInStock(product) && suits(product, readerAge)));
  return (await store.seriesOf(fitting.slice(0, MAX.bestSellers).map(({ id }) => id))) ?? [];
}

export function distinctSeries(products: Product[]): Product[] {
  const keys = products.map(seriesKey);
  return products.filter((_product, at) => keys.indexOf(keys[at] ?? '') === at);
}
