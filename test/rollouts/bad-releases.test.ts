import { afterEach, expect, test } from 'vitest';
import {
  FOR_A_MODEL,
  hasEnded,
  latest,
  obedientModel,
  shopperIn,
  STABLE,
  start,
  trafficUntil,
  untilServed,
} from '../support/rollouts.ts';
import { gate } from '../support/scripted-model.ts';
import { useStack } from '../support/stack.ts';

const model = obedientModel();
const stack = useStack(() => ({ model }));
afterEach(() => stack.faults.clear());

const HELD = { holdSeconds: 3600 };
const rolledBackFor = (reason) => ({
  state: 'rolled_back',
  last: { by: 'controller', reason: expect.stringMatching(reason) },
});

test('one that invents prices is rolled back, and no shopper sees them', async () => {
  await start(stack, 'inventive', { prompt: 'INVENT', rules: HELD });
  const answers = await trafficUntil(stack, hasEnded);
  expect(await latest(stack)).toMatchObject(rolledBackFor(/guardrail blocks|ungrounded claims/));
  expect(answers.filter(({ text }) => text.includes('¥123'))).toEqual([]);
  await untilServed(stack, STABLE);
});

test('one that is slow is rolled back', async () => {
  await start(stack, 'slow', { prompt: 'DAWDLE', rules: { ...HELD, firstWordsMs: 2400, slow: { limit: 0.3 } } });
  await trafficUntil(stack, hasEnded, { atOnce: 8 });
  expect(await latest(stack)).toMatchObject(rolledBackFor(/slow first words/));
});

test('a lane that crashes is rolled back, and the other answers its turns in order', async () => {
  model.gate = gate().opened;
  await start(stack, 'crashing', { prompt: 'WAIT', rules: { ...HELD, pingSeconds: 8 } });
  const me = await shopperIn(stack, 'candidate');
  await expect.poll(async () => (await me.ask('Hello')).meta.release, { interval: 500 }).toBe('crashing');
  const inFlight = me.ask(FOR_A_MODEL);
  await expect.poll(() => me.frames.at(-1).type).toBe('status');
  stack.faults.inject({ target: 'task', kind: 'down', lane: 'green', seconds: 600 });

  const answers = await Promise.all([inFlight, me.ask('Thanks'), (await shopperIn(stack, 'candidate')).ask('Hello')]);
  expect(answers.map(({ meta }) => meta.release)).toEqual(Array(3).fill(STABLE));
  expect(me.frames.filter(({ type }) => type === 'done').slice(-2)).toEqual(answers.slice(0, 2));
  expect(await latest(stack)).toMatchObject(rolledBackFor(/dead/));
});
