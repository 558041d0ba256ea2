import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { simulatedModel } from '../../local/bedrock/simulated-model.ts';
import { readReleaseFile } from '../../services/release/release-file.ts';
import { RolloutStore } from '../../services/rollout/rollout-store.ts';
import { placeOf, ROUTING_REFRESH_MS } from '../../services/rollout/routing.ts';
import { runHere } from './command.ts';
import { scratchFile } from './scratch.ts';
import { shopper } from './shopper.ts';

export const STABLE = readReleaseFile('releases/default.json').name;
export const FOR_A_MODEL = 'Recommend a sports manga';

/** Wide enough for a few dozen turns, and for a busy machine. */
const RULES = {
  stages: [50, 100],
  holdSeconds: 0,
  judgeEverySeconds: 1,
  pingSeconds: 45,
  firstWordsMs: 60_000,
  ...Object.fromEntries(
    ['errors', 'slow', 'blocked', 'ungrounded'].map((harm) => [harm, { limit: 0.05, margin: 0.5 }]),
  ),
  shadow: { share: 0 },
};

/** The simulated model. It does as a release's prompt says: INVENT prices, DAWDLE, or WAIT for `model.gate`. */
export function obedientModel() {
  const simulated = simulatedModel({ firstTokenMs: 0, tokenMs: 0 });
  const model = async function* (request, signal) {
    const [{ text }] = request.system;
    model.requests.push(request);
    if (text.includes('DAWDLE')) await sleep(2500);
    if (text.includes('WAIT')) await model.gate;
    if (text.includes('INVENT')) yield { text: 'It costs only ¥123. ' };
    yield* simulated(request, signal);
  };
  return Object.assign(model, { requests: [] });
}

export const tableOf = (stack) => ({ database: stack.database, TableName: stack.outputs.RolloutsTable });
export const latest = (stack) => new RolloutStore(tableOf(stack)).read();
export const command = (stack, ...args) => runHere([...args, '--url', stack.url]);
export const json = async (stack, ...args) => JSON.parse((await command(stack, ...args, '--json')).stdout);

/** Resolves once the door knows of the first stage. The test leaves nothing under way. */
export async function start(stack, name, { prompt = 'Be kind.', rules, args = ['rollout', 'start'] } = {}) {
  onTestFinished(() => command(stack, 'rollout', 'abort'));
  const file = scratchFile('rules.json', JSON.stringify({ ...RULES, ...rules }));
  const set = ['--set', `name=${name}`, '--set', `prompts.assistant=${prompt}`];
  expect(await command(stack, ...args, ...set, '--rules', file, '--skip-golden')).toMatchObject({ code: 0 });
}

let customers = 0;

/** A new customer whom the rollout under way puts in that arm. */
export async function shopperIn(stack, arm) {
  const routing = await latest(stack);
  let customerId;
  do customerId = `shopper-${++customers}`;
  while (placeOf(`customer:${customerId}`, routing).trial.arm !== arm);
  return shopper(stack, { customerId });
}

/** New customers come, a few at a time, until `isOver`. Resolves to their `done` frames, and rejects if a turn is lost. */
export async function trafficUntil(stack, isOver, { atOnce = 4, mostTurns = 600, act } = {}) {
  const answers = [];
  const visit = async () => {
    const me = await shopper(stack, { customerId: `shopper-${++customers}` });
    const done = await me.ask(FOR_A_MODEL);
    await act?.(me, done);
    expect((await me.client.history(me.sessionId)).turns).toHaveLength(1);
    me.client.close();
    answers.push(done);
  };
  const keepComing = async () => {
    while (!isOver(await latest(stack), answers)) {
      expect(answers.length, JSON.stringify((await latest(stack)).judged?.reason)).toBeLessThan(mostTurns);
      await Promise.all([visit(), sleep(400)]);
    }
  };
  await Promise.all(Array.from({ length: atOnce }, keepComing));
  return answers;
}

export const hasEnded = ({ state }) => state !== 'running';
export const releasesOf = (answers) => new Set(answers.map(({ meta }) => meta.release));

/** Waits out the door's view of the routing, and the tasks', which no answer shows. */
export async function untilServed(stack, release) {
  await sleep(2 * ROUTING_REFRESH_MS);
  const ask = async () => (await (await shopper(stack)).ask('Hello')).meta.release;
  return expect
    .poll(() => Promise.all([ask(), ask(), ask(), ask(), ask(), ask()]), { interval: 500 })
    .toEqual(Array(6).fill(release));
}
