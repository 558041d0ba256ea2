import { join } from 'node:path';
import { ScanCommand } from '@aws-sdk/lib-dynamodb';
import type { Database, Item } from '../aws-clients/dynamodb.ts';
import { KIND_NAMES, type KindName } from '../importing/file-kinds.ts';
import { loadTable } from '../importing/load-table.ts';
import { StoreFile } from '../importing/store-file.ts';
import { orderSchema, productSchema } from '../store/records.ts';
import { movedToToday, releaseMovedToToday } from '../store/sample-dates.ts';

const MOVE_DATES: Partial<Record<KindName, (row: Item) => Item>> = {
  catalog: (row) => releaseMovedToToday(productSchema.parse(row)),
  orders: (row) => movedToToday(orderSchema.parse(row)),
};

/** Only into a table that is empty, so that a store's own data is never mixed with the sample. */
export async function loadSample(database: Database, tables: Record<KindName, string>, folder: string): Promise<void> {
  for (const kind of KIND_NAMES) {
    const { Count } = await database.send(new ScanCommand({ TableName: tables[kind], Limit: 1, ConsistentRead: true }));
    if (Count !== 0) continue;
    await loadTable(database, tables[kind], await StoreFile.open(kind, join(folder, `${kind}.jsonl`)), {
      change: MOVE_DATES[kind],
    });
  }
}
