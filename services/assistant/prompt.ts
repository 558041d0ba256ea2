import type { Exchange } from '../chats/memory.ts';
import { factsBlock, type Prompt } from '../models/prompt.ts';
import { clipped, estimateTokens, tokensOfMessage, tokensOfPrompt } from '../models/tokens.ts';
import type { Release } from '../release/release.ts';
import { instructionsOf } from './instructions.ts';
import type { Facts } from './gather/facts.ts';
import { withMarks } from './reply/reply-filter.ts';
import { shortenedJson } from './tools/call-tool.ts';
import { TOOL_SPECS } from './tools/tools.ts';

/** The most that each section may take of `budgets.promptTokens`. The latest exchanges get all that the others leave. */
export const SHARES = { message: 0.25, facts: 0.65, summary: 0.08 };
const MIN_KEPT = { suggestions: 3, policies: 3, series: 1, orders: 2 };

interface PromptParts {
  instructions: string;
  facts: Facts;
  /** Oldest first. */
  history: Exchange[];
  text: string;
}

/** A valid conversation, whatever the chat has held. The instructions and the tools never vary, and are outside the budget. */
export function buildPrompt({ instructions, facts, history, text }: PromptParts, budget: number): Prompt {
  const block = fitted(facts, budget * SHARES.facts);
  const message = clipped(text, budget * SHARES.message);
  const messages: Prompt['messages'] = [{ role: 'user', text: message }];
  let room = budget - tokensOfMessage(block) - tokensOfMessage(message);
  for (const exchange of history.toReversed()) {
    room -= tokensOfExchange(exchange);
    if (room < 0) break;
    messages.unshift({ role: 'user', text: exchange.text }, { role: 'assistant', text: answerOf(exchange) });
  }
  return { system: [instructions, block], messages, tools: TOOL_SPECS };
}

/** Of the instructions and the tools. */
export function fixedTokens(release: Release): number {
  return tokensOfPrompt({ system: [instructionsOf(release)], messages: [], tools: TOOL_SPECS });
}

export function tokensOfExchange(exchange: Exchange): number {
  return tokensOfMessage(exchange.text) + tokensOfMessage(answerOf(exchange));
}

function answerOf({ answer, productIds, sourceIds }: Exchange): string {
  return withMarks({ text: answer, productIds, sourceIds });
}

/** Drops the least likely entries of the longest list, which a tool can still fetch, and then shortens every text alike. */
function fitted(facts: Facts, maxTokens: number): string {
  const kept = { ...facts };
  const sizeOf = (value: object = []): number => estimateTokens(factsBlock(value));
  while (sizeOf(kept) > maxTokens) {
    const [list] = (Object.keys(MIN_KEPT) as (keyof typeof MIN_KEPT)[])
      .filter((name) => (kept[name]?.length ?? 0) > MIN_KEPT[name])
      .sort((a, b) => sizeOf(kept[b]) - sizeOf(kept[a]));
    if (!list) break;
    Object.assign(kept, { [list]: kept[list]?.slice(0, -1) });
    if (list === 'orders') kept.olderOrders = (kept.olderOrders ?? 0) + 1;
  }
  let block = factsBlock(kept);
  for (let length = block.length; estimateTokens(block) > maxTokens && length > 0;) {
    length = Math.floor(length * Math.min(0.9, maxTokens / estimateTokens(block)));
    block = factsBlock(JSON.parse(shortenedJson(kept, length)) as object);
  }
  return block;
}
