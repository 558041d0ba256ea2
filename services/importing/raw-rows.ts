import type { Columns } from './columns.ts';
import { decodeFile } from './decode-file.ts';
import type { RawRow } from './raw-row.ts';
import { readDelimited } from './read-delimited.ts';
import { jsonShapeOf, readJsonDocument, readJsonLines } from './read-json.ts';

/** A file's rows, by whichever reader its start calls for. */
export async function rawRowsOf(
  path: string,
  encoding: string,
  columns: Columns,
): Promise<AsyncIterable<RawRow> | RawRow[]> {
  let start = '';
  for await (start of decodeFile(path, encoding)) if (start.trim()) break;
  if (!start.trim()) return [];
  const text = decodeFile(path, encoding);
  const shape = jsonShapeOf(start, path, (name) => ['id', 'isbn'].includes(columns.fieldOf(name) ?? ''));
  if (shape) return shape === 'lines' ? readJsonLines(text) : readJsonDocument(text);
  return readDelimited(text, start, columns);
}
