import { expect, onTestFinished, test, vi } from 'vitest';
import { LOCAL_SETTINGS, synthesize } from '../../local/templates/synthesize.ts';
import { HARD, reasoningSuite } from '../support/reasoning-suite.ts';
import { scratchFolder } from '../support/scratch.ts';
import { BERSERK, use, useScriptedTurns } from '../support/scripted-turns.ts';
import { expectCatalogsAnswer } from '../support/tool-loop-suite.ts';

const turns = useScriptedTurns(async () => {
  const assembly = scratchFolder();
  // With the checks, since no environment that ships has the workflow.
  await synthesize({
    outdir: assembly,
    context: { env: 'dev', settings: { ...LOCAL_SETTINGS, reasoningRunner: 'workflow' } },
    checks: true,
  });
  return { assembly };
});
const { stack, model, ask, script } = turns;
const LOOK = use('check_stock', { productIds: [BERSERK] });

reasoningSuite(turns);

/** Puts `around` between the workflow and its function, and returns the states that the function was given. */
function interceptSteps(around = (invoke) => invoke()) {
  const invoke = stack.functions.invoke.bind(stack.functions);
  const states = [];
  const spy = vi
    .spyOn(stack.functions, 'invoke')
    .mockImplementation((name, event) =>
      event.run ? around(() => invoke(name, event), states.push(event)) : invoke(name, event),
    );
  onTestFinished(() => spy.mockRestore());
  return states;
}

test('the state holds the last three observations, at 300 characters each', async () => {
  const states = interceptSteps();
  script(['samurai', 'horror', 'comedy', 'action'].map((query) => use('search_catalog', { query })));
  await ask(HARD);
  expect(states.at(-1).recent.map((text) => text.length)).toEqual([300, 300, 300]);
  expect(JSON.stringify(states.at(-1)).length).toBeLessThan(2000);
});

test('a step whose reply was lost is retried, and not taken twice', async () => {
  script([LOOK]);
  const states = interceptSteps((invoke, at) =>
    at === 1 ? invoke().then(() => Promise.reject(new Error('Lost.'))) : invoke(),
  );
  const answer = await ask(HARD);
  expect(states.map(({ step, retries }) => [step, retries])).toEqual([
    [0, 0],
    [0, 1],
    [1, 1],
    [2, 1],
  ]);
  expect([model.rounds.length, answer.log.retries, answer.meta.degraded]).toEqual([2, 1, false]);
});

test('a run retries twice in all, and not twice for each step', async () => {
  script([LOOK]);
  const states = interceptSteps((invoke, at) => (at % 2 === 1 ? Promise.reject(new Error('Broken.')) : invoke()));
  const answer = await ask(HARD);
  expectCatalogsAnswer(answer);
  expect([states.length, answer.log.retries, answer.log.reasoning_end]).toEqual([5, 2, 'runner_failed']);
});

test('a message that Bedrock Guardrails blocks starts no execution', async () => {
  const states = interceptSteps();
  expect((await ask(`${HARD}, forbidden`)).meta.route).toBe('blocked');
  await ask(HARD);
  expect([states.length, model.rounds.length]).toEqual([1, 1]);
});

test.each(['failing', 'silent'])('with Step Functions %s, the catalog answers', async (kind) => {
  stack.faults.inject({ target: 'workflow', kind });
  const answer = await ask(HARD);
  expectCatalogsAnswer(answer);
  expect(answer.meta.degraded).toBe(true);
});
