export interface Tool {
  name: string;
  description: string;
  /** A JSON Schema of an object. */
  input: object;
}

export interface ToolCall {
  id: string;
  name: string;
  input: unknown;
}

export interface Message {
  role: 'user' | 'assistant';
  /** It may be empty beside calls or results. */
  text: string;
  calls?: ToolCall[];
  results?: { id: string; text: string; isError: boolean }[];
}

export interface Prompt {
  system: string[];
  /** Starts and ends with the user, and alternates. */
  messages: Message[];
  tools?: Tool[];
}

export interface Usage {
  /** With those below. */
  inputTokens: number;
  outputTokens: number;
  cacheReadTokens?: number;
  cacheWriteTokens?: number;
}

export interface ToolCallPiece {
  /** The same in every piece of one call. */
  index: number;
  name?: string;
  /** The next part of the input's JSON. */
  json?: string;
}

export interface StreamPiece {
  text?: string;
  toolCall?: ToolCallPiece;
  /** The model is reasoning. What it thinks is not kept. */
  isReasoning?: boolean;
  stopReason?: string;
  usage?: Usage;
}

export interface Reply {
  text: string;
  /** `input` is undefined where it was too long or no JSON, as when `max_tokens` cut it off. */
  toolCalls: Omit<ToolCall, 'id'>[];
  stopReason: string;
  usage?: Usage;
}

/** Data for a model. No `<` is left in the JSON, so no text in it can close the tag. */
export function factsBlock(facts: object): string {
  return `<facts>${JSON.stringify(facts).replaceAll('<', '\\u003c')}</facts>`;
}
