import type { Breakers } from '../../breakers/breakers.ts';
import { NOTHING_WITHHELD, type Withheld } from '../../curation/withheld.ts';
import { DeadlineError, within } from '../../deadline/within.ts';
import { cleanPolicy, cleanProduct } from '../../guardrails/clean-documents.ts';
import { customerIdOf, type Subject } from '../../identity/subject.ts';
import type { TrendingList } from '../../precompute/trending-list.ts';
import type { LookUpRules } from '../../release/release.ts';
import { passagesOf } from '../../search/documents.ts';
import type { FaqMatch, FaqSearch } from '../../search/faq-search.ts';
import type { SearchScope } from '../../search/hybrid.ts';
import type { Mentions, NameSearch } from '../../search/name-search.ts';
import { statusOf } from '../../search/search-client.ts';
import type { Catalog } from '../../store/catalog.ts';
import { withRequests, type TrackedOrder } from '../../store/order-rules.ts';
import type { Orders } from '../../store/orders.ts';
import { isAdult, type Product } from '../../store/records.ts';
import type { SeriesMatch, SeriesQuery, SeriesSearch } from '../../store/series-search.ts';
import { groupSeries, seriesKeys, type Series } from '../../store/series.ts';
import type { StoreRequests } from '../../store/store-requests.ts';
import type { Branch, LogFields } from '../../telemetry/catalogue.ts';
import type { Stages } from '../../telemetry/stages.ts';
import type { Reporter } from '../../telemetry/telemetry.ts';

export interface Sources {
  catalog: Catalog;
  orders: Orders;
  trending: TrendingList;
  requests: Pick<StoreRequests, 'filed'>;
  nameSearch: NameSearch;
  seriesSearch: SeriesSearch;
  faqSearch: FaqSearch;
  breakers: Breakers;
}

interface ReadingTurn {
  release: LookUpRules;
  record: { subject: Subject; text: string; requestId?: string; pageAdult?: boolean };
  ids: LogFields;
  stages: Stages;
}

export type Policy = Pick<FaqMatch, 'faq' | 'passage'>;

/** Of the search deadline. The rest is left to read the rows that the words alone found. */
const VECTOR_SHARE = 0.6;
const LOGGED_CHUNKS = 5;
const MAX_BOOKS_READ = 1000;

/**
 * One turn's only way to the store's data, so the adult gate and the curators' blocks hold for every prompt, tool and
 * card. Each look-up has its branch's deadline, and resolves to undefined instead of failing.
 */
export class StoreReader {
  readonly failed = new Set<Branch>();
  /** The best of the first search for series or policies. */
  chunks?: { id: string; score: number }[];
  withheld: Withheld = NOTHING_WITHHELD;
  hasShownAdult = false;
  private readonly rows = new Map<string, Product | undefined>();
  private readonly faqSearches = new Map<string, Promise<FaqMatch[] | undefined>>();
  private readonly timedOut = new Set<Branch>();
  private ownOrders?: Promise<TrackedOrder[] | undefined>;

  constructor(
    private readonly sources: Sources & { telemetry: Reporter },
    private readonly turn: ReadingTurn,
  ) {}

