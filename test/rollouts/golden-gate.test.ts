import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runHere } from '../support/command.ts';
import { itemsOf } from '../support/operator.ts';
import { command, hasEnded, json, latest, obedientModel, STABLE, start, trafficUntil } from '../support/rollouts.ts';
import { readJsonLines } from '../support/sample.ts';
import { scratchFile, scratchFolder } from '../support/scratch.ts';
import { useStack } from '../support/stack.ts';

const model = obedientModel();
const stack = useStack(() => ({ model }));
const SHADOW = { share: 1, holdSeconds: 0, leastPairs: 10, p99SlackMs: 60_000 };

test('a release that fails the golden gate is not started', async () => {
  const some = readJsonLines('evals/golden/en.jsonl').filter((_one, at) => at % 20 === 0);
  const golden = [
    '--cases',
    scratchFile('cases.jsonl', some.map((one) => JSON.stringify(one)).join('\n')),
    '--baseline',
    join(scratchFolder(), 'baseline.json'),
  ];
  expect((await runHere(['eval', 'golden', ...golden, '--save-baseline'])).code).toBe(0);
  const { code, stdout } = await command(stack, 'rollout', 'start', ...golden, '--set', 'budgets.requestTokens=1');
  expect([code, stdout, await latest(stack)]).toEqual([1, expect.stringMatching(/FAIL +degraded answers/), undefined]);
}, 240_000);

test('one that invents prices is stopped in shadow, and the report shows where', async () => {
  await start(stack, 'inventive', { prompt: 'INVENT', rules: { shadow: SHADOW } });
  const answers = await trafficUntil(stack, hasEnded);
  expect(answers.filter(({ meta }) => meta.release !== STABLE)).toEqual([]);
  expect((await json(stack, 'rollout', 'status')).decision).toMatchObject({ action: 'roll_back', stage: 'shadow' });
  expect(await command(stack, 'rollout', 'report')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/ungrounded claims.*FAIL[^]*STABLE.*│ CANDIDATE.*ungrounded/),
  });
});

test("the shadow's cap stops its model calls, and no shopper's", async () => {
  await start(stack, 'capped', { prompt: 'CAPPED', rules: { shadow: { ...SHADOW, dailyUsd: 0 } } });
  const answers = await trafficUntil(stack, (_rollout, { length }) => length >= 30);
  expect(answers.filter(({ meta }) => meta.route !== 'sonnet')).toEqual([]);
  expect(model.requests.filter(({ system }) => system[0].text === 'CAPPED')).toEqual([]);
  const { id, state } = await latest(stack);
  expect([
    state,
    (await itemsOf(stack, 'RolloutsTable')).filter(({ shelf, entry }) => shelf === 'pairs' && entry.startsWith(id)),
  ]).toEqual(['running', []]);
});
