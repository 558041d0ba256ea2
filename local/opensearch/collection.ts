import { createHash } from 'node:crypto';
import type { Level } from 'level';
import * as z from 'zod';
import type { Dictionary } from '../../services/search/japanese-dictionary.ts';
import { inputOf, type AwsRequest } from '../aws/aws-request.ts';
import { json, type Reply } from '../http.ts';
import { onlyEntry } from './query.ts';
import { runSearch } from './run-search.ts';
import { SearchError } from './search-error.ts';
import { definitionSchema, SearchIndex, type Source } from './search-index.ts';

const targetSchema = z.strictObject({
  _index: z.string(),
  _id: z
    .string()
    .min(1)
    .refine((id) => Buffer.byteLength(id) <= 512),
});
const aliasSchema = z.strictObject({ index: z.string(), alias: z.string() }).optional();
const aliasActionsSchema = z.strictObject({
  actions: z.array(z.strictObject({ add: aliasSchema, remove: aliasSchema })),
});

type Change = { type: 'put'; key: string; value: unknown } | { type: 'del'; key: string };

const INDEXES = 'search-index/';
const ALIASES = 'search-aliases';
const DOCUMENTS = 'search-document/';
/** Every key that starts with `prefix`, which ends in a slash. */
const under = (prefix: string): { gte: string; lt: string } => ({ gte: prefix, lt: `${prefix.slice(0, -1)}0` });

/** An OpenSearch Serverless collection. A write is searchable at once, where the real one takes 5 s. */
export class Collection {
  private readonly indexes = new Map<string, SearchIndex>();
  private aliases = new Map<string, string>();

  constructor(
    private readonly identity: { name: string; arn: string },
    private readonly state: Level<string, unknown>,
    private readonly dictionary: Dictionary,
  ) {}

  static async erase(state: Level<string, unknown>): Promise<void> {
    for (const prefix of [INDEXES, DOCUMENTS]) await state.clear(under(prefix));
    await state.del(ALIASES);
  }

  async load(): Promise<this> {
    for await (const [key, definition] of this.state.iterator(under(INDEXES))) {
      const name = key.slice(INDEXES.length);
      const index = new SearchIndex(definitionSchema.parse(definition), this.dictionary);
      const prefix = `${DOCUMENTS}${name}/`;
      for await (const [stored, source] of this.state.iterator(under(prefix)))
        index.put(stored.slice(prefix.length), source as Source);
      this.indexes.set(name, index);
    }
    this.aliases = new Map((await this.state.get(ALIASES)) as [string, string][] | undefined);
    return this;
  }

  readonly serve = async (request: AwsRequest): Promise<Reply> => {
    try {
      request.needs('aoss:APIAccessAll', this.identity.arn);
      if (request.headers['x-amz-content-sha256'] !== createHash('sha256').update(request.body).digest('hex')) {
        throw new SearchError('security_exception', 'x-amz-content-sha256 is missing or wrong', 403);
      }
      return json(200, await this.route(request));
    } catch (thrown) {
      const { status, ...error } = describe(thrown);
      return json(status, { status, error: { ...error, root_cause: [error] } });
    }
  };