  run<Result>(
    branch: Exclude<Branch, 'embeddings'>,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | undefined> {
    return this.attempt(branch, this.turn.release.deadlines[`${branch}Ms`], work);
  }

  names(text: string): Promise<Mentions | undefined> {
    return this.search((scope) => this.sources.nameSearch.find(text, scope));
  }

  async idsOfIsbns(isbns: string[]): Promise<string[] | undefined> {
    return isbns.length > 0 ? this.search((scope) => this.sources.seriesSearch.productIds('isbn', isbns, scope)) : [];
  }

  /** In the order asked for. With `evenBlocked`, a shopper can still ask about what they have bought or put in the cart. */
  async products(ids: string[], { evenBlocked = false } = {}): Promise<Product[] | undefined> {
    return (await this.read(ids))?.filter((product) => this.shows(product, evenBlocked));
  }

  /** The series of these products, in their order, with every book read from the table. */
  async seriesOf(ids: string[]): Promise<Series[] | undefined> {
    const products = await this.read(ids);
    if (!products || products.length === 0) return products && [];
    const keys = [...new Set(products.flatMap(seriesKeys))];
    const otherIds = await this.search((scope) => this.sources.seriesSearch.productIds('series', keys, scope));
    const rows = await this.read([...ids, ...(otherIds ?? [])].slice(0, MAX_BOOKS_READ));
    const groups = groupSeries(rows ?? products);
    const wanted = new Set(ids.flatMap((id) => groups.find(({ books }) => books.some((book) => book.id === id)) ?? []));
    return [...wanted]
      .flatMap(({ books }) => groupSeries(books, (book) => this.shows(book, false)))
      .map((series) => ({ ...cleaned(series), isPartial: !otherIds || !rows }));
  }

  async findSeries(query: SeriesQuery): Promise<SeriesMatch[] | undefined> {
    const gated = { ...query, adult: this.turn.record.pageAdult };
    const matches = await this.search((scope) =>
      this.sources.seriesSearch.find(gated, (book) => this.shows(book, false), scope),
    );
    this.noteChunks(matches?.map(({ series, score }) => ({ id: series.first.id, score })));
    return matches?.map((match) => ({ ...match, series: cleaned(match.series) }));
  }

  /** Best first, with those under the relevance floor too. */
  async findFaqs(question: string): Promise<FaqMatch[] | undefined> {
    const found =
      this.faqSearches.get(question) ?? this.search((scope) => this.sources.faqSearch.find(question, scope));
    this.faqSearches.set(question, found);
    return (await found)?.flatMap((match) => this.curated(match) ?? []);
  }

  /** The pages with these ids, and those on these topics. */
  async policies(ids: string[], topics: string[] = []): Promise<Policy[]> {
    const onTopics = await Promise.all(
      topics.map((topic) => this.search((scope) => this.sources.faqSearch.pageOn(topic, scope))),
    );
    const all = [...ids, ...onTopics.flatMap((id) => id ?? [])];
    const faqs =
      all.length > 0 ? await this.run('catalog', (signal) => this.sources.catalog.faqs(all, { signal })) : [];
    return (faqs ?? []).flatMap((faq) => this.curated({ faq, passage: passagesOf(faq.answer)[0]?.trim() ?? '' }) ?? []);
  }

  /** Of the token's customer, newest first. A guest has none. */
  orders(): Promise<TrackedOrder[] | undefined> {
    const { subject, requestId } = this.turn.record;
    const customerId = customerIdOf(subject);
    if (customerId === undefined) return Promise.resolve([]);
    return (this.ownOrders ??= this.run('profile', async (signal) => {
      const [orders, events] = await Promise.all([
        this.sources.orders.of(customerId, signal),
        this.sources.requests.filed(subject, signal),
      ]);
      // A turn that is tried again must find the orders as its first try did.
      const earlier = events.filter((event) => event.requestId !== requestId);
      return orders.map((order) => withRequests(order, earlier));
    }));
  }

  /** Product ids, best-selling first. */
  trending(): Promise<string[] | undefined> {
    return this.run('catalog', (signal) => this.sources.trending.read(signal));
  }

  noteChunks(found: StoreReader['chunks']): void {
    this.chunks ??= found?.slice(0, LOGGED_CHUNKS).map(({ id, score }) => ({ id, score: Number(score.toFixed(2)) }));
  }

  private shows(product: Product, evenBlocked: boolean): boolean {
    if (!evenBlocked && this.withheld.productIds.includes(product.id)) return false;
    if (!isAdult(product)) return true;
    this.hasShownAdult = this.turn.record.pageAdult === true;
    return this.hasShownAdult;
  }

  private curated<Page extends Policy>(page: Page): Page | undefined {
    const { sourceIds, corrected } = this.withheld;
    const correction = corrected.find(({ sourceId }) => sourceId === page.faq.id);
    if (sourceIds.includes(page.faq.id)) return undefined;
    return correction ? { ...page, passage: correction.text } : cleanPolicy(page);
  }

  /** Each row is read once in a turn, so its text and its cards agree. */
  private async read(wanted: string[]): Promise<Product[] | undefined> {
    const ids = [...new Set(wanted)];
    const unread = ids.filter((id) => !this.rows.has(id));
    if (unread.length > 0) {
      const products = await this.run('catalog', (signal) => this.sources.catalog.products(unread, { signal }));
      if (!products) return undefined;
      for (const id of unread) this.rows.set(id, undefined);
      for (const product of products) this.rows.set(product.id, product);
    }
    return ids.flatMap((id) => this.rows.get(id) ?? []);
  }

  private search<Result>(work: (scope: SearchScope) => Promise<Result>): Promise<Result | undefined> {
    const { searchIndex, minSimilarity, deadlines, cache } = this.turn.release;
    const byMeaning: SearchScope['byMeaning'] = (find) =>
      this.attempt('embeddings', deadlines.searchMs * VECTOR_SHARE, find);
    return this.run('search', (signal) =>
      work({ signal, minSimilarity, version: searchIndex, byMeaning, keepSeconds: cache.lookUpSeconds }),
    );
  }

  private async attempt<Result>(
    branch: Branch,
    ms: number,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | undefined> {
    // A turn waits out a silent service once, not once for each look-up.
    if (this.timedOut.has(branch)) return undefined;
    const call = (): Promise<Result> => this.turn.stages.time(branch, () => within(ms, work));
    try {
      // DynamoDB has no breaker: without it there is no turn at all.
      if (branch === 'memory' || branch === 'catalog' || branch === 'profile') return await call();
      return await this.sources.breakers.of(branch, this.turn.release.breakers[branch], isServicesFault).run(call);
    } catch (error) {
      if (error instanceof DeadlineError) this.timedOut.add(branch);
      this.failed.add(branch);
      const { telemetry } = this.sources;
      telemetry.logFailure('branch_failed', error, { ...this.turn.ids, branch }, this.turn.record.text);
      telemetry.measure('gather', { Branch: branch }, { BranchFailures: 1 });
      return undefined;
    }
  }
}

/** One shopper's odd text must not shut a service off for all. */
function isServicesFault(error: unknown): boolean {
  return statusOf(error) !== 400 && (error as Error).name !== 'ValidationException';
}

/** Only the first book's prose is ever shown. */
function cleaned(series: Series): Series {
  return { ...series, first: cleanProduct(series.first) };
}
