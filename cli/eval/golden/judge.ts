import type { LocalStack } from '../../../local/start-stack.ts';
import { askJudge } from '../ask-judge.ts';
import type { GoldenTurn } from './conversations.ts';

const GRADE_TOKENS = 8;

/** A model's grade of one answer, from 1 to 5. Undefined if it gave none. */
export async function judge(stack: LocalStack, turn: GoldenTurn, answer: string): Promise<number | undefined> {
  const reply = await askJudge(stack, {
    instructions: stack.release.prompts.judge,
    subject: { question: turn.text, reference: turn.reference, answer },
    maxTokens: GRADE_TOKENS,
  }).catch(() => '');
  return Number(/^\s*([1-5])\b/.exec(reply)?.[1]) || undefined;
}
