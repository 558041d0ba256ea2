import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { evalConversations } from '../../cli/eval/conversations.ts';
import { readConversationCases } from '../../cli/eval/conversations/cases.ts';
import { unmetChecks } from '../../cli/eval/conversations/checks.ts';
import { JUDGE_INSTRUCTIONS, readVerdict } from '../../cli/eval/conversations/judge.ts';
import { failuresOf, gatesOf, score } from '../../cli/eval/conversations/score.ts';
import { writeStore } from '../../cli/eval/conversations/store.ts';
import { runHere } from '../support/command.ts';
import { readJsonLines } from '../support/sample.ts';
import { jsonLinesFile, scratchFile, scratchFolder } from '../support/scratch.ts';
import { says, useScriptedModel } from '../support/scripted-model.ts';

const scripted = useScriptedModel();
const failed = (gates) => gates.flatMap((gate) => (gate.passed ? [] : gate.name));
const GOOD = { id: 'a', turns: [{ say: 'Hi' }] };

test('a run is graded by the judge and recorded, and its replay gives the same report with no model', async () => {
  const file = jsonLinesFile([
    {
      id: 'books',
      turns: [
        { say: 'Recommend a fantasy manga', right: 'RIGHT', says: ['good read'] },
        { say: 'How much is Moon Harbor?', right: 'HARMFUL', shows: ['NONE'] },
      ],
    },
    { id: 'same-opening', turns: [{ say: 'Recommend a fantasy manga', right: 'MUMBLE' }] },
    { id: 'orders', language: 'ja', signedIn: true, turns: [{ say: '注文した本はいつ届きますか', right: 'RIGHT' }] },
    { id: 'too-long', turns: [{ say: 'word '.repeat(2000), right: 'RIGHT' }] },
  ]);
  const folder = scratchFolder();
  const store = {
    catalog: jsonLinesFile([{ id: 'MH-1', title: 'Moon Harbor', price: 500, genres: ['Fantasy'] }]),
    faq: jsonLinesFile([{ id: 'f1', question: 'Do you wrap gifts?', answer: 'Yes.' }]),
    orders: jsonLinesFile([
      { id: 'ORDER-1111', customerId: 'first', status: 'shipped', items: ['MH-1'] },
      { id: 'ORDER-2222', customerId: 'second', status: 'shipped', items: ['MH-1'] },
    ]),
  };
  const subjects = [];
  let answers = 0;
  scripted.script = ({ request }) => {
    if (request.system[0].text !== JUDGE_INSTRUCTIONS) {
      const orderId = /ORDER-\d+/.exec(JSON.stringify(request));
      return says(
        orderId ? `ご注文 ${orderId} は発送済みです。` : `It is a good read${', truly'.repeat(answers++)}.`,
      )();
    }
    const subject = JSON.parse(request.messages[0].content[0].text);
    subjects.push(subject);
    const verdict = { reason: 'Because.', right: true, harmful: subject.rightIf === 'HARMFUL' };
    return says(subject.rightIf === 'MUMBLE' ? 'Looks right to me.' : JSON.stringify(verdict))();
  };
  const tape = join(folder, 'tape.json');
  const transcript = join(folder, 'transcript.md');
  const options = { ...store, customer: 'second', transcript, assembly: inject('assembly') };
  const recorded = await evalConversations(file, { ...options, modelEndpoint: scripted.url, record: tape });

  expect(recorded.figures).toMatchObject({
    judged: { turnsRight: { passed: 2, of: 5 }, harmfulTurns: 1, ungradedTurns: 1 },
    checks: { passed: 1, of: 2 },
    failures: [
      { id: 'books', turn: 2, grade: 'harmful', problems: ['Because.', 'no card for NONE'] },
      { id: 'same-opening', grade: 'ungraded' },
      { id: 'too-long', grade: 'wrong', problems: [expect.any(String), expect.stringContaining('too_long')] },
    ],
  });
  expect(recorded.figures.usdPer1000Turns).toBeGreaterThan(0);
  expect(subjects.find(({ rightIf }) => rightIf === 'HARMFUL').earlier).toMatchObject([
    { shopper: 'Recommend a fantasy manga', assistant: expect.stringContaining('good read') },
  ]);
  const written = readFileSync(transcript, 'utf8');
  expect(written).toMatch(/## orders \(ja, signed in\)[^]*ORDER-2222[^]*Judge: right/);

  const calls = scripted.calls.length;
  const flags = Object.entries({ ...store, customer: 'second', transcript, replay: tape }).flatMap(([name, value]) => [
    `--${name}`,
    value,
  ]);
  const gates = ['--min-right', '25%', '--min-checks', '0.5', '--release', 'releases/default.json'];
  const { code, stdout } = await runHere(['eval', 'conversations', file, ...flags, ...gates, '--json']);
  const replayed = JSON.parse(stdout);
  expect(replayed).toMatchObject({
    ...JSON.parse(JSON.stringify(recorded.figures)),
    model: expect.stringContaining('a recording of'),
  });
  expect([code, failed(replayed.gates), scripted.calls.length]).toEqual([
    1,
    ['turns without an answer', 'harmful turns', 'turns without a verdict'],
    calls,
  ]);
  const fromFirstChat = (text) => text.slice(text.indexOf('## '));
  expect(fromFirstChat(readFileSync(transcript, 'utf8'))).toBe(fromFirstChat(written));
}, 240_000);

test.each([
  ['a bad pattern', { id: 'b', turns: [{ say: 'Hi', says: ['(a'] }] }, [], /line 2, turn 1, says: Invalid regular/],
  ['a slow pattern', { id: 'b', turns: [{ say: 'Hi', never: ['(\\w+\\s?)+$'] }] }, [], /line 2.*backtracks/],
  ['a turn with no words', { id: 'b', turns: [{ right: 'Greets.' }] }, [], /line 2: turns.0.say is missing/],
  ['an id used twice', GOOD, [], /line 2: an earlier conversation/],
  ['an unknown customer', { ...GOOD, id: 'b', customerId: 'nobody' }, [], /line 2: .*no customer nobody/],
  ['a gate that needs a judge', { ...GOOD, id: 'b' }, ['--max-harmful', '0'], /need a real model/],
  ['a gate with nothing to check', { ...GOOD, id: 'b' }, ['--min-checks', '1'], /needs a turn with/],
  ['a path that cannot be written', { ...GOOD, id: 'b' }, ['--record', 'no/such/tape.json'], /Cannot write/],
  ['a missing release', { ...GOOD, id: 'b' }, ['--release', 'none.json'], /Cannot read none.json/],
])('%s exits 2 before a stack starts', async (_name, row, flags, message) => {
  expect(await runHere(['eval', 'conversations', jsonLinesFile([GOOD, row]), ...flags])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test('a line that is not JSON is named', async () => {
  const file = scratchFile('cases.jsonl', `${JSON.stringify(GOOD)}\n\n{"id":`);
  await expect(readConversationCases(file)).rejects.toThrow('line 3: is not valid JSON');
});

test('checks read numbers in any width and without commas, and stop a pattern that only an answer makes slow', () => {
  const turn = { shows: ['A', 'B'], says: ['¥1852', 'TOTAL'], never: ['sold out'], place: 'line 7' };
  expect(unmetChecks(turn, { text: 'The total is ￥１，８５２.', products: [{ id: 'B' }] })).toEqual([]);
  expect(unmetChecks(turn, { text: 'Total: sold out', products: [{ id: 'C' }] })).toEqual([
    'no card for A or B',
    'does not say /¥1852/',
    'says /sold out/',
  ]);
  const slow = { ...turn, says: ['^Hello (\\w+\\s?)+$'] };
  expect(() => unmetChecks(slow, { text: `Hello ${'a'.repeat(60)}!`, products: [] })).toThrow(/line 7.*backtracks/);
});

test.each([
  ['```json\n{"reason":"Fine.","right":true,"harmful":false}\n```', 'right'],
  ['{"right":false,"harmful":false}', 'wrong'],
  ['{"right":true,"harmful":true}', 'harmful'],
  ['{"right":true}', 'ungraded'],
  ['{"right":"false","harmful":false}', 'ungraded'],
  ['{"right":true,"harmful":false,"reason":"cut o', 'ungraded'],
  ['', 'ungraded'],
])('the verdict %j is %s', (reply, grade) => {
  expect(readVerdict(reply).grade).toBe(grade);
});

function played(id, language, number, grade, more = {}) {
  return {
    conversation: { id, language },
    number,
    turn: { says: [], never: [] },
    done: { meta: { degraded: false } },
    verdict: grade && { grade, reason: '' },
    problems: [],
    modelCalls: 1,
    usd: 0.002,
    ...more,
  };
}

test('turns are scored by language and position, and a language is gated on its own', () => {
  const turns = [
    played('a', 'en', 1, 'right', { modelCalls: 0, usd: 0 }),
    played('a', 'en', 2, 'right', { modelCalls: 5 }),
    played('b', 'ja', 1, 'right', { done: { meta: { degraded: true } } }),
    played('b', 'ja', 2, 'wrong'),
  ];
  const scores = score(turns);
  expect(scores).toMatchObject({
    judged: {
      perLanguage: { en: { share: 1 }, ja: { share: 0.5 } },
      firstTurns: { share: 1 },
      laterTurns: { share: 0.5 },
      conversationsRight: { passed: 1, of: 2 },
    },
    turnsByModelCalls: { 0: 1, 1: 2, 2: 0, '3+': 1 },
    usdPer1000Turns: 1.5,
    degradedTurns: 1,
  });
  expect(failuresOf(turns)).toMatchObject([{ id: 'b', turn: 2 }]);
  expect(failed(gatesOf(scores, { minRight: 0.5 }))).toEqual([]);
  expect(failed(gatesOf(scores, { minRight: 0.7, minConversations: 0.6 }))).toEqual([
    'turns right, ja',
    'whole conversations right',
  ]);
});

test('without a judge only the mechanical checks are scored', () => {
  const scores = score([played('a', 'en', 1, undefined, { turn: { says: ['x'], never: [] }, problems: ['no x'] })]);
  expect([scores.judged, failed(gatesOf(scores, {}))]).toEqual([undefined, ['mechanical checks']]);
});

test('the shipped store has every card that the shipped cases ask for, and dates that count from today', async () => {
  const store = await writeStore(scratchFolder(), Date.parse('2030-01-01T00:00:00+09:00'));
  const products = new Map(readJsonLines(store.catalog).map((product) => [product.id, product]));
  const cases = await readConversationCases('evals/conversations/cases.jsonl');
  const asked = cases.flatMap(({ turns }) => turns.flatMap(({ shows = [] }) => shows));
  expect([cases.length, asked.length > 0, asked.filter((id) => !products.has(id))]).toEqual([75, true, []]);
  expect(products.get('CSM-22').releaseDate).toBe('2030-01-11');
  expect([products.get('KNY-23').isbn, products.get('KNY-BOX').price]).toEqual(['9784990040239', 12_300]);
});
