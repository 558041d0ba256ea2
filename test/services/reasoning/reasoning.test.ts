import fc from 'fast-check';
import { expect, test } from 'vitest';
import { endingOf, resultsOf, roundsOf, stepSchema, usedIn } from '../../../services/assistant/tool-loop/run.ts';
import { IN_PROCESS } from '../../../services/assistant/tool-loop/runner.ts';
import { shortenedJson } from '../../../services/assistant/tools/call-tool.ts';
import { tokensOfPrompt } from '../../../services/models/tokens.ts';
import { TurnModels } from '../../../services/models/turn-models.ts';
import { readReleaseFile } from '../../../services/release/release-file.ts';
import { suits } from '../../../services/store/age-rating.ts';
import { Stages } from '../../../services/telemetry/stages.ts';

const SEEDED = { seed: 9, numRuns: 200 };
const usual = readReleaseFile('releases/default.json');

/** The steps of a run whose model uses all its tokens, and asks for `callsAtOnce` new searches in every round. */
async function greedyRun(limits, { isReasoning, callsAtOnce, tiers, withinMs = 60_000 }) {
  const release = { ...usual, reasoning: { ...usual.reasoning, ...limits } };
  let searches = 0;
  const call = async ({ prompt, model }) => ({
    text: '',
    stopReason: 'tool_use',
    toolCalls: Array.from({ length: callsAtOnce }, () => ({ name: 'search_faq', input: { query: `q${searches++}` } })),
    usage: { inputTokens: tokensOfPrompt(prompt), outputTokens: model.maxTokens },
  });
  const services = {
    models: { call },
    hosts: { place: () => undefined },
    breakers: { of: () => ({ admits: true, run: (work) => work() }) },
    budgets: { reserve: async () => async () => {} },
    telemetry: { measure: () => {} },
  };
  const models = new TurnModels(services, { release, record: {}, ids: {}, stages: new Stages(Date.now()) });
  const page = { isRelevant: true, faq: { id: 'faq', question: 'Why?' }, passage: '長'.repeat(300) };
  const store = { findFaqs: async () => [page], failed: new Set(), hasShownAdult: false };
  const run = {
    release,
    tiers,
    isReasoning,
    system: ['Be brief.'],
    messages: [{ role: 'user', text: 'Compare them.' }],
    context: { language: 'en' },
    until: Date.now() + withinMs,
  };
  const steps = [];
  const stopped = new AbortController().signal;
  await IN_PROCESS.run(run, { models, store, stopped }, async (step) => void steps.push(stepSchema.parse(step)));
  return steps;
}

test('any run keeps within its rounds and tool calls, and a hard one within its tokens and dollars', async () => {
  const limits = fc.record({
    rounds: fc.integer({ min: 1, max: 5 }),
    toolCalls: fc.integer({ min: 1, max: 20 }),
    tokens: fc.integer({ min: 1, max: 40_000 }),
    usd: fc.nat(150).map((n) => n / 1000),
  });
  const kinds = fc.record({
    isReasoning: fc.boolean(),
    callsAtOnce: fc.integer({ min: 1, max: 9 }),
    tiers: fc.constantFrom(['sonnet', 'haiku'], ['haiku', 'sonnet'], ['haiku']),
  });
  const endings = new Set();
  const property = fc.asyncProperty(limits, kinds, async (max, kind) => {
    const steps = await greedyRun(max, kind);
    const used = usedIn(steps);
    endings.add(endingOf(steps));
    // A round that failed is asked again of the other tier.
    expect(roundsOf(steps).length).toBeLessThanOrEqual(max.rounds + kind.tiers.length - 1);
    expect(resultsOf(steps).length).toBeLessThanOrEqual(max.toolCalls);
    expect(used.inputTokens + used.outputTokens).toBeLessThanOrEqual(
      kind.isReasoning ? max.tokens : usual.budgets.requestTokens,
    );
    if (kind.isReasoning) expect(used.microUsd).toBeLessThanOrEqual(max.usd * 1e6);
  });
  await fc.assert(property, SEEDED);
  expect(endings).toEqual(new Set(['budget', 'unusable']));
});

test('a run whose time is up calls no model', async () => {
  const steps = await greedyRun({}, { callsAtOnce: 1, tiers: ['haiku'], withinMs: 0 });
  expect(steps).toEqual([{ is: 'end', why: 'time' }]);
});

test('a shortened result is JSON within its length', () => {
  const property = fc.property(
    fc.object({ maxDepth: 3 }),
    fc.string({ unit: 'binary', size: 'xlarge' }),
    (data, long) => {
      const json = shortenedJson({ ...data, long }, 300);
      expect([json.length <= 300, json.isWellFormed(), typeof JSON.parse(json)]).toEqual([true, true, 'object']);
    },
  );
  fc.assert(property, SEEDED);
});

test.each([
  ['all', ['Kids', 'Gore'], false],
  [undefined, ['Gore'], false],
  [undefined, ['Shounen'], true],
  ['Teen', [], false],
  ['全年齢', [], true],
])('a book rated %s with the genres %j suits a reader of 12: %s', (ageRating, genres, isSuitable) =>
  expect(suits({ ageRating, genres }, 12)).toBe(isSuitable),
);
