import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { microUsdOf } from '../../../services/models/cost.ts';
import { tokensOfPrompt } from '../../../services/models/tokens.ts';
import { readerAgeIn } from '../../../services/question/reader-age.ts';
import { shortenedJson } from '../../../services/assistant/tools/call-tool.ts';
import { conflictsIn } from '../../../services/reasoning/consistency.ts';
import { endingOf, roundsOf, usedIn } from '../../../services/reasoning/journal.ts';
import { Latencies } from '../../../services/reasoning/latencies.ts';
import { planRound } from '../../../services/reasoning/plan-round.ts';
import { answerIn } from '../../../services/reasoning/read-reply.ts';
import { fitOf } from '../../../services/reasoning/suitability.ts';
import { readReleaseFile } from '../../../services/release/release-file.ts';

const SEEDED = { seed: 9, numRuns: 200 };
const release = readReleaseFile('releases/default.json');
const assignment = {
  ...{ release, instructions: release.prompts.reason, kind: 'several_titles', strategy: 'direct', language: 'en' },
  ...{ tiers: ['sonnet', 'haiku'], messages: [{ role: 'user', text: 'Compare them.' }], products: [], asks: [] },
  expectedMs: { sonnet: 3000, haiku: 1000, tools: 200 },
  until: 7400,
};

