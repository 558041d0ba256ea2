import {
  ConverseCommand,
  type BedrockRuntimeClient,
  type ContentBlock,
  type ConverseCommandInput,
  type ToolInputSchema,
  type ToolUseBlock,
} from '@aws-sdk/client-bedrock-runtime';
import { SageMakerRuntimeClient } from '@aws-sdk/client-sagemaker-runtime';
import { clientOptions } from '../aws-clients/client-options.ts';
import { DeadlineError } from '../deadline/within.ts';
import type { Host } from '../hosts/host.ts';
import { connectBedrock } from './bedrock-client.ts';
import { conversePieces, usageOf } from './converse-stream.ts';
import { BrokenStreamError } from './model-failure.ts';
import { findChatModel } from './model-table.ts';
import type { Message, Prompt, Reply, StreamPiece } from './prompt.ts';
import { sageMakerPieces } from './sagemaker-chat.ts';
import { StreamedToolCalls } from './streamed-tool-calls.ts';
import { cacheableTokens } from './tokens.ts';

export interface ModelRequest {
  model: { id: string; maxTokens: number };
  /** Bedrock on demand, if absent. */
  host?: Host;
  prompt: Prompt;
  deadlines: { wholeMs: number; firstTokenMs: number; silenceMs: number };
  signal?: AbortSignal;
  /** With it the reply is streamed. */
  onText?: (text: string) => void | Promise<void>;
}

/** The call's own deadlines come first. */
const LONGEST_CALL_MS = 120_000;

/** Makes each call once. Retries are the caller's, so that they are not multiplied by the SDK's. */
export class ChatModels {
  constructor(
    private readonly client: BedrockRuntimeClient = connectBedrock(1),
    private readonly sageMaker = new SageMakerRuntimeClient({ ...clientOptions(LONGEST_CALL_MS), maxAttempts: 1 }),
  ) {}

  /** Resolves once the model has finished. Rejects with the signal's reason if that stopped it. */
  async call(request: ModelRequest): Promise<Reply> {
    const late = new AbortController();
    const abortSignal = AbortSignal.any(request.signal ? [request.signal, late.signal] : [late.signal]);
    const deadline = (ms: number, what: string): NodeJS.Timeout =>
      setTimeout(() => late.abort(new DeadlineError(`${what} within ${ms} ms.`)), ms);
    const whole = deadline(request.deadlines.wholeMs, 'No whole answer');
    try {
      const isStreamed = request.onText !== undefined || request.host?.kind === 'sagemaker';
      return await (isStreamed ? this.stream(request, abortSignal, deadline) : this.converse(request, abortSignal));
    } catch (error) {
      abortSignal.throwIfAborted();
      throw error;
    } finally {
      clearTimeout(whole);
      // Hangs up on a stream that was left early.
      late.abort();
    }
  }

  private async converse(request: ModelRequest, abortSignal: AbortSignal): Promise<Reply> {
    const { output, stopReason, usage } = await this.client.send(new ConverseCommand(inputOf(request)), {
      abortSignal,
    });
    if (!stopReason) throw new BrokenStreamError('The reply has no stopReason.');
    const content = output?.message?.content ?? [];
    return {
      text: content.map((block) => block.text ?? '').join(''),
      toolCalls: content.flatMap(({ toolUse }) => (toolUse ? { name: toolUse.name ?? '', input: toolUse.input } : [])),
      stopReason,
      usage: usageOf(usage),
    };
  }

  private async stream(
    request: ModelRequest,
    abortSignal: AbortSignal,
    deadline: (ms: number, what: string) => NodeJS.Timeout,
  ): Promise<Reply> {
    const reply: Partial<Reply> & { text: string } = { text: '' };
    const toolCalls = new StreamedToolCalls();
    let hasStarted = false;
    let quiet = deadline(request.deadlines.firstTokenMs, 'No first token');
    try {
      for await (const { text, toolCall, isReasoning, stopReason, usage } of this.piecesOf(request, abortSignal)) {
        if (text || toolCall || isReasoning) {
          abortSignal.throwIfAborted();
          if (hasStarted) quiet.refresh();
          else {
            clearTimeout(quiet);
            quiet = deadline(request.deadlines.silenceMs, 'No next token');
          }
          hasStarted = true;
        }
        if (toolCall) toolCalls.add(toolCall);
        if (text) {
          reply.text += text;
          await request.onText?.(text);
        }
        reply.stopReason ??= stopReason;
        reply.usage = usage ?? reply.usage;
      }
    } finally {
      clearTimeout(quiet);
    }
    // The loop ends without an error when the connection is cut or the call is aborted.
    if (!reply.stopReason) throw new BrokenStreamError('The stream ended without messageStop.');
    return { ...reply, stopReason: reply.stopReason, toolCalls: toolCalls.list() };
  }

  private piecesOf(request: ModelRequest, abortSignal: AbortSignal): AsyncGenerator<StreamPiece> {
    const { host, prompt, model } = request;
    return host?.kind === 'sagemaker'
      ? sageMakerPieces(this.sageMaker, { ...host, ...model, prompt }, abortSignal)
      : conversePieces(this.client, inputOf(request), abortSignal);
  }
}

function inputOf({ model, host, prompt }: ModelRequest): ConverseCommandInput {
  const thinkingOff = findChatModel(model.id)?.thinkingOff;
  return {
    modelId: host?.kind === 'provisioned' ? host.arn : model.id,
    // The tools and the instructions come first, and are the same in every call. The cache is for on-demand calls only.
    system: prompt.system.flatMap((text, at) =>
      at === 0 && !host && cacheableTokens(model.id, prompt) > 0
        ? [{ text }, { cachePoint: { type: 'default' as const } }]
        : [{ text }],
    ),
    messages: prompt.messages.map((message) => ({ role: message.role, content: contentOf(message) })),
    // No temperature and no forced tool: the 5.5 models refuse them.
    inferenceConfig: { maxTokens: model.maxTokens },
    toolConfig: prompt.tools && {
      tools: prompt.tools.map(({ name, description, input }) => ({
        toolSpec: { name, description, inputSchema: { json: input } as ToolInputSchema },
      })),
    },
    additionalModelRequestFields: thinkingOff && { thinking: { type: thinkingOff } },
  };
}

function contentOf({ text, calls = [], results = [] }: Message): ContentBlock[] {
  return [
    // Claude refuses a message that has text before its tool results.
    ...results.map(({ id, text: result, isError }): ContentBlock => ({
      toolResult: { toolUseId: id, content: [{ text: result }], status: isError ? 'error' : 'success' },
    })),
    ...(text ? [{ text }] : []),
    // Converse requires an input, and a call that was cut off has none.
    ...calls.map(({ id, name, input = {} }) => ({ toolUse: { toolUseId: id, name, input } as ToolUseBlock })),
  ];
}
