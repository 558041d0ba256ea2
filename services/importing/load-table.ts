import {
  BATCH_WRITE_ITEMS,
  ITEM_FORMAT,
  scanAll,
  writeMany,
  type Database,
  type Item,
  type Write,
} from '../aws-clients/dynamodb.ts';
import { CURATED_FAQ, FAQS_KEYS } from '../store/records.ts';
import { InputError } from '../validation/input-error.ts';
import type { StoreFile } from './store-file.ts';

export interface LoadOptions {
  /** Also delete the items that the file does not have, except the FAQs that curators added. */
  replace?: boolean;
  change?(row: Item): Item;
  onProgress?(written: number): void;
}

const BATCHES_AT_ONCE = 4;

/** Call `file.check` first, so that a bad file changes nothing. Rows are put by key, so a rerun is harmless. */
export async function loadTable(
  database: Database,
  table: string,
  file: StoreFile,
  options: LoadOptions = {},
): Promise<{ written: number; deleted: number }> {
  const { partitionKey, sortKey } = file.kind.keys;
  const keyNames = sortKey ? [partitionKey, sortKey] : [partitionKey];
  const keyText = (item: Item): string => JSON.stringify(keyNames.map((name) => item[name]));
  const loaded = new Set<string>();

  async function* puts(): AsyncGenerator<Write> {
    for await (const read of file.read()) {
      if ('reason' in read) throw new InputError(`${file.describe(read)} (it changed while it was being loaded)`);
      loaded.add(keyText(read.row));
      yield { PutRequest: { Item: { format: ITEM_FORMAT, ...(options.change?.(read.row) ?? read.row) } } };
    }
  }
  const isCurated = ({ id }: Item): boolean => file.kind.keys === FAQS_KEYS && String(id).startsWith(CURATED_FAQ);

  async function* deletes(): AsyncGenerator<Write> {
    const scan = { TableName: table, ProjectionExpression: keyNames.join(', '), ConsistentRead: true };
    for await (const Key of scanAll(database, scan))
      if (!loaded.has(keyText(Key)) && !isCurated(Key)) yield { DeleteRequest: { Key } };
  }

  const written = await writeAll(database, table, puts(), (count) => options.onProgress?.(count));
  return { written, deleted: options.replace ? await writeAll(database, table, deletes()) : 0 };
}

async function writeAll(
  database: Database,
  table: string,
  writes: AsyncIterable<Write>,
  onProgress?: (written: number) => void,
): Promise<number> {
  const waiting: Write[] = [];
  let written = 0;
  const flush = async (): Promise<void> => {
    written += waiting.length;
    const batches = Array.from({ length: BATCHES_AT_ONCE }, () => waiting.splice(0, BATCH_WRITE_ITEMS));
    await Promise.all(batches.map((batch) => writeMany(database, table, batch)));
    onProgress?.(written);
  };
  for await (const write of writes) if (waiting.push(write) === BATCH_WRITE_ITEMS * BATCHES_AT_ONCE) await flush();
  await flush();
  return written;
}