describe('the plan', () => {
  const looked = [
    {
      is: 'round',
      task: 'look',
      tier: 'sonnet',
      text: '',
      calls: [{ id: 'a', name: 'x', json: '{}' }],
      conflicts: [],
      dropped: 0,
      used: usedIn([]),
    },
  ];

  test.each([
    [0, 'sonnet look'],
    [3300, 'haiku look'],
    [5300, 'haiku answer'],
    [6500, 'time'],
  ])('at %i ms is %s', (now, expected) => {
    const plan = planRound(assignment, looked, now);
    expect(typeof plan === 'string' ? plan : `${plan.tier} ${plan.task}`).toBe(expected);
  });

  test('keeps any run within its rounds, tokens, dollars and time', () => {
    const limits = fc.record({
      tokens: fc.integer({ min: 1, max: 20_000 }),
      usd: fc.integer({ min: 0, max: 60 }).map((n) => n / 1000),
    });
    const property = fc.property(limits, fc.integer({ min: 0, max: 3000 }), fc.nat(2400), (caps, ms, length) => {
      const capped = { ...assignment, release: { ...release, reasoning: { ...release.reasoning, ...caps } } };
      const entries = [];
      for (let now = 0; !endingOf(entries); now += ms) {
        const plan = planRound(capped, entries, now);
        if (typeof plan === 'string') break;
        expect(plan.until).toBeLessThanOrEqual(assignment.until);
        const { id, maxTokens } = release.models[plan.tier];
        const usage = { inputTokens: tokensOfPrompt(plan.prompt), outputTokens: maxTokens };
        entries.push({
          ...looked[0],
          task: plan.task,
          tier: plan.tier,
          used: { ...usedIn([]), ...usage, microUsd: microUsdOf(id, usage) },
        });
        entries.push({ is: 'results', results: [{ text: JSON.stringify('長'.repeat(length)), productIds: [] }] });
      }
      const used = usedIn(entries);
      expect(roundsOf(entries).length).toBeLessThanOrEqual(5);
      expect(used.inputTokens + used.outputTokens).toBeLessThanOrEqual(caps.tokens);
      expect(used.microUsd).toBeLessThanOrEqual(caps.usd * 1e6);
    });
    fc.assert(property, SEEDED);
  });

  test('learns from observed latencies, and forgets them', () => {
    const latencies = new Latencies();
    const first = latencies.p99(0);
    for (let at = 1; at <= 200; at++) latencies.note({ is: 'round', tier: 'sonnet', ms: 30 * at }, 0);
    expect(latencies.p99(0)).toEqual({ ...first, sonnet: expect.closeTo(5950, -2) });
    expect(latencies.p99(600_000)).toEqual(first);
  });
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

test('steps never become the answer, wherever the reply is cut', () => {
  const replies = [
    '<steps>SECRET</steps><answer>Fine.</answer>',
    'SECRET <answer>Fine.</answer> SECRET',
    '<thinking>I will write <answer>SECRET</answer></thinking><answer>Fine.</answer>',
    '<answer>Fine.<steps>SECRET</steps></answer>',
    'I put it in <answer> tags. SECRET <answer>Fine.</answer>',
  ];
  for (const reply of replies) {
    expect(answerIn(reply)).toBe('Fine.');
    for (let length = 0; length < reply.length; length++)
      expect(answerIn(reply.slice(0, length)) ?? '').not.toContain('SECRET');
  }
  expect([answerIn('SECRET. Fine.'), answerIn('<answer><analysis>SECRET</analysis> Fine.</answer>')]).toEqual([
    undefined,
    'Fine.',
  ]);
});

test.each([
  ['is it ok for my 9 year old', 9],
  ['suitable for a twelve-year-old?', 12],
  ['my son is 11, can he read it', 11],
  ['safe for a 5th grader?', 10],
  ['小3の娘には早い？', 8],
  ['中学生でも大丈夫？', 12],
  ['十二歳に読ませていい？', 12],
  ['ok for my 16-year-old and my 8-year-old?', 8],
  ['fine for an 11 and a 15 year old?', 11],
  ["i'm 35, is it ok for my kid?", 10],
  ['私は16歳です。9歳の弟に読ませても大丈夫？', 9],
  ['10歳の娘にどうですか？', 10],
  ['would you recommend it for a fifth grader', 10],
  ['is it for under 13s', 12],
  ['can i get the price? i read it as a kid', undefined],
  ['can you find a manga about a 12 year old witch', undefined],
  ['子供の頃に読んだ漫画でも買える？', undefined],
  ['高校生が主人公の漫画でもいい', undefined],
  ["i'm 3 volumes in, what is ok next", undefined],
  ['is it ok for a 30-year-old', undefined],
  ['is the hero a 12-year-old?', undefined],
  ['is volume 12 ok', undefined],
])('the reader of "%s" is %s', (text, age) => expect(readerAgeIn(text)).toBe(age));

describe('the consistency check', () => {
  const gory = fitOf({ title: 'Saw Boy', ageRating: '16+', genres: ['Shounen'] }, 12);
  const mild = fitOf({ title: 'Tea Time', ageRating: 'all' }, 12);

  test('content outranks both the label and a missing or lenient rating', () => {
    const fit = (ageRating, genres) => fitOf({ title: 'x', ageRating, genres }, 12).isFit;
    expect([
      fit('all', ['Kids', 'Gore']),
      fit(undefined, ['Gore']),
      fit(undefined, ['Shounen']),
      fit('Teen'),
      fit('全年齢'),
    ]).toEqual([false, false, undefined, false, true]);
  });

  test.each([
    ["Saw Boy isn't suitable, but Tea Time is fine.", 0],
    ['Is Saw Boy suitable? Saw Boy is suitable for readers of 16 and over. It is too violent for a child.', 0],
    ['Saw Boyはおすすめできません。Tea Timeは大丈夫です。', 0],
    ['Tea Time is not too scary.', 0],
    ['Saw Boy is not suitable. Something like Robot Cat would be a good choice instead.', 0],
    ['Saw Boyはおすすめできません。代わりに『ねこ』なら安心して読めます。', 0],
    ['Saw Boy is rated 16+ and still fine for your child.', 1],
    ['Saw Boyは16歳以上向けですがお子様にもおすすめです。', 1],
    ['Get Saw Boy: your 12-year-old will love it.', 1],
    ['Saw Boy is fine for a 12-year-old, though rated 16+.', 1],
    ['Saw Boyは少年漫画なので問題ありません。', 1],
    ['Tea Time is inappropriate. Saw Boy is safe.', 2],
  ])('finds in "%s" %i conflicts', (text, count) => expect(conflictsIn(text, [gory, mild], 12)).toHaveLength(count));
});
