import { expect, test } from 'vitest';
import { overrideRelease } from '../../../services/release/override-release.ts';
import { readReleaseFile } from '../../../services/release/release-file.ts';
import { chooseRoute } from '../../../services/models/choose-route.ts';
import { flawOf } from '../../../services/models/judge-reply.ts';
import { runHere } from '../../support/command.ts';

const release = overrideRelease(readReleaseFile('releases/default.json'), [
  'routing.faq=auto',
  'routing.comparison=sonnet',
  'routing.complaint=sonnet',
  'routing.product_search=template',
]);
const CALM = { intent: 'faq', isCertain: false, titles: 0, complexity: 0, waitedMs: 0, load: 0, spent: 0 };

test.each([
  [{ complexity: 0.29 }, 'haiku'],
  [{ complexity: 0.61, waitedMs: 2500 }, 'sonnet'],
  [{ complexity: 0.45 }, 'sonnet'],
  [{ complexity: 0.45, waitedMs: 1500 }, 'haiku'],
  [{ intent: 'recommendation' }, 'haiku'],
  [{ intent: 'comparison' }, 'sonnet'],
  [{ intent: 'comparison', spent: 0.8 }, 'haiku'],
  [{ intent: 'recommendation', isCertain: true }, 'template'],
  [{ intent: 'recommendation', load: 0.75 }, 'template'],
  [{ intent: 'complaint', load: 0.75 }, 'sonnet'],
  [{ intent: 'complaint', waitedMs: 10_001 }, 'template'],
  [{ intent: 'product_search' }, 'template'],
  [{ intent: 'return_request' }, 'haiku'],
  [{ intent: 'order_status', isCertain: true }, 'template'],
])('%j goes to %s', (situation, route) => {
  expect(chooseRoute(release, { ...CALM, ...situation }).tier ?? 'template').toBe(route);
});

test.each([
  [{ intent: 'comparison', titles: 2 }, false],
  [{ intent: 'comparison', titles: 3 }, true],
  [{ intent: 'cart', titles: 3 }, false],
  [{ intent: 'comparison', titles: 3, load: 0.75 }, false],
])('%j takes the reasoning route: %s', (situation, isReasoning) => {
  expect(chooseRoute(release, { ...CALM, ...situation }).isReasoning ?? false).toBe(isReasoning);
});

test.each([
  ['en', ' ', 'empty'],
  ['en', "I'm sorry, but I can't help with that.", 'declined'],
  ['ja', '申し訳ありませんが、そのご質問にはお答えできません。', 'declined'],
  ['ja', 'Try Claymore, which is dark too.', 'wrong_language'],
  ['en', '『Berserk』がおすすめです。', 'wrong_language'],
  ['en', "I don't know, but 鬼滅の刃 is a good start.", undefined],
  ['ja', 'Attack on Titanがおすすめです。', undefined],
])('in %s, %j is %s', (language, text, flaw) => {
  expect(flawOf({ text, stopReason: 'end_turn' }, language)).toBe(flaw);
});

test('a reply that Bedrock marks as refused is a refusal, whatever its words', () => {
  expect(flawOf({ text: 'Try Claymore.', stopReason: 'refusal' }, 'en')).toBe('refusal');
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
