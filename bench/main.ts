import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Argument, Command } from 'commander';
import { wholeNumber } from '../cli/options.ts';
import { tableOf } from '../cli/report.ts';
import { LOCAL_ENVIRONMENT, LOCAL_SETTINGS, synthesize } from '../local/templates/synthesize.ts';
import { benchFuzz } from './fuzz.ts';
import { benchCatalog, benchLongChat } from './growth.ts';
import { benchModelLayer } from './model-layer.ts';
import { MODEL, type Result } from './rig.ts';
import { benchSoak } from './soak.ts';
import { benchSpend } from './spend.ts';
import { benchTurns } from './turns.ts';

Object.assign(process.env, {
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
});

const PARTS: Record<string, (assembly: string, soakMinutes: number) => Promise<Result[]>> = {
  turns: benchTurns,
  layer: benchModelLayer,
  spend: benchSpend,
  fuzz: benchFuzz,
  chat: benchLongChat,
  soak: benchSoak,
  catalog: benchCatalog,
};
const QUICK = ['turns', 'layer', 'spend'];

const command = new Command('npm run bench --')
  .addArgument(new Argument('[parts...]', `default: ${QUICK.join(' ')}`).choices([...Object.keys(PARTS), 'all']))
  .option('--soak-minutes <n>', 'how long the soak lasts', wholeNumber(2, 60), 10)
  .option('--json', 'print the results as JSON')
  .parse();
const { soakMinutes, json } = command.opts<{ soakMinutes: number; json?: boolean }>();
const wanted = command.args.length > 0 ? command.args : QUICK;
const parts = Object.entries(PARTS).filter(([name]) => wanted.includes(name) || wanted.includes('all'));

const assembly = mkdtempSync(join(tmpdir(), 'mangaassist-bench-'));
const results: Result[] = [];
try {
  await synthesize({ outdir: assembly, context: { env: LOCAL_ENVIRONMENT, settings: LOCAL_SETTINGS }, checks: false });
  for (const [name, part] of parts) {
    console.error(`Measuring ${name}…`);
    results.push(...(await part(assembly, soakMinutes)));
  }
} finally {
  rmSync(assembly, { recursive: true, force: true });
}

const hardware = `${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`;
const note = `On stand-ins, with a model simulated at ${MODEL.firstTokenMs} ms to the first token and ${MODEL.tokens} tokens out. ${hardware}.`;
const rows = results.map(({ measure, value, most, from }) => ({
  measure,
  value: Number(value.toPrecision(3)),
  target: most,
  met: value <= most ? 'yes' : 'NO',
  from,
}));
const others = Object.keys(PARTS).filter((name) => !parts.some(([done]) => done === name));
const rest =
  others.length > 0 ? `\nNot measured: ${others.join(', ')}. "npm run bench -- all" takes about half an hour.` : '';
process.stdout.write(
  json ? `${JSON.stringify({ results, note }, null, 2)}\n` : `${tableOf(rows)}\n\n${note}${rest}\n`,
  () => process.exit(),
);
