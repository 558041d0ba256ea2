import type { Database } from '../aws-clients/dynamodb.ts';
import { Breakers } from '../breakers/breakers.ts';
import { Budgets } from '../budgets/budgets.ts';
import { Ledger } from '../budgets/ledger.ts';
import { StoreBudget } from '../budgets/store-budget.ts';
import { TokenCounters } from '../budgets/token-counters.ts';
import { titanEmbedder } from '../models/embedder.ts';
import { TrendingList } from '../precompute/trending-list.ts';
import { StoreRequests } from '../store/store-requests.ts';
import { FaqSearch } from '../search/faq-search.ts';
import { HybridSearch } from '../search/hybrid.ts';
import { NameSearch } from '../search/name-search.ts';
import { SeriesSearch } from '../store/series-search.ts';
import { SearchClient } from '../search/search-client.ts';
import type { Settings } from '../settings/settings.ts';
import { Catalog } from '../store/catalog.ts';
import { Orders } from '../store/orders.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import type { Sources } from '../assistant/gather/store-reader.ts';

// What the orchestrator shares with the functions that look things up for it.

export function connectSources(
  settings: Settings<'look-up'>,
  database: Database,
  telemetry: Telemetry,
): Sources & { requests: StoreRequests } {
  const catalog = new Catalog(database, { products: settings.PRODUCTS_TABLE, faqs: settings.FAQS_TABLE });
  const search = new SearchClient(settings.SEARCH_URL);
  const hybrid = new HybridSearch(search, titanEmbedder());
  return {
    catalog,
    orders: new Orders(database, settings.ORDERS_TABLE),
    trending: new TrendingList(database, settings.CONTROL_TABLE),
    requests: new StoreRequests(database, settings.CHATS_TABLE, settings.STORE_EVENTS_URL),
    nameSearch: new NameSearch(search),
    seriesSearch: new SeriesSearch(hybrid, catalog),
    faqSearch: new FaqSearch(hybrid, catalog),
    breakers: new Breakers(telemetry),
  };
}

export function connectBudgets(
  settings: Settings<'reasoning-step'>,
  database: Database,
  telemetry: Telemetry,
): Budgets {
  return new Budgets(
    new StoreBudget(new Ledger(database, settings.CONTROL_TABLE), settings.DAILY_USD_CEILING),
    new TokenCounters(database, settings.CHATS_TABLE),
    (error) => telemetry.logFailure('budget_failed', error),
  );
}
