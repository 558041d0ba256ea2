import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { evalGolden, goldenGates } from '../../cli/eval/golden.ts';
import { rougeL } from '../../cli/eval/golden/rouge.ts';
import model from '../../services/intent/model.json' with { type: 'json' };
import { builtInExamples } from '../../services/intent/train.ts';
import { nameKey } from '../../services/language/fold.ts';
import { run } from '../support/command.ts';
import { readJsonLines } from '../support/sample.ts';
import { jsonLinesFile, scratchFile, scratchFolder } from '../support/scratch.ts';
import { says, useScriptedModel } from '../support/scripted-model.ts';

const scripted = useScriptedModel();

test('the model is of the examples as they are, and no held-out question is among them', () => {
  const examples = builtInExamples();
  const learnt = new Set(examples.map(({ text }) => nameKey(text)));
  expect(model.examples).toBe(examples.length);
  expect(readJsonLines('evals/intents.jsonl').filter(({ text }) => learnt.has(nameKey(text)))).toEqual([]);
});

test('eval intents weighs F1 by support, and exits 1 on a failed gate', async () => {
  const file = scratchFile('cases.csv', 'Text,Intent\nhello,greeting\nthanks,greeting\ngoodbye,cart\n');
  const { code, stdout } = await run(['eval', 'intents', file, '--json']);
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    weightedF1: 0.5333,
    perIntent: { greeting: { f1: 0.8 } },
    confusion: { cart: { greeting: 1 } },
  });
  expect(await run(['eval', 'intents', jsonLinesFile([{ text: 'hi', intent: 'hello' }])])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('line 1: intent'),
  });
});

test("ROUGE-L gives the values of Lin's own example", () => {
  const reference = 'police killed the gunman';
  expect(['police kill the gunman', 'the gunman kill police'].map((text) => rougeL(text, reference))).toEqual([
    0.75, 0.5,
  ]);
});

test.each([
  ['ungrounded claims', (scores) => (scores.ungroundedClaims += 0.01)],
  ["answers in the shopper's language", (scores) => (scores.inShoppersLanguage = 0.979)],
  ['valid tool calls', (scores) => (scores.validToolCalls = 0.969)],
  ['accuracy, cart', (scores) => (scores.perIntent.cart.accuracy -= 0.05)],
  ['ROUGE-L, faq', (scores) => (scores.perIntent.faq.rougeL -= 0.05)],
])('the golden gate fails on %s', (name, worsen) => {
  const { scores } = JSON.parse(readFileSync('evals/golden/baseline.json', 'utf8'));
  const worse = structuredClone(scores);
  worsen(worse);
  expect(goldenGates(worse, scores).flatMap((gate) => (gate.passed ? [] : gate.name))).toEqual([name]);
});

test("a model's replies and grades are replayed without it, and a failure that the baseline does not list fails the gate", async () => {
  const cases = jsonLinesFile([
    {
      id: 'one',
      priority: 1,
      turns: [
        { text: 'Something like Berserk?', intent: 'recommendation', reference: 'Try these.', says: ['Claymore'] },
      ],
    },
  ]);
  const folder = scratchFolder();
  const options = { cases, baseline: join(folder, 'baseline.json'), judge: true, assembly: inject('assembly') };
  scripted.script = (call) => says(call.operation === 'converse' ? '4' : 'Try Fruits Basket.')();
  const recorded = await evalGolden({
    ...options,
    modelEndpoint: scripted.url,
    saveBaseline: true,
    record: join(folder, 'tape.json'),
  });
  expect(recorded.figures).toMatchObject({ judgeGrade: 4, rougeL: 0.4, failures: [{ id: 'one', known: true }] });
  const baseline = JSON.parse(readFileSync(options.baseline, 'utf8'));
  expect(baseline.knownFailures).toEqual([{ id: 'one', turn: 1, problem: 'does not say Claymore' }]);
  const mended = { id: 'one', turn: 1, problem: 'ungrounded' };
  writeFileSync(options.baseline, JSON.stringify({ ...baseline, knownFailures: [mended] }));

  const replayed = await evalGolden({ ...options, replay: join(folder, 'tape.json') });
  expect(replayed.figures).toMatchObject({
    judgeGrade: 4,
    rougeL: 0.4,
    model: expect.stringContaining('a recording of'),
    nowPassing: [mended],
  });
  expect([scripted.calls.length, replayed.gates.flatMap((gate) => (gate.passed ? [] : gate.name))]).toEqual([
    2,
    ['failing turns that the baseline does not list'],
  ]);
});
