import {
  InvokeEndpointWithResponseStreamCommand,
  type SageMakerRuntimeClient,
} from '@aws-sdk/client-sagemaker-runtime';
import * as z from 'zod';
import { BrokenStreamError } from './model-failure.ts';
import type { Message, Prompt, StreamPiece } from './prompt.ts';

const toolCallSchema = z.object({
  index: z.int(),
  function: z.object({ name: z.string().nullish(), arguments: z.string().nullish() }).nullish(),
});
const deltaSchema = z.object({
  content: z.string().nullish(),
  tool_calls: z.array(toolCallSchema).nullish(),
  // vLLM has used both names.
  reasoning: z.string().nullish(),
  reasoning_content: z.string().nullish(),
});
const chunkSchema = z.object({
  choices: z.array(z.object({ delta: deltaSchema.optional(), finish_reason: z.string().nullish() })),
  usage: z.object({ prompt_tokens: z.int(), completion_tokens: z.int() }).nullish(),
});

const LONGEST_LINE = 100_000;
const STOP_REASONS: Record<string, string> = {
  stop: 'end_turn',
  eos_token: 'end_turn',
  stop_sequence: 'end_turn',
  tool_calls: 'tool_use',
  length: 'max_tokens',
  content_filter: 'content_filtered',
};

/** One call to an endpoint that speaks the chat completions API, as AWS's LMI containers and vLLM do. */
export async function* sageMakerPieces(
  client: SageMakerRuntimeClient,
  { endpoint, prompt, maxTokens }: { endpoint: string; prompt: Prompt; maxTokens: number },
  abortSignal: AbortSignal,
): AsyncGenerator<StreamPiece> {
  const request = {
    messages: [{ role: 'system', content: prompt.system.join('\n\n') }, ...prompt.messages.flatMap(chatMessagesOf)],
    tools: prompt.tools?.map(({ name, description, input }) => ({
      type: 'function',
      function: { name, description, parameters: input },
    })),
    tool_choice: prompt.tools && 'auto',
    max_tokens: maxTokens,
    stream: true,
    stream_options: { include_usage: true },
  };
  const command = new InvokeEndpointWithResponseStreamCommand({
    EndpointName: endpoint,
    ContentType: 'application/json',
    Body: JSON.stringify(request),
  });
  const { Body = [] } = await client.send(command, { abortSignal });
  const lines = new Lines();
  for await (const { PayloadPart } of Body) yield* lines.push(PayloadPart?.Bytes).flatMap(piecesOf);
  yield* piecesOf(lines.rest);
}

/** Each tool result is a message of its own, straight after the calls. */
function chatMessagesOf({ role, text, calls = [], results = [] }: Message): object[] {
  const toolCalls = calls.map(({ id, name, input = {} }) => ({
    id,
    type: 'function',
    function: { name, arguments: JSON.stringify(input) },
  }));
  const toolMessages = results.map((result) => ({ role: 'tool', tool_call_id: result.id, content: result.text }));
  if (results.length > 0 && !text) return toolMessages;
  return [...toolMessages, { role, content: text, tool_calls: calls.length > 0 ? toolCalls : undefined }];
}

/** SageMaker cuts a stream anywhere, even inside a character. */
export class Lines {
  rest = '';
  private readonly decoder = new TextDecoder();

  push(bytes: Uint8Array | undefined): string[] {
    const lines = (this.rest + this.decoder.decode(bytes, { stream: true })).split('\n');
    this.rest = lines.pop() ?? '';
    if (this.rest.length > LONGEST_LINE) throw new BrokenStreamError('The endpoint sent a line with no end.');
    return lines;
  }
}

/** A line is JSON, with or without the `data:` of server-sent events. */
function piecesOf(line: string): StreamPiece[] {
  const json = line.replace(/^data:/, '').trim();
  if (json === '' || json === '[DONE]' || line.startsWith(':')) return [];
  let chunk: z.infer<typeof chunkSchema>;
  try {
    chunk = chunkSchema.parse(JSON.parse(json));
  } catch {
    // The line may quote the shopper, so it is not in the error.
    throw new BrokenStreamError('The endpoint sent a line that is no chat completion chunk.');
  }
  const { delta, finish_reason: finish } = chunk.choices[0] ?? {};
  return [
    ...(delta?.tool_calls ?? []).map(({ index, function: call }) => ({
      toolCall: { index, name: call?.name ?? undefined, json: call?.arguments ?? undefined },
    })),
    {
      text: delta?.content ?? undefined,
      isReasoning: Boolean(delta?.reasoning ?? delta?.reasoning_content),
      stopReason: finish ? (STOP_REASONS[finish] ?? finish) : undefined,
      usage: chunk.usage
        ? { inputTokens: chunk.usage.prompt_tokens, outputTokens: chunk.usage.completion_tokens }
        : undefined,
    },
  ];
}
