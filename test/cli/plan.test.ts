import { expect, test } from 'vitest';
import { wasteIn } from '../../cli/plan/observed.ts';
import { resolveEnvironment } from '../../lib/resolve-environment.ts';
import { sizedFor } from '../../lib/sizing.ts';
import { runHere } from '../support/command.ts';

const plan = async (...args) => JSON.parse((await runHere(['plan', ...args, '--json'])).stdout);

test('an environment is sized as the planner says, except for what is set by hand', async () => {
  const { tasks, cache, searchUnits } = await plan('--messages-per-day', '300000', '--peak-rps', '60');
  const sized = sizedFor(
    { messagesPerDay: 300_000, peakRps: 60 },
    { zones: 3, vcpu: 1, replicas: 2, leastOcu: 2 },
    { tasks: { most: 999 } },
  );
  expect(sized).toMatchObject({
    tasks: { ...tasks, most: 999 },
    cache: { nodeType: cache.nodeType },
    search: { mostOcu: searchUnits.most },
  });
});

test.each(['dev', 'staging', 'prod'])('%s has at least what the planner asks for', async (environment) => {
  const [{ tasks, searchUnits }, actual] = [await plan('--env', environment), resolveEnvironment({ environment })];
  for (const name of Object.keys(tasks)) expect(actual.tasks[name]).toBeGreaterThanOrEqual(tasks[name]);
  expect(actual.search.mostOcu).toBeGreaterThanOrEqual(searchUnits.most);
});

test('a plan agrees with the sums done by hand', async () => {
  const assumed = [
    'cpuMs=40',
    'modelShare=1',
    'sonnetShare=0.5',
    'streamSeconds=2',
    'postsPerModelTurn=9',
    'inputTokens=1200',
    'cachedShare=0.25',
    'outputTokens=350',
  ].flatMap((one) => ['--assume', one]);
  const { tasks, quotas, firstToRunOut, monthlyUsd, modelOptions } = await plan(
    '--messages-per-day',
    '240000',
    '--peak-rps',
    '100',
    ...assumed,
    '--price',
    'sageMakerHour=2',
  );
  const needed = (name) => quotas.find((quota) => quota.name.includes(name)).needed;
  expect(tasks.leastInEvening).toBe(1.25 * 100 * 0.04);
  expect(needed('sonnet')).toBe(1.25 * 60 * 50 * (900 + 5 * 350));
  expect(needed('with the posts')).toBe(1.25 * (100 * 10 + (2 * 4800) / 600));
  expect(firstToRunOut).toContain('haiku');
  const sonnetUsd = (120_000 * (730 / 24) * 1.1 * (900 * 3 + 300 * 0.3 + 350 * 15)) / 1e6;
  expect(monthlyUsd.byService['Bedrock sonnet']).toBeCloseTo(sonnetUsd, -1.5);
  expect(monthlyUsd.per1000Messages).toBeCloseTo(monthlyUsd.total / 7300, 2);
  expect(modelOptions.at(-1)).toMatchObject({
    option: 'sagemaker',
    monthlyUsd: 4 * 2 * 730,
    breakEvenMessagesPerDay: expect.closeTo((240_000 * 5840) / sonnetUsd, -2),
  });
});

test('a cache that outgrows the largest node is said not to fit', async () => {
  const fits = async (messages) =>
    (await plan('--messages-per-day', messages, '--assume', 'modelShare=0.6')).cache.fits;
  expect([await fits('13000000'), await fits('14000000')]).toEqual([true, false]);
});

test('idle capacity and bloated prompts are pointed out only where there are some', () => {
  const [prod, staging] = ['prod', 'staging'].map((environment) => resolveEnvironment({ environment }));
  const observed = { workload: { messagesPerDay: 40_000 }, inputTokensPerCall: 6000, mostTurnsInFlight: 3 };
  const release = { prompts: {} };
  expect(wasteIn(observed, prod, staging, release).join()).toMatch(/tasks.leastInEvening.*cache/);
  expect(wasteIn(observed, staging, staging, release)).toEqual([]);
  expect(wasteIn({ ...observed, inputTokensPerCall: 9000 }, staging, staging, release).join()).toMatch(
    /^Bloated.* 9000 /,
  );
});

test.each([
  ['--peak-rps', '0'],
  ['--peak-rps', '1'],
  ['--env', 'moon'],
  ['--assume', 'sonnetShare=2'],
  ['--price', 'gold=1'],
])('plan %s %s is wrong use', async (...args) => {
  expect((await runHere(['plan', ...args])).code).toBe(2);
});
