import { setTimeout as sleep } from 'node:timers/promises';
import type { Facts } from '../../services/assistant/gather/facts.ts';
import type { Model } from './converse-reply.ts';
import type { ConverseRequest } from './converse-request.ts';
import { simulatedAnswer } from './simulated-answer.ts';
import { simulatedTask } from './simulated-task.ts';

export interface Pace {
  firstTokenMs: number;
  tokenMs: number;
}

/** Slow enough to watch and to stop. It says nothing about a real model's speed. */
const WATCHABLE: Pace = { firstTokenMs: 250, tokenMs: 8 };

/** About four Latin letters, or one Japanese character. */
export function simulatedTokens(text: string): string[] {
  return text.match(/\s{0,8}[!-~]{1,4}|[^]/gu) ?? [];
}

export function simulatedModel({ firstTokenMs, tokenMs }: Pace = WATCHABLE): Model {
  return async function* (request, signal) {
    const { text: whole, calls } = replyTo(request);
    const toolUses = calls.map(([name, input], at) => ({ toolUseId: `use-${at}`, name, input }));
    const tokens = simulatedTokens(whole);
    const sent = tokens.slice(0, request.inferenceConfig.maxTokens);
    const startedAt = performance.now();
    for (const [at, text] of sent.entries()) {
      const wait = startedAt + firstTokenMs + at * tokenMs - performance.now();
      if (wait > 0) await sleep(wait, undefined, { signal });
      yield { text };
    }
    if (sent.length === 0 && firstTokenMs > 0) await sleep(firstTokenMs, undefined, { signal });
    for (const toolUse of toolUses) yield { toolUse };
    const blocks = [
      ...request.system,
      ...request.messages.flatMap(({ content }) => content),
      ...(request.toolConfig?.tools ?? []),
    ];
    const prompt = blocks.map((block) => ('text' in block ? block.text : JSON.stringify(block)));
    yield {
      stopReason: sent.length < tokens.length ? 'max_tokens' : toolUses.length > 0 ? 'tool_use' : 'end_turn',
      inputTokens: simulatedTokens(prompt.join(' ')).length,
      outputTokens: sent.length + toolUses.flatMap((toolUse) => simulatedTokens(JSON.stringify(toolUse))).length,
    };
  };
}

function replyTo(request: ConverseRequest): ReturnType<typeof simulatedAnswer> {
  const block = request.system.map(({ text = '' }) => /^<facts>(.*)<\/facts>$/s.exec(text)?.[1]).find(Boolean);
  const facts = JSON.parse(block ?? '{}') as Partial<Facts> & { task?: unknown };
  if (facts.series && facts.policies) return simulatedAnswer(facts as Facts, request);
  const text = simulatedTask(facts.task, request.messages.at(-1)?.content[0]?.text ?? '');
  return { text: text ?? 'This is the simulated model. It can only answer a MangaAssist prompt.', calls: [] };
}
