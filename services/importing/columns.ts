import { plainText } from '../language/fold.ts';
import { InputError } from '../validation/input-error.ts';
import type { FileKind } from './file-kinds.ts';

/** When two columns could be one field, the surer name takes it. */
const SURENESS = { mapped: 3, canonical: 2, synonym: 1 };
const MOST_REMEMBERED = 1000;

interface Meaning {
  field: string | undefined;
  sureness: number;
}

/** Which of a file's columns holds which field. */
export class Columns {
  private readonly known = new Map<string, Meaning>();
  private readonly seen = new Map<string, Meaning | undefined>();
  private readonly required: string[];

  /** Each of `maps` is `from=to`. An empty `to` leaves the column out. */
  constructor({ schema, columns }: Omit<FileKind, 'keys'>, maps: readonly string[]) {
    const fields = Object.keys(columns);
    for (const [field, [, synonyms]] of Object.entries(columns)) {
      for (const synonym of synonyms.split(' ')) this.known.set(keyOf(synonym), { field, sureness: SURENESS.synonym });
      this.known.set(keyOf(field), { field, sureness: SURENESS.canonical });
    }
    for (const map of maps) {
      const [, from, to = ''] = /^(.*)=([^=]*)$/.exec(map) ?? [];
      const field = fields.find((candidate) => keyOf(candidate) === keyOf(to));
      if (from === undefined || (to && !field)) {
        throw new InputError(`--map ${map}: write it as from=to, where to is one of ${fields.join(', ')}.`);
      }
      this.known.set(keyOf(from), { field, sureness: SURENESS.mapped });
    }
    const missing = schema.safeParse({}).error?.issues ?? [];
    this.required = missing.map(({ path }) => String(path[0]));
  }

  /** Names met so far that mean no field. */
  get ignored(): string[] {
    return [...this.seen].flatMap(([name, meaning]) => (!meaning && name.trim() ? name : []));
  }

  fieldOf(name: string): string | undefined {
    return this.lookUp(name)?.field;
  }

  /** The position of each field's column, or why that cannot be told. */
  assign(names: string[]): Map<string, number> | string {
    const meanings = names.map((name) => this.remember(name));
    const positions = new Map<string, number>();
    for (const [at, meaning] of meanings.entries()) {
      if (!meaning?.field) continue;
      const rivals = meanings.filter((other) => other?.field === meaning.field);
      if (rivals.some((rival) => rival && rival.sureness > meaning.sureness)) continue;
      const taken = positions.get(meaning.field);
      if (taken !== undefined) {
        const choice = `--map "${names[taken]}=${meaning.field}"`;
        return `both "${names[taken]}" and "${names[at]}" could be the ${meaning.field}. Rename one, or choose with ${choice}`;
      }
      positions.set(meaning.field, at);
    }
    // A catalog without another id column is keyed by its ISBNs.
    const isbnAt = positions.get('isbn');
    if (isbnAt !== undefined && !positions.has('id')) positions.set('id', isbnAt);
    return positions;
  }

  problemWith(header: string[]): string | undefined {
    const positions = this.assign(header);
    if (typeof positions === 'string') return positions;
    const missing = this.required.filter((field) => !positions.has(field));
    if (missing.length === 0) return undefined;
    const found = header.map((name) => `"${name.slice(0, 40)}"`).join(', ');
    return `no column for ${missing.join(', ')} among ${found}. Add it, or name it with --map "COLUMN=${missing[0]}"`;
  }

  private remember(name: string): Meaning | undefined {
    if (this.seen.has(name)) return this.seen.get(name);
    const meaning = this.lookUp(name);
    if (this.seen.size < MOST_REMEMBERED) this.seen.set(name, meaning);
    return meaning;
  }

  private lookUp(name: string): Meaning | undefined {
    const withoutUnit = plainText(name).replace(/\((?:円|税込み?|¥|jpy|yen|冊|必須|required)\)/g, '');
    return this.known.get(keyOf(name)) ?? this.known.get(keyOf(withoutUnit));
  }
}

function keyOf(name: string): string {
  return plainText(name).replace(/[^\p{L}\p{N}]/gu, '');
}
