import type { Reply, ToolCallPiece } from './prompt.ts';

export const MAX_TOOL_CALLS = 32;
export const MAX_INPUT_CHARS = 32_000;

/** Joins the pieces of a streamed reply's tool calls. Calls past `MAX_TOOL_CALLS` are dropped. */
export class StreamedToolCalls {
  /** `json` is undefined once it has grown past `MAX_INPUT_CHARS`. */
  private readonly calls = new Map<number, { name: string; json: string | undefined }>();

  add({ index, name = '', json = '' }: ToolCallPiece): void {
    if (!this.calls.has(index) && this.calls.size >= MAX_TOOL_CALLS) return;
    const call = this.calls.get(index) ?? { name, json: '' };
    call.name ||= name;
    if (call.json !== undefined)
      call.json = call.json.length + json.length > MAX_INPUT_CHARS ? undefined : call.json + json;
    this.calls.set(index, call);
  }

  list(): Reply['toolCalls'] {
    return [...this.calls.values()].map(({ name, json }) => ({ name, input: parseInput(json) }));
  }
}

function parseInput(json: string | undefined): unknown {
  if (json === undefined) return undefined;
  try {
    return JSON.parse(json.trim() || '{}');
  } catch {
    return undefined;
  }
}
