import { expect, onTestFinished, test } from 'vitest';
import { instructionsOf } from '../../services/assistant/instructions.ts';
import { Ledger } from '../../services/budgets/ledger.ts';
import { storeDay } from '../../services/store/store-day.ts';
import { itemsOf, storeEvents } from '../support/operator.ts';
import {
  command,
  FOR_A_MODEL,
  hasEnded,
  json,
  latest,
  obedientModel,
  releasesOf,
  STABLE,
  start,
  trafficUntil,
  untilServed,
} from '../support/rollouts.ts';
import { shopper } from '../support/shopper.ts';
import { startStack, withSampleStore } from '../support/stack.ts';

const SHADOW = { share: 1, holdSeconds: 0, leastPairs: 25, pairsPerShopper: 20, p99SlackMs: 60_000 };

async function leavesNoTraceInShadow(stack, model) {
  const pairs = async () => (await itemsOf(stack, 'RolloutsTable')).filter(({ shelf }) => shelf === 'pairs');
  await trafficUntil(stack, (_rollout, answers) => answers.length > 0, { atOnce: 1 });
  await expect
    .poll(async () => (await (await shopper(stack)).ask('Hello'), (await pairs()).length), { interval: 700 })
    .toBeGreaterThan(0);

  const me = await shopper(stack, { customerId: 'watched' });
  const texts = ['Something like Berserk?', 'I want to talk to a human', FOR_A_MODEL];
  const answers = await Promise.all(texts.map((text) => me.ask(text)));
  await expect
    .poll(async () => (await pairs()).filter(({ subject }) => subject === 'customer:watched'))
    .toHaveLength(3);

  // It saw each turn with the history as it stood, although later turns were stored by then.
  const asked = (prompt) =>
    model.requests
      .filter(({ system, messages }) => system[0].text.startsWith(prompt) && messages[0].content[0].text === texts[0])
      .map(({ messages }) => messages)
      .sort((a, b) => a.length - b.length);
  expect(asked('Be kind.').map(({ length }) => length)).toEqual([1, 5]);
  expect(asked('Be kind.')).toEqual(asked(instructionsOf(stack.release)));

  expect(me.frames.filter(({ type }) => type === 'done')).toEqual(answers);
  expect((await me.client.history(me.sessionId)).turns).toHaveLength(3);
  expect(await storeEvents(stack)).toHaveLength(1);
  const lines = stack.lines.filter(({ message }) => message === 'turn');
  const own = lines.filter(({ session_id }) => session_id === me.sessionId);
  const counter = (await itemsOf(stack, 'ChatsTable')).find(
    ({ subject, turnKey }) => subject === 'customer:watched' && turnKey.includes('#day#'),
  );
  expect(counter.used).toBe(own.reduce((sum, line) => sum + line.input_tokens + line.output_tokens, 0));
  expect(new Set(lines.map(({ lane }) => lane))).toEqual(new Set(['blue']));
  expect(
    (await new Ledger(stack.database, stack.outputs.ControlTable, 'shadow').read(storeDay())).leased.store,
  ).toBeGreaterThan(0);

  expect(await command(stack, 'rollout', 'promote')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('pairs needed'),
  });
  expect((await json(stack, 'forget', 'watched')).erased.shadowPairs).toBe(3);
}

test('a good release goes from shadow to every shopper, across a restart, and can be undone', async () => {
  const [dataDir, model] = [withSampleStore(), obedientModel()];
  let stack = await startStack({ dataDir, model });
  onTestFinished(() => stack.stop());
  await start(stack, 'kinder', { rules: { shadow: SHADOW } });
  await leavesNoTraceInShadow(stack, model);
  await trafficUntil(stack, ({ stage, state }) => stage === 'canary' || state !== 'running');
  expect(await json(stack, 'rollout', 'report')).toMatchObject({ passed: true });

  await stack.stop();
  stack = await startStack({ dataDir, model });
  expect(releasesOf(await trafficUntil(stack, hasEnded))).toEqual(new Set([STABLE, 'kinder']));
  const { decisions } = await json(stack, 'rollout', 'history');
  expect(decisions.map(({ stage, action }) => `${stage} ${action}`).reverse()).toEqual([
    'starting start',
    'starting advance',
    'shadow advance',
    'canary 50% advance',
    'canary 100% advance',
  ]);
  expect(decisions[0].evidence).toContainEqual(expect.objectContaining({ measure: 'errors', stable: 0, candidate: 0 }));
  await untilServed(stack, 'kinder');
  expect(await json(stack, 'status')).toMatchObject({ release: 'kinder' });

  expect((await command(stack, 'rollout', 'start', '--now', '--previous')).code).toBe(0);
  expect(await latest(stack)).toMatchObject({ state: 'promoted', stable: 'green' });
  await untilServed(stack, STABLE);
}, 240_000);
