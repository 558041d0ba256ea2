import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import type { Dictionary } from '../../services/search/japanese-dictionary.ts';
import { analysisSchema, findAnalyzer } from './analyzers.ts';
import { SearchError } from './search-error.ts';
import { TextField } from './text-field.ts';

const textSchema = z.strictObject({ type: z.literal('text'), analyzer: z.string() });
const fieldSchema = z.discriminatedUnion('type', [
  textSchema.extend({ fields: z.record(z.string(), textSchema).optional() }),
  z.strictObject({ type: z.enum(['keyword', 'integer', 'float', 'boolean', 'date']) }),
  z.strictObject({ type: z.literal('object'), enabled: z.literal(false) }),
  // Strict, as a NextGen collection refuses `engine`.
  z.strictObject({
    type: z.literal('knn_vector'),
    dimension: z.int(),
    space_type: z.literal('cosinesimil'),
    method: z.strictObject({ name: z.literal('hnsw') }),
  }),
]);
export const definitionSchema = z.strictObject({
  settings: z.strictObject({ index: z.strictObject({ knn: z.literal(true) }), analysis: analysisSchema }),
  mappings: z.strictObject({ dynamic: z.literal('strict'), properties: z.record(z.string(), fieldSchema) }),
});

type Definition = z.infer<typeof definitionSchema>;
export type Source = Record<string, unknown>;
export interface StoredDocument {
  id: string;
  /** A vector is held as a Float32Array. */
  source: Source;
}

const VALUE_TYPES = {
  text: 'string',
  keyword: 'string',
  date: 'string',
  integer: 'number',
  float: 'number',
  boolean: 'boolean',
  object: 'object',
};

export class SearchIndex {
  readonly documents = new Map<string, StoredDocument>();
  private readonly texts = new Map<string, { from: string; field: TextField }>();
  private readonly fields: Map<string, z.infer<typeof fieldSchema>>;

  constructor(
    private readonly definition: Definition,
    dictionary: Dictionary,
  ) {
    const { settings, mappings } = definition;
    this.fields = new Map(Object.entries(mappings.properties));
    for (const [from, mapping] of this.fields) {
      if (mapping.type !== 'text') continue;
      const subfields = Object.entries(mapping.fields ?? {}).map(
        ([name, { analyzer }]) => [`${from}.${name}`, analyzer] as const,
      );
      for (const [name, analyzer] of [[from, mapping.analyzer] as const, ...subfields]) {
        this.texts.set(name, { from, field: new TextField(findAnalyzer(analyzer, settings.analysis, dictionary)) });
      }
    }
  }

  /** Returns the definition with them. No field may change, and this stand-in adds no text field. */
  addFields(properties: Definition['mappings']['properties']): Definition {
    for (const [name, mapping] of Object.entries(properties)) {
      const present = this.fields.get(name);
      if (present ? !isDeepStrictEqual(present, mapping) : mapping.type === 'text')
        throw new SearchError('illegal_argument_exception', `mapper [${name}] cannot be changed`);
      this.fields.set(name, mapping);
    }
    return { ...this.definition, mappings: { dynamic: 'strict', properties: Object.fromEntries(this.fields) } };
  }

  put(id: string, given: Source): void {
    const source = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, this.checked(name, value)]));
    const before = this.documents.get(id)?.source;
    this.documents.set(id, { id, source });
    for (const { from, field } of this.texts.values()) {
      if (before?.[from] !== source[from]) field.set(id, source[from] as string | undefined);
    }
  }

  delete(id: string): boolean {
    for (const { field } of this.texts.values()) field.set(id, undefined);
    return this.documents.delete(id);
  }

  textField(name: string): TextField {
    const text = this.texts.get(name);
    if (!text) throw new SearchError('query_shard_exception', `[${name}] is not a text field`);
    return text.field;
  }

  /** OpenSearch would match nothing on a field that it does not have, which hides a misspelt name. */
  requireField(name: string, ...types: string[]): void {
    if (!types.includes(this.fields.get(name)?.type ?? '')) {
      throw new SearchError('query_shard_exception', `[${name}] is not a field of type ${types.join(' or ')}`);
    }
  }

  private checked(name: string, value: unknown): unknown {
    const field = this.fields.get(name);
    if (!field)
      throw new SearchError('strict_dynamic_mapping_exception', `mapping set to strict, [${name}] is not allowed`);
    const values: unknown[] = Array.isArray(value) ? value : [value];
    if (field.type === 'knn_vector') {
      if (values.length === field.dimension && values.some(Boolean)) return Float32Array.from(values as number[]);
    } else if (values.every((one) => typeof one === VALUE_TYPES[field.type])) return value;
    throw new SearchError('mapper_parsing_exception', `failed to parse field [${name}] of type [${field.type}]`);
  }
}
