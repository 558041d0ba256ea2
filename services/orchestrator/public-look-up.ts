import * as z from 'zod';
import { StoreReader } from '../assistant/gather/store-reader.ts';
import { callTool, type ToolResult } from '../assistant/tools/call-tool.ts';
import { PUBLIC_TOOLS } from '../assistant/tools/tools.ts';
import { guestSubject } from '../identity/subject.ts';
import { LANGUAGES } from '../protocol/server-frames.ts';
import { lookUpRulesSchema } from '../release/release.ts';
import { Stages } from '../telemetry/stages.ts';

const lookUpSchema = z.object({
  name: z.enum(PUBLIC_TOOLS.map(({ name }) => name)),
  input: z.unknown(),
  language: z.enum(LANGUAGES),
  release: lookUpRulesSchema,
});
export type LookUpRequest = z.infer<typeof lookUpSchema>;

const LONGEST_RESULT = 20_000;
const NO_SHOPPER = { isSignedIn: false, cart: [], isCartKnown: false, said: '', returnDays: 0 };

/** Runs a tool for `mangaassist mcp`, which cannot reach the search collection from outside the VPC. */
export function lookUpForOperator(
  event: unknown,
  sources: ConstructorParameters<typeof StoreReader>[0],
): Promise<ToolResult> {
  const { release, language, ...call } = lookUpSchema.parse(event);
  const record = { subject: guestSubject('look-up'), text: JSON.stringify(call.input ?? '') };
  const store = new StoreReader(sources, { release, record, ids: {}, stages: new Stages(Date.now()) });
  return callTool(call, { ...NO_SHOPPER, store, language }, LONGEST_RESULT);
}
