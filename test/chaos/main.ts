// npm run chaos -- [--turns 5000] [--faults N] [--seed 1] [--break NAME]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { withOwnStack } from '../../cli/eval/own-stack.ts';
import { OPERATOR_CREDENTIALS } from '../../local/aws/callers.ts';
import { FAULTS } from '../../local/faults/fault.ts';
import { LOCAL_SETTINGS, synthesize } from '../../local/templates/synthesize.ts';
import { scanAll } from '../../services/aws-clients/dynamodb.ts';
import { Ledger } from '../../services/budgets/ledger.ts';
import { sweep } from '../../services/queue/dead-letters.ts';
import { TurnQueue } from '../../services/queue/turn-queue.ts';
import { seededRandom, shuffled } from '../../services/random/seeded.ts';
import { REGION } from '../../services/settings/region.ts';
import { storeDay } from '../../services/store/store-day.ts';
import { breakProduct } from './breakages.ts';
import { check } from './checker.ts';
import { arrive } from './shoppers.ts';
import { taggedModel } from './tagged-model.ts';

const UNUSED_HOSTS = ['provisioned', 'sagemaker'];

process.env.AWS_EC2_METADATA_DISABLED = 'true';
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: { turns: text('5000'), faults: text('999'), seed: text('1'), break: text('') },
});

const AT_ONCE = 16;
const TURNS_EACH = 20;
const FAULT_SECONDS = 2.5;
const RECOVERS_WITHIN_MS = 60_000;
const LONGEST_RUN_MS = 30 * 60_000;
/** Budgets that this run reaches, and breakers and deadlines short enough for fifty faults in minutes. */
const SETTINGS = [
  'routing.recommendation=sonnet',
  'budgets.userDailyTokens=36000',
  `budgets.guestShare=${Math.min(0.5, Number(flags.turns) / 100_000)}`,
  'budgets.storeDailyUsd=60',
  'deadlines.firstTokenMs=1500',
  'deadlines.silenceMs=1500',
  ...['sonnet', 'haiku', 'search', 'embeddings', 'cache', 'guardrail'].map((name) => `breakers.${name}.openMs=1000`),
];

const shoppers = [];
const turnLogs = new Map();
const sentTurns = () => shoppers.reduce((total, { turns }) => total + turns.length, 0);
let arrivals = 0;

async function newShopper(stack, isCustomer) {
  const shopper = await arrive(stack, arrivals++, isCustomer);
  shoppers.push(shopper);
  return shopper;
}

/** Whether a new customer gets whole answers from both models, with every look-up working. */
async function isWell(stack) {
  const probe = await newShopper(stack, true);
  const answers = [
    await probe.ask('Is there a fee for gift wrapping, and can I add a card message?'),
    await probe.ask('Something like Berserk?'),
  ];
  probe.leave();
  await sleep(100);
  return answers.every(
    (done) => done?.meta.degraded === false && turnLogs.get(done.meta.requestId)?.failed_branches.length === 0,
  );
}

async function injectFaults(stack, random) {
  const all = Object.entries(FAULTS)
    .filter(([target]) => !UNUSED_HOSTS.includes(target))
    .flatMap(([target, kinds]) => kinds.map((kind) => ({ target, kind })));
  // A short run still cuts a stream and kills a task.
  const isFirst = ({ target, kind }) => Number(kind === 'killed' || (target === 'sonnet' && kind === 'cut'));
  const schedule = shuffled(all, random)
    .sort((a, b) => isFirst(b) - isFirst(a))
    .slice(0, Number(flags.faults));
  const unrecovered = [];
  for (const fault of schedule) {
    const pids = () => stack.tasks.map(({ pid }) => pid).join();
    const before = pids();
    // A cut lasts until a stream has met it, however slow the machine is.
    if (fault.kind === 'cut') {
      stack.faults.inject({ ...fault, seconds: RECOVERS_WITHIN_MS / 1000 });
      await isWell(stack);
      stack.faults.clear();
    }
    // AppConfig is polled every 15 s, so its fault goes on under the next ones.
    stack.faults.inject({ ...fault, seconds: fault.target === 'appconfig' ? 16 : FAULT_SECONDS, delayMs: 1200 });
    await sleep(FAULT_SECONDS * 1000);
    const since = Date.now();
    let isRecovered = false;
    while (!isRecovered && Date.now() - since < RECOVERS_WITHIN_MS) {
      // A draining task lives on for a poll. Its fault lasts until its successor is ready, or the next would be blamed.
      isRecovered =
        (await isWell(stack)) &&
        (fault.target !== 'task' || pids() !== before) &&
        stack.tasks.every(({ isReady, wasStarted }) => isReady || !wasStarted);
    }
    if (!isRecovered || (fault.target !== 'task' && pids() !== before))
      unrecovered.push(`${fault.target} ${fault.kind}`);
    console.error(
      `${fault.target} ${fault.kind}: ${isRecovered ? 'well' : 'NOT well'} after ${((Date.now() - since) / 1000).toFixed(1)} s (${sentTurns()} turns)`,
    );
  }
  return { unrecovered, injected: schedule.length };
}

