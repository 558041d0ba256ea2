import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runHere } from '../support/command.ts';
import { scratchFolder } from '../support/scratch.ts';

const DEFAULT = 'releases/default.json';

function changed(change) {
  const folder = scratchFolder();
  cpSync('releases', folder, { recursive: true });
  const release = JSON.parse(readFileSync(DEFAULT, 'utf8'));
  change(release, folder);
  writeFileSync(join(folder, 'next.json'), JSON.stringify(release));
  return join(folder, 'next.json');
}

test('release diff names what changes, and fails above a set rise in cost', async () => {
  const dearer = changed((release) => Object.assign(release.routing, { faq: 'sonnet', product_search: 'sonnet' }));
  const { code, stdout } = await runHere(['release', 'diff', DEFAULT, dearer, '--max-rise', '10', '--json']);
  const { changes, monthlyUsd } = JSON.parse(stdout);
  expect([code, changes[0]]).toEqual([1, { field: 'routing.faq', from: 'haiku', to: 'sonnet' }]);
  expect(monthlyUsd.to.sonnet).toBeGreaterThan(monthlyUsd.from.sonnet);
  expect(monthlyUsd.to.haiku).toBeLessThan(monthlyUsd.from.haiku);
  expect((await runHere(['release', 'diff', dearer, DEFAULT, '--max-rise', '0'])).code).toBe(0);
});

test('a longer prompt costs more, and one that is edited in place fails the strict check', async () => {
  const withInstructions = (name, text) =>
    changed((release, folder) => {
      release.name = name;
      release.prompts.assistant = 'prompts/assistant.v1.md';
      writeFileSync(join(folder, release.prompts.assistant), text);
    });
  const first = withInstructions('first', 'Be kind.\n');
  const edited = withInstructions('next', 'Be kind.\nNever hurry a shopper.\n');
  const { code, stdout } = await runHere(['release', 'diff', first, edited, '--strict']);
  expect(code).toBe(1);
  expect(stdout).toMatch(/FAIL +prompt files edited in place[^]*\+Never hurry a shopper[^]*cost changes by 0\.[1-9]/);
});

test.each([
  [['release', 'diff', DEFAULT, 'none.json'], /Cannot read none.json/],
  [['rollout', 'start', '--stages', '50,10'], /stages.*must rise/],
  [['rollout', 'start', '--rule', 'errors.limt=1'], /no field "limt"/],
  [['rollout', 'simulate', '--stable-error', '2', '--candidate-error', '0'], /from 0 to 1/],
  [['experiment', 'start', '--metric', 'click', '--effect', '1%'], /--usual is needed/],
])('%j is wrong use', async (args, message) => {
  expect(await runHere(args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
