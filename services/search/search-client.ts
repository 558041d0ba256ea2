import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { Client, errors } from '@opensearch-project/opensearch';
import { AwsSigv4Signer } from '@opensearch-project/opensearch/aws-v3';
import * as z from 'zod';
import { REGION } from '../settings/region.ts';

export type Query = Record<string, unknown>;
export type BulkAction = { index: string; id: string; document?: object };
type Credentials = () => Promise<{ accessKeyId: string; secretAccessKey: string }>;

export interface Hit<Document> {
  id: string;
  score: number;
  document: Document;
}

/** A collection that has scaled to zero takes up to 30 s to wake. Searches have their callers' shorter deadlines. */
const REQUEST_TIMEOUT_MS = 45_000;

const hitsSchema = z.object({
  hits: z.object({ hits: z.array(z.object({ _id: z.string(), _score: z.number().nullish(), _source: z.unknown() })) }),
});
const aliasesSchema = z.record(z.string(), z.object({ aliases: z.record(z.string(), z.unknown()).default({}) }));

const bulkSchema = z.object({
  items: z.array(z.record(z.string(), z.object({ error: z.object({ reason: z.string().nullish() }).optional() }))),
});

export function statusOf(error: unknown): number | undefined {
  return error instanceof errors.ResponseError ? error.statusCode : undefined;
}

export class SearchClient {
  private readonly client: Client;

  constructor(node: string, getCredentials: Credentials = defaultProvider()) {
    const signer = AwsSigv4Signer({ region: REGION, service: 'aoss', getCredentials });
    this.client = new Client({ ...signer, node, requestTimeout: REQUEST_TIMEOUT_MS, maxRetries: 1 });
  }

  /** Fetches only the fields of `schema`. */
  async search<Schema extends z.ZodObject>(
    index: string,
    body: Query,
    schema: Schema,
    signal?: AbortSignal,
  ): Promise<Hit<z.infer<Schema>>[]> {
    const request = { path: `/${index}/_search`, body: { ...body, _source: Object.keys(schema.shape) } };
    const { hits } = hitsSchema.parse(await this.send('POST', request, signal)).hits;
    return hits.map(({ _id, _score, _source }) => ({ id: _id, score: _score ?? 0, document: schema.parse(_source) }));
  }

  /** An action without a document deletes. Resolves to the reason for each action that failed. */
  async bulk(actions: BulkAction[]): Promise<Map<BulkAction, string>> {
    if (actions.length === 0) return new Map();
    const bulkBody = actions.flatMap(({ index, id, document }) =>
      document ? [{ index: { _index: index, _id: id } }, document] : [{ delete: { _index: index, _id: id } }],
    );
    const { items } = bulkSchema.parse(await this.send('POST', { path: '/_bulk', bulkBody }));
    return new Map(
      actions.flatMap((action, at) => {
        const { error } = Object.values(items[at] ?? {})[0] ?? { error: { reason: 'no result' } };
        return error ? [[action, error.reason ?? 'no reason given'] as const] : [];
      }),
    );
  }

  /** False if it was there already. */
  async createIndex(index: string, body: Query): Promise<boolean> {
    try {
      await this.send('PUT', { path: `/${index}`, body });
      return true;
    } catch (error) {
      if (statusOf(error) === 400 && String(error).includes('resource_already_exists_exception')) return false;
      throw error;
    }
  }

  async addFields(index: string, properties: Query): Promise<void> {
    await this.send('PUT', { path: `/${index}/_mapping`, body: { properties } });
  }

  /** The index behind each alias. */
  async aliases(): Promise<Map<string, string>> {
    const indexes = Object.entries(aliasesSchema.parse(await this.send('GET', { path: '/_alias' })));
    return new Map(indexes.flatMap(([index, { aliases }]) => Object.keys(aliases).map((alias) => [alias, index])));
  }

  async changeAliases(actions: Partial<Record<'add' | 'remove', { index: string; alias: string }>>[]): Promise<void> {
    await this.send('POST', { path: '/_aliases', body: { actions } });
  }

  async deleteIndex(index: string): Promise<void> {
    await this.send('DELETE', { path: `/${index}` }).catch((error: unknown) => {
      if (statusOf(error) !== 404) throw error;
    });
  }

  private async send(
    method: string,
    request: { path: string; body?: Query; bulkBody?: object[] },
    signal?: AbortSignal,
  ): Promise<unknown> {
    signal?.throwIfAborted();
    const pending = this.client.transport.request({ method, ...request });
    // `abort` returns the promise, and Node crashes on a listener that returns one that rejects.
    const abort = (): void => void pending.abort();
    signal?.addEventListener('abort', abort);
    try {
      return (await pending).body;
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }
}