  private async route(request: AwsRequest): Promise<object> {
    const [, name = '', operation = ''] = /^\/(?:([a-z0-9][\w.-]*)(?:\/|$))?(_\w+)?$/.exec(request.url.pathname) ?? [];
    switch (`${request.method} ${name && 'index'}/${operation}${request.url.search}`) {
      case 'POST index/_search':
        this.authorize(request, 'ReadDocument', name);
        return runSearch(this.existing(this.aliases.get(name) ?? name), inputOf(request));
      case 'GET /_alias': {
        request.needs('aoss:DescribeCollectionItems', `collection/${this.identity.name}`);
        const aliasesOf = (index: string): object =>
          Object.fromEntries([...this.aliases].filter(([, to]) => to === index).map(([alias]) => [alias, {}]));
        return Object.fromEntries([...this.indexes.keys()].map((index) => [index, { aliases: aliasesOf(index) }]));
      }
      case 'POST /_aliases':
        request.needs('aoss:CreateCollectionItems', `collection/${this.identity.name}`);
        return this.changeAliases(aliasActionsSchema.parse(inputOf(request)).actions);
      case 'POST /_bulk':
        return this.bulk(request);
      case 'PUT index/':
        this.authorize(request, 'CreateIndex', name);
        if (this.indexes.has(name))
          throw new SearchError('resource_already_exists_exception', `index [${name}] already exists`);
        this.indexes.set(name, new SearchIndex(definitionSchema.parse(inputOf(request)), this.dictionary));
        await this.state.put(INDEXES + name, inputOf(request));
        return { acknowledged: true, index: name };
      case 'PUT index/_mapping': {
        this.authorize(request, 'UpdateIndex', name);
        const { properties } = definitionSchema.shape.mappings.pick({ properties: true }).parse(inputOf(request));
        await this.state.put(INDEXES + name, this.existing(name).addFields(properties));
        return { acknowledged: true };
      }
      case 'DELETE index/':
        this.authorize(request, 'DeleteIndex', name);
        this.existing(name);
        await this.changeAliases(
          [...this.aliases]
            .filter(([, index]) => index === name)
            .map(([alias]) => ({ remove: { alias, index: name } })),
        );
        this.indexes.delete(name);
        await this.state.clear(under(`${DOCUMENTS}${name}/`));
        await this.state.del(INDEXES + name);
        return { acknowledged: true };
      default:
        throw new SearchError(
          'unsupported_operation',
          `The local stack has no stand-in for ${request.method} ${request.url.pathname}.`,
          404,
        );
    }
  }

  private async changeAliases(actions: z.infer<typeof aliasActionsSchema>['actions']): Promise<object> {
    const changed = new Map(this.aliases);
    for (const { add, remove } of actions) {
      if (remove && !changed.delete(remove.alias))
        throw new SearchError('aliases_not_found_exception', `aliases [${remove.alias}] missing`, 404);
      if (add && this.existing(add.index)) changed.set(add.alias, add.index);
    }
    this.aliases = changed;
    await this.state.put(ALIASES, [...changed]);
    return { acknowledged: true };
  }

  private async bulk(request: AwsRequest): Promise<object> {
    const lines = request.body
      .toString()
      .split('\n')
      .filter(Boolean)
      .map((line): unknown => JSON.parse(line))
      .reverse();
    const items: Record<string, object>[] = [];
    const changes: Change[] = [];
    let errors = false;
    while (lines.length > 0) {
      const [verb, target] = onlyEntry(lines.pop());
      const { _index, _id } = targetSchema.parse(target);
      const source = z.enum(['index', 'delete']).parse(verb) === 'index' ? (lines.pop() as Source) : undefined;
      this.authorize(request, 'WriteDocument', _index);
      try {
        const key = `${DOCUMENTS}${_index}/${_id}`;
        if (source) this.existing(_index).put(_id, source);
        const status = source || this.existing(_index).delete(_id) ? 200 : 404;
        changes.push(source ? { type: 'put', key, value: source } : { type: 'del', key });
        items.push({ [verb]: { _index, _id, status } });
      } catch (thrown) {
        const { status, ...error } = describe(thrown);
        items.push({ [verb]: { _index, _id, status, error } });
        errors = true;
      }
    }
    await this.state.batch(changes);
    return { errors, items };
  }

  private authorize(request: AwsRequest, permission: string, index: string): void {
    request.needs(`aoss:${permission}`, `index/${this.identity.name}/${index}`);
  }

  private existing(name: string): SearchIndex {
    const index = this.indexes.get(name);
    if (!index) throw new SearchError('index_not_found_exception', `no such index [${name}]`, 404);
    return index;
  }
}

function describe(error: unknown): { status: number; type: string; reason: string } {
  if (error instanceof SearchError) return { status: error.status, type: error.type, reason: error.message };
  if (error instanceof z.ZodError) return { status: 400, type: 'parsing_exception', reason: z.prettifyError(error) };
  throw error;
}
