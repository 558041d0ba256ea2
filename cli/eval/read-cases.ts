import { join } from 'node:path';
import type * as z from 'zod';
import { PACKAGE_ROOT } from '../../lib/package-root.ts';
import { Columns } from '../../services/importing/columns.ts';
import { detectEncoding } from '../../services/importing/decode-file.ts';
import type { KindName } from '../../services/importing/file-kinds.ts';
import { rawRowsOf } from '../../services/importing/raw-rows.ts';
import { readText } from '../../services/importing/read-values.ts';
import { StoreFile, type ReadOptions } from '../../services/importing/store-file.ts';
import { InputError, parseInput } from '../../services/validation/input-error.ts';

export const shipped = (path: string): string => join(PACKAGE_ROOT, path);

/** In any of the forms that a store's files may have. Rejects on the first bad row, with its line. */
export async function readCases<Schema extends z.ZodObject>(path: string, schema: Schema): Promise<z.infer<Schema>[]> {
  return (await readPlacedCases(path, schema)).map(({ value }) => value);
}

/** Each with its file and line, for a message about it. */
export async function readPlacedCases<Schema extends z.ZodObject>(
  path: string,
  schema: Schema,
): Promise<{ place: string; value: z.infer<Schema> }[]> {
  const fields = Object.keys(schema.shape);
  const columns = new Columns(
    { schema, columns: Object.fromEntries(fields.map((field) => [field, [readText, field]])) },
    [],
  );
  const cases: { place: string; value: z.infer<Schema> }[] = [];
  for await (const row of await rawRowsOf(path, await detectEncoding(path), columns)) {
    const place = `${path}, line ${row.line}`;
    if ('reason' in row) throw new InputError(`${place}: ${row.reason}`);
    const cells = row.cells
      .map(([name, value]) => [columns.fieldOf(name) ?? '', typeof value === 'string' ? value.trim() : value] as const)
      .filter(([, value]) => value !== '' && value !== null);
    cases.push({ place, value: parseInput(schema, Object.fromEntries(cells), place) });
  }
  if (cases.length === 0) throw new InputError(`${path} has no rows.`);
  return cases;
}

export async function readStoreRows<Row>(
  kind: KindName,
  path: string,
  schema: z.ZodType<Row>,
  options?: ReadOptions,
): Promise<Row[]> {
  const file = await StoreFile.open(kind, path, options);
  await file.check();
  const rows: Row[] = [];
  for await (const read of file.read()) if ('row' in read) rows.push(schema.parse(read.row));
  return rows;
}
