import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { streamedReply } from '../../local/bedrock/converse-reply.ts';
import { Tape } from '../../local/bedrock/tape.ts';
import { moveDates } from '../../local/bedrock/written-dates.ts';
import { EventReader } from '../../services/models/converse-stream.ts';
import { scratchFile, scratchFolder } from '../support/scratch.ts';
import { says } from '../support/scripted-model.ts';

const STREAM = '/model/m/converse-stream';
const WHOLE = '/model/m/converse';
const body = (text, toolUseId = 'a') => Buffer.from(JSON.stringify({ text, toolUseId }));

async function replayOf(record) {
  const tape = Tape.blank({ isRealModel: true, hasEmbeddings: false });
  await record(tape);
  const file = join(scratchFolder(), 'tape.json');
  tape.save(file, 'a model');
  return Tape.load(file);
}

test("on a later day a request is still found, and the reply's dates move as the request's did", async () => {
  const tape = await replayOf(async (blank) => {
    const take = blank.record(STREAM, body('Today is Thursday 2026-12-24. Due 2026-12-26. Out since 2020-05-01.'));
    for await (const event of streamedReply(says('Due on Decem', 'ber 2', '6, out since May 1.')())) take(event);
    blank.record(WHOLE, body('You said:\n26 December 2026. Due 2026-12-26.'))(Buffer.from('{"text":"12月26日"}'));
  });
  const reply = tape.play(STREAM, body('Today is Monday 2027-02-01. Due 2027-02-03. Out since 2020-05-01.', 'b'));
  const pieces = [...new EventReader().push(reply)];
  expect(pieces.map(({ text }) => text).join('')).toBe('Due on February 3, out since May 1.');
  expect(pieces).toContainEqual({ stopReason: 'end_turn' });
  expect(String(tape.play(WHOLE, body('You said:\n3 February 2027. Due 2027-02-03.')))).toBe('{"text":"2月3日"}');
  expect([tape.misses, tape.play(STREAM, body('Another question')), tape.misses]).toEqual([0, undefined, 1]);
});

test.each([
  ['2026-12-26', '2027-01-02'],
  ['2026年12月26日に', '2027年1月2日に'],
  ['Dec. 26th, 2026', 'Jan. 2nd, 2027'],
  ['the 26th of December', 'the 2nd of January'],
  ['12/26 or 2026/12/26', '1/2 or 2027/1/2'],
  ['2027-01-02, then January 2', '2027-01-09, then January 9'],
  ['December 26, 2019, open 24/7', 'December 26, 2019, open 24/7'],
])('%s becomes %s a week later', (text, moved) => {
  const moves = new Map(Object.entries({ '2026-12-26': '2027-01-02', '2027-01-02': '2027-01-09' }));
  expect(moveDates(text, moves)).toBe(moved);
});

test('the replies to one request come back in their order', async () => {
  const tape = await replayOf((blank) => {
    for (const reply of ['first', 'second']) blank.record(WHOLE, body('Hi'))(Buffer.from(reply));
  });
  expect([1, 2, 3].map(() => String(tape.play(WHOLE, body('Hi'))))).toEqual(['first', 'second', 'second']);
});

test('a tape of format 1 is played by its own keys', () => {
  const key = createHash('sha256').update(WHOLE).update(body('Due , ordered 2026-01-01')).digest('base64url');
  const stored = { format: 1, model: 'Amazon Bedrock', replies: { [key]: btoa('reply') } };
  const tape = Tape.load(scratchFile('tape.json', JSON.stringify(stored)));
  expect(String(tape.play(WHOLE, body('Due 3 March 2027, ordered 2026-01-01')))).toBe('reply');
  expect(tape).toMatchObject({ isRealModel: true, hasEmbeddings: true });
});
