import { setTimeout as sleep } from 'node:timers/promises';
import { INDEX_KINDS, indexDefinition, indexName, ownFields } from './indexes.ts';
import { statusOf, type SearchClient } from './search-client.ts';

export interface Patience {
  until: number;
  pauseMs: number;
}

/**
 * Resolves once both indexes exist, and older ones have the fields that the indexer writes now. A new collection answers 401, 403 or 404, or not at all, while its policies and
 * its endpoint's name spread, so only a refusal of the definition itself is final.
 */
export async function createIndexes(search: SearchClient, version: string, patience: Patience): Promise<void> {
  for (;;) {
    try {
      const aliases = await search.aliases();
      for (const kind of INDEX_KINDS) {
        for (const [name, index] of aliases) {
          if (name.startsWith(indexName(kind, ''))) await search.addFields(index, ownFields(kind));
        }
        const alias = indexName(kind, version);
        if (aliases.has(alias)) continue;
        await search.createIndex(`${alias}.0`, indexDefinition(kind));
        await search.changeAliases([{ add: { index: `${alias}.0`, alias } }]);
      }
      return;
    } catch (error) {
      if (statusOf(error) === 400 || Date.now() + patience.pauseMs > patience.until) throw error;
      await sleep(patience.pauseMs);
    }
  }
}
