import * as z from 'zod';
import { encodeEvent, type Model, type Piece } from '../bedrock/converse-reply.ts';
import type { ConverseRequest } from '../bedrock/converse-request.ts';
import { arn } from '../templates/physical.ts';
import { awsError, inputOf, unknownOperation, type AwsService } from './aws-request.ts';

const toolCallSchema = z.object({ id: z.string(), function: z.object({ name: z.string(), arguments: z.string() }) });
const messageSchema = z.discriminatedUnion('role', [
  z.object({ role: z.literal('user'), content: z.string() }),
  z.object({ role: z.literal('assistant'), content: z.string(), tool_calls: z.array(toolCallSchema).default([]) }),
  z.object({ role: z.literal('tool'), content: z.string(), tool_call_id: z.string() }),
]);
const toolSchema = z.object({
  type: z.literal('function'),
  function: z.object({
    name: z.string(),
    description: z.string(),
    parameters: z.looseObject({ type: z.literal('object') }),
  }),
});
const requestSchema = z.object({
  messages: z.tuple([z.object({ role: z.literal('system'), content: z.string() })], messageSchema),
  tools: z.array(toolSchema).optional(),
  max_tokens: z.int(),
  stream: z.literal(true),
});

const FINISH_REASONS: Record<string, string> = { max_tokens: 'length', tool_use: 'tool_calls' };
/** Odd, so that parts end inside lines and inside characters, as SageMaker's may. */
const PART_BYTES = 61;

/** InvokeEndpointWithResponseStream, in front of a model that speaks chat completions. The reply is sent in one go. */
export function sageMakerApi(model: Model): AwsService {
  return async (request) => {
    const [, name] = /^\/endpoints\/([\w-]+)\/invocations-response-stream$/.exec(request.url.pathname) ?? [];
    if (!name) return unknownOperation(request);
    request.needs('sagemaker:InvokeEndpoint', arn('sagemaker', `endpoint/${name}`));
    const input = requestSchema.safeParse(inputOf(request)).data;
    if (!input) return awsError(424, 'ModelError', 'The request is no streamed chat completion.');
    let lines = '';
    for await (const chunk of chunksOf(model(asConverse(input), request.signal)))
      lines += `data: ${JSON.stringify(chunk)}\n\n`;
    const bytes = Buffer.from(`${lines}data: [DONE]\n\n`);
    const parts = Array.from({ length: Math.ceil(bytes.length / PART_BYTES) }, (_part, at) =>
      encodeEvent('event', 'PayloadPart', bytes.subarray(at * PART_BYTES, (at + 1) * PART_BYTES)),
    );
    return {
      status: 200,
      headers: { 'content-type': 'application/vnd.amazon.eventstream' },
      body: Buffer.concat(parts),
    };
  };
}

function asConverse({
  messages: [system, ...chat],
  tools,
  max_tokens,
}: z.infer<typeof requestSchema>): ConverseRequest {
  const messages: ConverseRequest['messages'] = [];
  for (const message of chat) {
    // Converse has tool results, and the text after them, in one user message.
    const role = message.role === 'assistant' ? 'assistant' : 'user';
    const last = messages.at(-1);
    if (last?.role === role) last.content.push(...blocksOf(message));
    else messages.push({ role, content: blocksOf(message) });
  }
  return {
    system: system.content.split(/\n\n(?=<facts>)/).map((text) => ({ text })),
    messages,
    inferenceConfig: { maxTokens: max_tokens },
    toolConfig: tools && {
      tools: tools.map(({ function: { name, description, parameters } }) => ({
        toolSpec: { name, description, inputSchema: { json: parameters } },
      })),
    },
  };
}

function blocksOf(message: z.infer<typeof messageSchema>): ConverseRequest['messages'][number]['content'] {
  const text = message.content;
  if (message.role === 'tool') return [{ toolResult: { toolUseId: message.tool_call_id, content: [{ text }] } }];
  if (message.role === 'user') return [{ text }];
  const calls = message.tool_calls.map(({ id, function: call }) => ({
    toolUse: { toolUseId: id, name: call.name, input: JSON.parse(call.arguments) as unknown },
  }));
  return text ? [{ text }, ...calls] : calls;
}

async function* chunksOf(pieces: AsyncIterable<Piece>): AsyncGenerator<object> {
  const chunk = (delta: object): object => ({ choices: [{ delta }] });
  let index = 0;
  for await (const piece of pieces) {
    if ('text' in piece) yield chunk({ content: piece.text });
    else if ('toolUse' in piece) {
      // As in vLLM, the name comes first and the arguments follow.
      const { toolUseId: id, name, input } = piece.toolUse;
      yield chunk({ tool_calls: [{ index, id, type: 'function', function: { name } }] });
      yield chunk({ tool_calls: [{ index, function: { arguments: JSON.stringify(input) } }] });
      index++;
    } else {
      yield {
        choices: [{ finish_reason: FINISH_REASONS[piece.stopReason] ?? 'stop' }],
        usage: { prompt_tokens: piece.inputTokens, completion_tokens: piece.outputTokens },
      };
    }
  }
}
