import { randomUUID } from 'node:crypto';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import * as z from 'zod';
import { InputError, messageOf } from '../../services/validation/input-error.ts';
import { LOOPBACK } from '../http.ts';
import { BedrockError } from './bedrock-error.ts';
import type { Model } from './converse-reply.ts';
import type { ConverseRequest } from './converse-request.ts';

type Message = ConverseRequest['messages'][number];

const DEFAULT_PORT = '11434';
const lineSchema = z.object({
  error: z.string().optional(),
  message: z
    .object({
      content: z.string().default(''),
      tool_calls: z.array(z.object({ function: z.object({ name: z.string(), arguments: z.unknown() }) })).default([]),
    })
    .optional(),
  done: z.boolean().default(false),
  done_reason: z.string().optional(),
  prompt_eval_count: z.int().default(0),
  eval_count: z.int().default(0),
});

/** Reads OLLAMA_HOST as Ollama does: without a scheme the port is 11434, and with one it is the scheme's own. */
export function ollamaUrl(host = ''): string {
  const given = host.trim().replace(/^(?=:|$)/, LOOPBACK);
  const hasScheme = given.includes('://');
  const address = hasScheme ? given : `http://${given}`;
  if (!URL.canParse(address)) throw new InputError(`OLLAMA_HOST is not an address: ${host}`);
  const url = new URL(address);
  if (!hasScheme && !/:\d+(?:\/|$)/.test(given)) url.port = DEFAULT_PORT;
  if (url.hostname === '0.0.0.0') url.hostname = LOOPBACK;
  return url.href.replace(/\/$/, '');
}

export function ollamaModel(url: string, model: string): Model {
  return async function* (request, signal) {
    const body = JSON.stringify(chatRequest(model, request));
    const response = await fetch(`${url}/api/chat`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
      signal,
    }).catch((error: unknown) => {
      throw new BedrockError('ServiceUnavailableException', `Ollama at ${url} did not answer: ${messageOf(error)}`);
    });
    if (!response.ok || !response.body)
      throw new BedrockError(
        'ServiceUnavailableException',
        `Ollama answered ${response.status}: ${await response.text()}`,
      );
    let usedTool = false;
    for await (const text of createInterface({ input: Readable.fromWeb(response.body as ReadableStream) })) {
      if (!text.trim()) continue;
      const line = lineSchema.parse(JSON.parse(text));
      if (line.error) throw new BedrockError('InternalServerException', `Ollama failed: ${line.error}`);
      if (line.message?.content) yield { text: line.message.content };
      for (const { function: call } of line.message?.tool_calls ?? []) {
        usedTool = true;
        yield { toolUse: { toolUseId: randomUUID(), name: call.name, input: call.arguments ?? {} } };
      }
      if (!line.done) continue;
      const stopReason = usedTool ? 'tool_use' : line.done_reason === 'length' ? 'max_tokens' : 'end_turn';
      yield { stopReason, inputTokens: line.prompt_eval_count, outputTokens: line.eval_count };
    }
  };
}

function chatRequest(model: string, { system, messages, inferenceConfig, toolConfig }: ConverseRequest): object {
  return {
    model,
    stream: true,
    think: false,
    options: { num_predict: inferenceConfig.maxTokens },
    messages: [
      { role: 'system', content: textOf(system) },
      ...messages.flatMap((message, at) => chatMessagesOf(message, messages[at - 1])),
    ],
    tools: toolConfig?.tools.map(({ toolSpec: { name, description, inputSchema } }) => ({
      type: 'function',
      function: { name, description, parameters: inputSchema.json },
    })),
  };
}

/** Ollama takes each tool result as a message of its own, which names the tool that the message before it called. */
function chatMessagesOf({ role, content }: Message, previous: Message | undefined): object[] {
  const results = content
    .flatMap(({ toolResult }) => toolResult ?? [])
    .map((result) => ({
      role: 'tool',
      tool_name: previous?.content.find(({ toolUse }) => toolUse?.toolUseId === result.toolUseId)?.toolUse?.name,
      content: textOf(result.content),
    }));
  const calls = content.flatMap(({ toolUse }) =>
    toolUse ? { function: { name: toolUse.name, arguments: toolUse.input } } : [],
  );
  const text = textOf(content);
  if (results.length > 0 && !text) return results;
  return [...results, { role, content: text, tool_calls: calls.length > 0 ? calls : undefined }];
}

function textOf(blocks: { text?: string }[]): string {
  return blocks.flatMap(({ text }) => text ?? []).join('\n\n');
}
