import { EventStreamCodec } from '@smithy/eventstream-codec';
import * as z from 'zod';
import { encodeEvent } from './converse-reply.ts';

const LENGTH_BYTES = 4;
const textDeltaSchema = z.object({ contentBlockIndex: z.int().default(0), delta: z.object({ text: z.string() }) });

const codec = new EventStreamCodec(
  (bytes) => Buffer.from(bytes).toString(),
  (text) => Buffer.from(text),
);

/** A ConverseStream reply with its text changed. A changed block comes in one delta, since a date may span several. */
export function rewordStream(stream: Buffer, reword: (text: string) => string): Buffer {
  const events = eventsOf(stream).map((bytes) => ({
    bytes,
    piece: textDeltaSchema.safeParse(JSON.parse(Buffer.from(codec.decode(bytes).body).toString())).data,
  }));
  for (const contentBlockIndex of new Set(events.flatMap(({ piece }) => piece?.contentBlockIndex ?? []))) {
    const block = events.filter(({ piece }) => piece?.contentBlockIndex === contentBlockIndex);
    const before = block.map(({ piece }) => piece?.delta.text).join('');
    const text = reword(before);
    if (text === before) continue;
    const whole = encodeEvent('event', 'contentBlockDelta', { contentBlockIndex, delta: { text } });
    for (const event of block) event.bytes = Buffer.from(event === block[0] ? whole : []);
  }
  return Buffer.concat(events.map(({ bytes }) => bytes));
}

/** Without a last event that was cut off. */
function eventsOf(stream: Buffer): Buffer[] {
  const events: Buffer[] = [];
  for (let at = 0; at + LENGTH_BYTES <= stream.length;) {
    const length = stream.readUInt32BE(at);
    if (length === 0 || at + length > stream.length) break;
    events.push(stream.subarray(at, at + length));
    at += length;
  }
  return events;
}
