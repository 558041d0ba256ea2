import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseConverseRequest } from '../../../local/bedrock/converse-request.ts';
import { instructionsOf } from '../../../services/assistant/instructions.ts';
import { buildPrompt, fixedTokens } from '../../../services/assistant/prompt.ts';
import { estimateTokens, tokensOfPrompt } from '../../../services/models/tokens.ts';
import { readReleaseFile } from '../../../services/release/release-file.ts';

const release = readReleaseFile('releases/default.json');
const text = (most) =>
  fc
    .tuple(fc.constantFrom('word ', '漫画', '😀', '"<\n7'), fc.integer({ min: 1, max: most }))
    .map(([unit, length]) => `a${unit.repeat(length / unit.length)}`);
const list = (of, maxLength) => fc.array(of, { maxLength });

const factsIn = ({ system }) => JSON.parse(/^<facts>([^<]*)<\/facts>$/.exec(system[1])[1]);
const promptOf = (parts, budget) => buildPrompt({ instructions: instructionsOf(release), ...parts }, budget);

test('whatever the chat has held, the prompt is a valid conversation within its budget', () => {
  const ids = list(fc.stringMatching(/^[A-Z\d-]{1,128}$/), 5);
  const series = fc.record({ title: text(300), authors: text(900), genres: list(text(300), 8), synopsis: text(500) });
  const parts = fc.record({
    text: text(4000),
    history: list(fc.record({ text: text(4000), answer: text(5000), productIds: ids, sourceIds: ids }), 12),
    facts: fc.record({
      series: list(series, 6),
      suggestions: list(series, 8),
      policies: list(fc.record({ question: text(2000), answer: text(700) }), 8),
      orders: list(fc.record({ items: list(fc.record({ title: text(300) }), 12) }), 6),
      earlier: fc.option(text(3000), { nil: undefined }),
    }),
  });
  fc.assert(
    fc.property(parts, fc.constantFrom(2000, 5000, 9000), (given, budget) => {
      const prompt = promptOf(given, budget);
      expect(tokensOfPrompt(prompt) - fixedTokens(release)).toBeLessThanOrEqual(budget);
      expect(factsIn(prompt).series.length).toBeGreaterThanOrEqual(Math.min(1, given.facts.series.length));
      parseConverseRequest(release.models.haiku.id, {
        system: prompt.system.map((one) => ({ text: one })),
        messages: prompt.messages.map(({ role, text: said }) => ({ role, content: [{ text: said }] })),
        inferenceConfig: { maxTokens: 1 },
      });
    }),
    { numRuns: 60, seed: 1 },
  );
});

test('the oldest exchanges and orders give way first, and earlier cards stay referable', () => {
  const filler = 'word '.repeat(150);
  const history = [...Array(12).keys()].map((at) => ({
    text: `Question ${at}`,
    answer: filler,
    productIds: [`P-${at}`],
    sourceIds: ['faq-1'],
  }));
  const orders = [...Array(20).keys()].map((id) => ({ id, carrier: filler }));
  const prompt = promptOf({ text: 'And now?', history, facts: { series: [], policies: [], orders } }, 3000);
  expect(prompt.messages.slice(-3).map((message) => message.text)).toEqual([
    'Question 11',
    `${filler}\n[[P-11]] [[help:faq-1]]`,
    'And now?',
  ]);
  expect(prompt.messages[0].text).not.toBe('Question 0');
  const facts = factsIn(prompt);
  expect(facts.olderOrders).toBeGreaterThan(0);
  expect(facts.orders).toEqual(orders.slice(0, -facts.olderOrders));
});

test('Japanese is estimated at more than a token a character', () => {
  expect(estimateTokens('鬼滅の刃の在庫はありますか')).toBeGreaterThan(13);
});
