import pLimit from 'p-limit';
import type * as z from 'zod';
import type { Catalog } from '../store/catalog.ts';
import { seriesKey } from '../store/series.ts';
import type { FaqSearch } from './faq-search.ts';
import { patientScope } from './hybrid.ts';
import type { Indexer } from './indexer.ts';
import { INDEX_KINDS, indexDefinition, indexName, type IndexKind } from './indexes.ts';
import { searchableText, type NameSearch } from './name-search.ts';
import type { filledSchema, LabelledQuery, measuredSchema, ReindexStep } from './reindex-steps.ts';
import type { SearchClient } from './search-client.ts';

interface Dependencies {
  search: SearchClient;
  catalog: Catalog;
  indexer: Indexer;
  nameSearch: NameSearch;
  faqSearch: FaqSearch;
}

const PAGE_ROWS = 200;
const SAMPLED_ROWS = 100;
const SEARCHES_AT_ONCE = 4;

const nextOf = (version: string): string => `${version}.next`;

/** Builds indexes beside the live ones. They have an alias from the start, so the indexer keeps them up to date too. */
export class Reindexer {
  constructor(private readonly deps: Dependencies) {}

  run(request: ReindexStep): Promise<unknown> {
    const { version } = request;
    switch (request.step) {
      case 'begin':
        return this.begin(version);
      case 'fill':
        return this.fill(version, request.kind, request.after);
      case 'measure':
        return this.measure(version, request.live, request.queries);
      case 'switch':
        return this.switchTo(version);
      case 'abandon':
        return this.deleteUnder(nextOf(version));
      case 'drop':
        return this.deleteUnder(version);
    }
  }

  private async begin(version: string): Promise<void> {
    const { search } = this.deps;
    await this.deleteUnder(nextOf(version));
    for (const kind of INDEX_KINDS) {
      const index = `${indexName(kind, version)}.${Date.now()}`;
      await search.createIndex(index, indexDefinition(kind));
      await search.changeAliases([{ add: { index, alias: indexName(kind, nextOf(version)) } }]);
    }
  }

  private async fill(version: string, kind: IndexKind, after?: string): Promise<z.infer<typeof filledSchema>> {
    const { search, catalog, indexer } = this.deps;
    const index = (await search.aliases()).get(indexName(kind, nextOf(version)));
    if (!index) throw new Error('The new index is gone. Is another reindex running?');
    const page = await catalog.ids(kind, PAGE_ROWS, after);
    const [failure] = page.ids.length > 0 ? await indexer.sync(kind, index, page.ids) : [];
    if (failure) throw new Error(`${failure[0]} could not be indexed: ${String(failure[1])}`);
    return { rows: page.ids.length, after: page.after };
  }

  /** A scan's first rows are in the order of their hashes, which is as good as a random sample. */
  private async measure(
    version: string,
    live: string,
    queries: LabelledQuery[],
  ): Promise<z.infer<typeof measuredSchema>> {
    const { catalog, nameSearch, faqSearch } = this.deps;
    const products = await catalog.products((await catalog.ids('products', SAMPLED_ROWS)).ids);
    const faqs = await catalog.faqs((await catalog.ids('faqs', SAMPLED_ROWS)).ids);
    const findsFaq =
      ({ query, relevant }: LabelledQuery) =>
      async (where: string) =>
        (await faqSearch.find(query, patientScope(where))).slice(0, 3).some(({ faq }) => relevant.includes(faq.id));
    const groups: Record<string, ((where: string) => Promise<boolean>)[]> = {
      'products by title': products.map((product) => async (where) => {
        const { titles } = await nameSearch.find(searchableText(product.title), patientScope(where));
        return titles.some(({ series }) => series === seriesKey(product));
      }),
      'FAQs by their question': faqs.map(({ id, question }) => findsFaq({ query: question, relevant: [id] })),
      'given queries': queries.map(findsFaq),
    };

    const limit = pLimit(SEARCHES_AT_ONCE);
    const measured: z.infer<typeof measuredSchema> = [];
    for (const [name, questions] of Object.entries(groups).filter(([, group]) => group.length > 0)) {
      const shareFoundIn = async (where: string): Promise<number> =>
        (await Promise.all(questions.map((finds) => limit(finds, where)))).filter(Boolean).length / questions.length;
      // A live index that is broken may be just why it is being rebuilt.
      const before = await shareFoundIn(live).catch(() => 0);
      measured.push({ name, questions: questions.length, live: before, next: await shareFoundIn(nextOf(version)) });
    }
    return measured;
  }

  /** Both kinds change in one step. */
  private async switchTo(version: string): Promise<void> {
    const { search } = this.deps;
    const aliases = await search.aliases();
    const old = INDEX_KINDS.flatMap((kind) => aliases.get(indexName(kind, version)) ?? []);
    const changes = INDEX_KINDS.flatMap((kind) => {
      const [alias, building] = [indexName(kind, version), indexName(kind, nextOf(version))];
      const [before, index] = [aliases.get(alias), aliases.get(building)];
      if (!index) throw new Error('The new index is gone. Is another reindex running?');
      return [
        ...(before ? [{ remove: { index: before, alias } }] : []),
        { remove: { index, alias: building } },
        { add: { index, alias } },
      ];
    });
    await search.changeAliases(changes);
    for (const index of old) await search.deleteIndex(index);
  }

  private async deleteUnder(version: string): Promise<void> {
    const { search } = this.deps;
    const aliases = await search.aliases();
    for (const index of INDEX_KINDS.flatMap((kind) => aliases.get(indexName(kind, version)) ?? []))
      await search.deleteIndex(index);
  }
}
