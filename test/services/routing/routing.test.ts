import { expect, test } from 'vitest';
import { readReleaseFile } from '../../../services/release/release-file.ts';
import { chooseRoute } from '../../../services/models/choose-route.ts';
import { flawOf } from '../../../services/models/judge-reply.ts';
import { runHere } from '../../support/command.ts';

const release = readReleaseFile('releases/default.json');
const CALM = { intent: 'faq', isSettled: false, complexity: 0, waitedMs: 0, load: 0, spent: 0 };

test.each([
  [{ complexity: 0.29 }, 'haiku'],
  [{ complexity: 0.61, waitedMs: 2500 }, 'sonnet'],
  [{ complexity: 0.45 }, 'sonnet'],
  [{ complexity: 0.45, waitedMs: 1500 }, 'haiku'],
  [{ intent: 'recommendation' }, 'haiku'],
  [{ intent: 'comparison' }, 'sonnet'],
  [{ intent: 'comparison', spent: 0.8 }, 'haiku'],
  [{ intent: 'recommendation', isSettled: true }, 'template'],
  [{ intent: 'recommendation', load: 0.75 }, 'template'],
  [{ intent: 'complaint', load: 0.75 }, 'sonnet'],
  [{ intent: 'complaint', waitedMs: 10_001 }, 'template'],
])('%j goes to %s', (situation, route) => {
  expect(chooseRoute(release, { ...CALM, ...situation }).route).toBe(route);
});

test.each([
  ['en', ' ', 'empty'],
  ['en', "I'm sorry, but I can't help with that.", 'refusal'],
  ['ja', '申し訳ありませんが、そのご質問にはお答えできません。', 'refusal'],
  ['ja', 'Try Claymore, which is dark too.', 'wrong_language'],
  ['en', '『Berserk』がおすすめです。', 'wrong_language'],
  ['en', "I don't know, but 鬼滅の刃 is a good start.", undefined],
  ['ja', 'Attack on Titanがおすすめです。', undefined],
])('in %s, %j is %s', (language, text, flaw) => {
  expect(flawOf({ text, stopReason: 'end_turn' }, language)).toBe(flaw);
});

test('the command explains a decision', async () => {
  const { stdout } = await runHere([
    'route',
    'Something like Berserk?',
    '--set',
    'routing.recommendation=sonnet',
    '--spent',
    '90',
    '--json',
  ]);
  expect(JSON.parse(stdout)).toMatchObject({
    intent: 'recommendation',
    route: 'haiku',
    reason: expect.stringContaining('budget'),
  });
});
