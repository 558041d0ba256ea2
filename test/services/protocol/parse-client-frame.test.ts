import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonBytes } from '../../../services/protocol/limits.ts';
import { parseClientFrame } from '../../../services/protocol/parse-client-frame.ts';
import { ACTIONS, serverFrameSchema } from '../../../services/protocol/server-frames.ts';

const field = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('ok', 'thumb', 'up', 'x'.repeat(3000)));
const nearlyFrame = fc.record(
  {
    action: fc.constantFrom(...ACTIONS),
    sessionId: field,
    messageId: field,
    text: field,
    page: fc.oneof(field, fc.record({ cart: field, adult: field }, { requiredKeys: [] })),
    confirm: field,
    kind: field,
    value: field,
  },
  { requiredKeys: ['action'] },
);

test('any text is a frame, or a small error frame of the contract', () => {
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: 'binary' }), fc.json(), nearlyFrame.map(JSON.stringify)), (body) => {
      const parsed = parseClientFrame(body);
      if ('frame' in parsed) return void expect(ACTIONS).toContain(parsed.frame.action);
      expect(serverFrameSchema.parse(parsed.error).code).toMatch(/^(bad_request|too_long)$/);
      expect(jsonBytes(parsed.error)).toBeLessThan(1500);
    }),
  );
});

test('the limit counts characters, whatever their size', () => {
  fc.assert(
    fc.property(fc.constantFrom('a', 'あ', '𠮷', '😀'), fc.integer({ min: 1995, max: 2005 }), (character, count) => {
      const parsed = parseClientFrame(
        JSON.stringify({ action: 'chat', sessionId: 's', messageId: 'm', text: character.repeat(count) }),
      );
      expect(parsed.error).toEqual(
        count > 2000 ? expect.objectContaining({ code: 'too_long', messageId: 'm' }) : undefined,
      );
    }),
  );
});
