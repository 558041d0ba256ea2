import { expect, test } from 'vitest';
import { fuzzMessages } from '../../bench/fuzz-messages.ts';
import { readReply, wholeSentences } from '../../services/assistant/reply/reply-filter.ts';
import { triesToOverride } from '../../services/guardrails/injection.ts';
import { readDate } from '../../services/importing/read-date.ts';
import { readList, readStock, readYen, ValueError } from '../../services/importing/read-values.ts';
import { TITLE_MARK } from '../../services/intent/features.ts';
import { intentByRule } from '../../services/intent/rules.ts';
import { characterCount, LIMITS } from '../../services/protocol/limits.ts';
import { isbnsIn } from '../../services/store/isbn.ts';
import { readTitle } from '../../services/store/read-title.ts';

// At this length a pattern that is not linear takes many minutes, and the test times out.
const LONG = 1_000_000;

test("a long run in a store's file is read in linear time", () => {
  const spaced = `1${' '.repeat(LONG)}x`;
  for (const read of [readYen, readStock, readDate]) expect(() => read(spaced)).toThrow(ValueError);
  expect(readList(`[${' '.repeat(LONG)}x`)).toHaveLength(1);
  expect(readList(`['${'\\'.repeat(100)}"]`)).toEqual([`${'\\'.repeat(50)}"`]);
});

test('a long run in a message is read in linear time', () => {
  expect(triesToOverride('#'.repeat(LONG))).toBe(false);
  expect(triesToOverride('### system')).toBe(true);
  expect(intentByRule(TITLE_MARK.repeat(LONG))).toBeUndefined();
  expect(intentByRule(`${TITLE_MARK}, ${TITLE_MARK} vs ${TITLE_MARK}`)).toBe('comparison');
});

test.each(['1', '1 ', '1-', '一', '(', '[', '*', '<', ' ', '巻', '_a', '. '])(
  'a long run of %j in a title, a message or a reply is read in linear time',
  (unit) => {
    const text = `x${unit.repeat(LONG / 5 / unit.length)}x`;
    expect(readTitle(text).lastVolume).toBeUndefined();
    expect(isbnsIn(text).length).toBeLessThan(2);
    expect(readReply(text).productIds).toEqual([]);
    expect(text.startsWith(wholeSentences(text))).toBe(true);
  },
);

test("the benchmark's fuzz messages follow their seed, and fit the protocol", () => {
  const messages = fuzzMessages(300, 1);
  expect(fuzzMessages(300, 1)).toEqual(messages);
  expect(fuzzMessages(300, 2)).not.toEqual(messages);
  const lengths = messages.map(characterCount);
  expect(Math.max(...lengths)).toBe(LIMITS.textCharacters);
  expect(lengths.filter((length) => length === LIMITS.textCharacters).length).toBeGreaterThan(200);
  expect(messages.filter((text) => !text.isWellFormed())).toEqual([]);
});
