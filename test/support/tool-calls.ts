import { lookUpRulesSchema } from '../../services/release/release.ts';
import { END, says } from './scripted-model.ts';

/** Of the tools that the model called in the round before this call. */
export const toolResultsIn = ({ request }) =>
  request.messages.at(-1).content.flatMap(({ toolResult }) => toolResult?.content[0].text ?? []);

export const factsIn = ({ request }) =>
  JSON.parse(/^<facts>(.*)<\/facts>$/s.exec(request.system.findLast(({ text }) => text).text)[1]);

/** A script that calls these tools, given as `[name, input]`, and says `reply` if it is shown their results. */
export const callsTools = (calls, reply = 'That is all I found.') =>
  async function* (call) {
    if (toolResultsIn(call).length > 0) return yield* says(reply)();
    yield* calls.map(([name, input], at) => ({ toolUse: { toolUseId: `t${at}`, name, input } }));
    yield { ...END, stopReason: 'tool_use' };
  };

/** Calls a tool as `mangaassist mcp` does. */
export async function lookUp(stack, name, input) {
  const request = { name, input, language: 'en', release: lookUpRulesSchema.parse(stack.release) };
  const { text, problem } = await stack.functions.invoke(stack.outputs.LookUpFunction, request);
  return problem ? { problem, text } : JSON.parse(text);
}
