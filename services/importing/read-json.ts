import { messageOf } from '../validation/input-error.ts';
import { LONGEST_ROW, type RawRow } from './raw-row.ts';

/** By the file's start, since its name may say anything. Undefined if it is not JSON. */
export function jsonShapeOf(
  start: string,
  path: string,
  isId: (name: string) => boolean,
): 'lines' | 'document' | undefined {
  if (/^\s*(?:\[\s*[{\]]|\{\s*\n)/.test(start) || (/^\s*\[/.test(start) && /\.json$/i.test(path))) return 'document';
  if (/\.(?:jsonl|ndjson)$/i.test(path)) return 'lines';
  if (!/^\s*\{/.test(start)) return undefined;
  // A wrapper on one line has an array of objects before it has any id.
  const [, beforeRows] = /^(.*?)\[\s*\{/.exec(start.trimStart()) ?? [];
  const names = [...(beforeRows ?? '').matchAll(/"([^"]*)"\s*:/g)].map(([, name = '']) => name);
  return beforeRows === undefined || names.some(isId) ? 'lines' : 'document';
}

/** One object a line. A bad line does not spoil the next. */
export async function* readJsonLines(text: AsyncIterable<string>): AsyncGenerator<RawRow, void, void> {
  let line = 0;
  let rest = '';
  for await (const piece of text) {
    const lines = (rest + piece).split('\n');
    rest = lines.pop() ?? '';
    for (const json of lines) {
      line++;
      if (json.trim()) yield rowOf(json, line);
    }
    if (rest.length > LONGEST_ROW) return yield { line: line + 1, reason: 'is too long to be one row' };
  }
  if (rest.trim()) yield rowOf(rest, line + 1);
}

/** Where a row may open: in the file's array, or in an array inside a wrapper such as `{"products": […]}`. */
const ROW_PARENTS = ['[', '{['];

/**
 * Cuts a JSON document into its rows without holding it whole, and keeps count of lines, which streaming parsers do
 * not. What is left around the rows is parsed at the end, so that a file cut short is noticed.
 */
export async function* readJsonDocument(text: AsyncIterable<string>): AsyncGenerator<RawRow, void, void> {
  let line = 1;
  let open = '';
  let string: 'outside' | 'inside' | 'escape' = 'outside';
  let row: { line: number; parent: string; json: string } | undefined;
  let frame = '';
  let rows = 0;
  for await (const piece of text) {
    for (const character of piece) {
      if (string === 'outside' && !row) {
        if (character === '{' && ROW_PARENTS.includes(open)) row = { line, parent: open, json: '' };
        else if (open === '[' && !/[\s,\]]/.test(character)) return yield { line, reason: 'is not a JSON object' };
      }
      if (row) row.json += character;
      else frame += character;
      if (character === '\n') line++;
      if (string !== 'outside') {
        string =
          string === 'escape' ? 'inside' : character === '\\' ? 'escape' : character === '"' ? 'outside' : string;
      } else if (character === '"') string = 'inside';
      else if (character === '{' || character === '[') open += character;
      else if (character === '}' || character === ']') open = open.slice(0, -1);
      if (row?.parent === open) {
        yield rowOf(row.json, row.line);
        frame += '0';
        rows++;
        row = undefined;
      }
    }
    if (row && row.json.length > LONGEST_ROW) break;
  }
  if (row) return yield { line: row.line, reason: 'the object that opens here is never closed' };
  if (rows === 0 && frame.trimStart().startsWith('{')) return yield rowOf(frame, 1);
  try {
    JSON.parse(frame);
  } catch {
    yield { line, reason: 'the JSON around the rows is broken: look for a missing or extra comma or bracket' };
  }
}

function rowOf(json: string, line: number): RawRow {
  try {
    const value: unknown = JSON.parse(json);
    const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isObject ? { line, cells: Object.entries(value) } : { line, reason: 'is not a JSON object' };
  } catch (error) {
    return { line, reason: `is not valid JSON (${messageOf(error)})` };
  }
}
