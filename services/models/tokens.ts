import { findChatModel } from './model-table.ts';
import type { Prompt } from './prompt.ts';

const PER_MESSAGE = 8;
/** Claude adds its own instructions when it is given tools. */
const FOR_TOOL_USE = 600;

/**
 * On the high side, since no tokenizer is published: a third of a token for a Latin letter or a space, a whole one for
 * any other ASCII, and half a token for each byte beyond, which is 1.5 for kana and kanji.
 */
export function estimateTokens(text: string): number {
  const letters = text.length - text.replace(/[A-Za-z ]+/g, '').length;
  const ascii = text.length - text.replace(/\p{ASCII}+/gu, '').length;
  return Math.ceil(letters / 3 + (ascii - letters) + (Buffer.byteLength(text) - ascii) / 2);
}

export function tokensOfMessage(text: string): number {
  return PER_MESSAGE + estimateTokens(text);
}

export function tokensOfPrompt({ system, messages, tools }: Prompt): number {
  const blocks = messages.flatMap(({ text, calls = [], results = [] }) => [
    text,
    ...calls.map((call) => JSON.stringify(call)),
    ...results.map((result) => result.text),
  ]);
  const texts = [...system, ...blocks];
  return texts.reduce((total, text) => total + tokensOfMessage(text), tokensOfTools(tools));
}

function tokensOfTools(tools: Prompt['tools']): number {
  return tools ? FOR_TOOL_USE + estimateTokens(JSON.stringify(tools)) : 0;
}

/** Leaves out the middle, since a long text says what it wants at its start or its end. */
export function clipped(text: string, mostTokens: number): string {
  let kept = text;
  for (let length = text.length; estimateTokens(kept) > mostTokens && length > 0;) {
    length = Math.floor(length * Math.min(0.95, mostTokens / estimateTokens(kept)));
    kept = `${text.slice(0, length / 2)}…${text.slice(text.length - length / 2)}`.toWellFormed();
  }
  return kept;
}

/**
 * The tokens before the cache point, which are the tools and the instructions, if Bedrock's prompt cache may take them,
 * and otherwise 0. Marking too few is harmless.
 */
export function cacheableTokens(modelId: string, { system: [instructions = ''], tools }: Prompt): number {
  const tokens = tokensOfTools(tools) + estimateTokens(instructions);
  return tokens >= (findChatModel(modelId)?.leastCachedTokens ?? Infinity) ? tokens : 0;
}
