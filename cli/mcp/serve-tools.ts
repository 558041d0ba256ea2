import { join } from 'node:path';
import { McpServer } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { LRUCache } from 'lru-cache';
import * as z from 'zod';
import { PACKAGE_ROOT } from '../../lib/package-root.ts';
import type { LookUpRequest } from '../../services/orchestrator/public-look-up.ts';
import type { Language } from '../../services/protocol/server-frames.ts';
import { toolResultSchema } from '../../services/assistant/tools/call-tool.ts';
import { PUBLIC_TOOLS } from '../../services/assistant/tools/tools.ts';
import { lookUpRulesSchema } from '../../services/release/release.ts';
import { readJsonFile } from '../../services/release/release-file.ts';
import { invoker } from '../invoke.ts';
import { liveRelease } from '../live-release.ts';
import type { System } from '../system.ts';

const CALL_WITHIN_MS = 15_000;
/** A reindex changes which index the release names. */
const RELEASE_KEPT_MS = 60_000;

export async function serveTools(system: System, language: Language): Promise<void> {
  const invoke = invoker(system, system.outputs.LookUpFunction, CALL_WITHIN_MS);
  const rules = new LRUCache<'live', LookUpRequest['release']>({
    max: 1,
    ttl: RELEASE_KEPT_MS,
    fetchMethod: async () => lookUpRulesSchema.parse(await liveRelease(system)),
  });
  await rules.forceFetch('live');
  const about = z
    .object({ name: z.string(), version: z.string() })
    .parse(readJsonFile(join(PACKAGE_ROOT, 'package.json')));

  serveStdio(() => {
    const server = new McpServer(about);
    for (const { name, description, input: inputSchema } of PUBLIC_TOOLS) {
      server.registerTool(name, { description, inputSchema, annotations: { readOnlyHint: true } }, async (input) => {
        const request: LookUpRequest = { name, input, language, release: await rules.forceFetch('live') };
        const { text, problem } = toolResultSchema.parse(await invoke(request, 'The look-up'));
        return { content: [{ type: 'text', text }], isError: problem !== undefined };
      });
    }
    return server;
  });
}
