import * as z from 'zod';
import { describeIssues } from '../../validation/describe-issues.ts';
import { effectSchema, ToolError, type ToolContext } from './tool.ts';
import { TOOLS } from './tools.ts';

/** Of a result as a model reads it, in characters. */
const MAX_RESULT = 7000;

export const toolResultSchema = effectSchema.extend({
  /** JSON, or for a problem a sentence. */
  text: z.string(),
  problem: z.enum(['invalid', 'failed']).optional(),
  /** Before it was shortened. */
  bytes: z.int().default(0),
});
export type ToolResult = z.infer<typeof toolResultSchema>;

export function problemWith(problem: ToolResult['problem'], text: string): ToolResult {
  return { problem, text: text.slice(0, MAX_RESULT).toWellFormed(), bytes: 0 };
}

/** Never rejects: whatever goes wrong is a result that the caller can read. */
export async function callTool(
  { name, input }: { name: string; input: unknown },
  context: ToolContext,
  maxLength = MAX_RESULT,
): Promise<ToolResult> {
  const tool = TOOLS.find((one) => one.name === name);
  if (!tool)
    return problemWith('invalid', `There is no such tool. The tools are ${TOOLS.map((one) => one.name).join(', ')}.`);
  const parsed = tool.input.safeParse(input, { reportInput: true });
  if (parsed.error) return problemWith('invalid', `Bad arguments: ${describeIssues(parsed.error)}`);
  if (tool.needsCustomer && !context.isSignedIn) return problemWith('failed', 'The shopper must sign in first.');
  try {
    const { data, ...effect } = await tool.run(parsed.data, context);
    return { ...effect, text: shortenedJson(data, maxLength), bytes: Buffer.byteLength(JSON.stringify(data)) };
  } catch (thrown) {
    return problemWith('failed', thrown instanceof ToolError ? thrown.message : 'The tool failed.');
  }
}

/** Shortens every text alike, and then every list, so that it stays JSON and one long field crowds out no other. */
export function shortenedJson(data: object, longest: number): string {
  const LEAST_TEXT = 64;
  let json = JSON.stringify(data);
  for (let [text, list] = [longest, 50]; json.length > longest && list > 0;) {
    const limits = { text, list };
    json = JSON.stringify(data, (_key, value: unknown) => {
      if (typeof value !== 'string') return Array.isArray(value) ? (value as unknown[]).slice(0, limits.list) : value;
      return value.length > limits.text ? `${value.slice(0, limits.text).toWellFormed()}…` : value;
    });
    if (text > LEAST_TEXT) text = Math.max(LEAST_TEXT, Math.floor(text * 0.7));
    else list = Math.floor(list * 0.7);
  }
  return json.length > longest ? '{"tooLarge":true}' : json;
}
