import { Readable } from 'node:stream';
import {
  ConverseStreamCommand,
  type BedrockRuntimeClient,
  type ConverseCommandInput,
  type TokenUsage,
} from '@aws-sdk/client-bedrock-runtime';
import { EventStreamCodec } from '@smithy/eventstream-codec';
import * as z from 'zod';
import { BrokenStreamError } from './model-failure.ts';
import type { StreamPiece, Usage } from './prompt.ts';

const LENGTH_BYTES = 4;
const MESSAGE_BYTES = { least: 16, most: 1_000_000 };

const tokens = z.int().min(0).optional();
const contentBlockIndex = z.int().default(0);
const startSchema = z.object({
  contentBlockIndex,
  start: z.object({ toolUse: z.object({ name: z.string() }).optional() }).optional(),
});
const deltaSchema = z.object({
  contentBlockIndex,
  delta: z.object({
    text: z.string().optional(),
    toolUse: z.object({ input: z.string().optional() }).optional(),
    reasoningContent: z.object({}).optional(),
  }),
});
const stopSchema = z.object({ stopReason: z.string().default('end_turn') });
const metadataSchema = z.object({
  usage: z
    .object({ inputTokens: tokens, outputTokens: tokens, cacheReadInputTokens: tokens, cacheWriteInputTokens: tokens })
    .optional(),
});

const decoder = new TextDecoder();
const codec = new EventStreamCodec(
  (bytes: Uint8Array) => decoder.decode(bytes),
  (text) => Buffer.from(text),
);

/** The SDK signs, sends and reads errors. The events are read here, since its own reader took half of a turn's CPU. */
export async function* conversePieces(
  client: BedrockRuntimeClient,
  input: ConverseCommandInput,
  abortSignal: AbortSignal,
): AsyncGenerator<StreamPiece> {
  const command = new ConverseStreamCommand(input);
  let body: AsyncIterable<Buffer> = Readable.from([]);
  command.middlewareStack.add(
    (next) => async (args) => {
      const result = await next(args);
      const response = result.response as { statusCode: number; body: AsyncIterable<Buffer> };
      if (response.statusCode === 200) [body, response.body] = [response.body, Readable.from([])];
      return result;
    },
    { step: 'deserialize', priority: 'low' },
  );
  await client.send(command, { abortSignal });
  const reader = new EventReader();
  for await (const bytes of body) yield* reader.push(bytes);
}

export class EventReader {
  private rest: Buffer = Buffer.alloc(0);

  /** Throws where the stream has an exception, after the pieces before it. */
  *push(bytes: Buffer): Generator<StreamPiece> {
    this.rest = this.rest.length > 0 ? Buffer.concat([this.rest, bytes]) : bytes;
    while (this.rest.length >= LENGTH_BYTES) {
      const length = this.rest.readUInt32BE();
      if (length < MESSAGE_BYTES.least || length > MESSAGE_BYTES.most)
        throw new BrokenStreamError('The stream is not an event stream.');
      if (this.rest.length < length) return;
      const { headers, body } = codec.decode(this.rest.subarray(0, length));
      this.rest = this.rest.subarray(length);
      const json = decoder.decode(body);
      if (headers[':message-type']?.value === 'event') yield pieceOf(headers[':event-type']?.value, JSON.parse(json));
      else throw exceptionOf((headers[':exception-type'] ?? headers[':error-code'])?.value, json);
    }
  }
}

function pieceOf(type: unknown, event: unknown): StreamPiece {
  if (type === 'contentBlockStart') {
    const { contentBlockIndex: index, start } = startSchema.parse(event);
    return start?.toolUse ? { toolCall: { index, name: start.toolUse.name } } : {};
  }
  if (type === 'contentBlockDelta') {
    const { contentBlockIndex: index, delta } = deltaSchema.parse(event);
    if (delta.toolUse) return { toolCall: { index, json: delta.toolUse.input } };
    return delta.reasoningContent ? { isReasoning: true } : { text: delta.text };
  }
  if (type === 'messageStop') return stopSchema.parse(event);
  return type === 'metadata' ? { usage: usageOf(metadataSchema.parse(event).usage) } : {};
}

function exceptionOf(type: unknown, json: string): Error {
  const name = typeof type === 'string' ? type.charAt(0).toUpperCase() + type.slice(1) : 'Error';
  return Object.assign(new Error(/"message" *: *"((?:\\.|[^"\\])*)"/i.exec(json)?.[1] ?? name), { name });
}

export function usageOf(usage: Partial<TokenUsage> | undefined): Usage | undefined {
  if (usage?.inputTokens === undefined || usage.outputTokens === undefined) return undefined;
  const { outputTokens, cacheReadInputTokens: cacheReadTokens, cacheWriteInputTokens: cacheWriteTokens } = usage;
  // Bedrock counts the cached ones apart.
  const inputTokens = usage.inputTokens + (cacheReadTokens ?? 0) + (cacheWriteTokens ?? 0);
  return { inputTokens, outputTokens, cacheReadTokens, cacheWriteTokens };
}
