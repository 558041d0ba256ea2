import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import * as z from 'zod';
import { Deployment } from '../../local/templates/deployment.ts';

/** Faults in the product itself, one for each promise, to show that the checker can fail: [file, from, to]. */
const BREAKAGES = {
  'lose-turns': [
    'orchestrator/handle-delivery.ts',
    'const queued = parseQueuedTurn(delivery.body);',
    'if (Math.random() < 0.02) return true; $&',
  ],
  'answer-twice': ['chats/turn-store.ts', "'attribute_not_exists(done)'", "'attribute_exists(subject)'"],
  'join-attempts': [
    'assistant/running-turn.ts',
    'if (!whole.startsWith(stream.text)) {',
    '$& return stream.write(whole);',
  ],
  'wrong-socket': [
    'delivery/sockets.ts',
    'to(ConnectionId: string): Post {',
    '$& if (Math.random() < 0.05) ConnectionId = globalThis.last ?? ConnectionId; globalThis.last = ConnectionId;',
  ],
  'no-budget': ['budgets/token-counters.ts', "':room': limit - tokens", "':room': 1e12"],
};

/** Builds the orchestrator again with the fault in it, over its bundle in the assembly. */
export async function breakProduct(assembly, name) {
  const [file, from, to] = BREAKAGES[name];
  if (!readFileSync(`services/${file}`, 'utf8').includes(from))
    throw new Error(`services/${file} no longer has: ${from}`);
  const deployment = new Deployment(assembly);
  const [task] = deployment.all('AWS::ECS::TaskDefinition', { ContainerDefinitions: z.unknown() });
  const onLoad = ({ path }) => ({ contents: readFileSync(path, 'utf8').replace(from, to), loader: 'ts' });
  await build({
    entryPoints: ['services/orchestrator/main.ts'],
    outfile: join(deployment.assetFolder(task.properties.ContainerDefinitions[0].Image), 'index.mjs'),
    bundle: true,
    platform: 'node',
    format: 'esm',
    banner: { js: "import{createRequire as __of}from'node:module';const require=__of(import.meta.url);" },
    plugins: [{ name, setup: (builder) => builder.onLoad({ filter: new RegExp(`${file}$`) }, onLoad) }],
  });
}