async function evidenceOf(stack) {
  const { database, outputs, endpoints } = stack;
  const items = [];
  for await (const item of scanAll(database, { TableName: outputs.ChatsTable })) items.push(item);
  const events = [];
  const queue = new TurnQueue(outputs.StoreEventsQueue, {
    endpoint: endpoints.aws,
    region: REGION,
    credentials: OPERATOR_CREDENTIALS,
  });
  await sweep(queue, ({ body }) => events.push(JSON.parse(body)) > 0);
  return {
    items,
    events,
    release: stack.release,
    spend: (await new Ledger(database, outputs.ControlTable).read(storeDay())).leased,
  };
}

async function run(stack, calls) {
  const until = Date.now() + LONGEST_RUN_MS;
  let isInjecting = true;
  const goesOn = () => Date.now() < until && (isInjecting || sentTurns() < Number(flags.turns));
  const traffic = Array.from({ length: AT_ONCE }, async (_lane, at) => {
    const random = seededRandom(Number(flags.seed) * 1000 + at);
    while (goesOn()) await (await newShopper(stack, random() < 0.6)).browse(TURNS_EACH, random, goesOn);
  });
  const { unrecovered, injected } = await injectFaults(stack, seededRandom(Number(flags.seed))).finally(
    () => (isInjecting = false),
  );
  await Promise.all(traffic);
  await sleep(2000);

  const evidence = await evidenceOf(stack);
  const broken = {
    ...check({ ...evidence, shoppers, calls }),
    'faults not recovered from without a restart': unrecovered,
  };
  const fallbacks = {};
  for (const { fallback } of turnLogs.values()) if (fallback) fallbacks[fallback] = (fallbacks[fallback] ?? 0) + 1;
  const errors = shoppers.flatMap(({ frames }) => frames).filter(({ type }) => type === 'error').length;
  console.log(
    `${sentTurns()} turns by ${shoppers.length} shoppers under ${injected} faults, seed ${flags.seed}, on a simulated model.`,
  );
  console.log(
    `${calls.length} model calls, ${errors} error frames, ${evidence.events.length} handoffs. Fallbacks: ${JSON.stringify(fallbacks)}`,
  );
  for (const [promise, cases] of Object.entries(broken))
    console.log(
      `${String(cases.length).padStart(5)} ${promise}${cases.length > 0 ? `: ${cases.slice(0, 3).join('; ')}` : ''}`,
    );
  return Object.values(broken).every((cases) => cases.length === 0) && sentTurns() >= Number(flags.turns);
}

const assembly = mkdtempSync(join(tmpdir(), 'mangaassist-chaos-'));
try {
  await synthesize({ outdir: assembly, context: { env: 'dev', settings: LOCAL_SETTINGS }, checks: false });
  if (flags.break) await breakProduct(assembly, flags.break);
  const { model, calls } = taggedModel();
  const onLine = (line) => {
    const log = line.includes('"message":"turn"') && JSON.parse(line);
    if (log) turnLogs.set(log.request_id, log);
  };
  const isKept = await withOwnStack({ assembly, model, onLine, tasks: 2, redisServer: true, set: SETTINGS }, (stack) =>
    run(stack, calls),
  );
  process.exitCode = isKept ? 0 : 1;
} finally {
  rmSync(assembly, { recursive: true, force: true });
}
process.exit();
