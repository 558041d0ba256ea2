import * as z from 'zod';
import { changeSchema, preferencesSchema, type Cart, type Preferences } from '../../chats/notes.ts';
import type { Language } from '../../protocol/server-frames.ts';
import type { StoreReader } from '../gather/store-reader.ts';

export interface ToolContext extends Preferences {
  /** Its customer is the token's. No argument can name another. */
  store: StoreReader;
  language: Language;
  isSignedIn: boolean;
  cart: Cart;
  /** The page sent the cart, so what is not in `cart` is not in it. */
  isCartKnown: boolean;
  /** The shopper's own latest words. */
  said: string;
  returnDays: number;
}

/** What a tool asks the turn to do. No tool changes anything itself, so any process may run one, and run it again. */
export const effectSchema = z.object({
  offer: z.object({ change: changeSchema, text: z.string(), productIds: z.array(z.string()) }).optional(),
  preferences: preferencesSchema.optional(),
  handoff: z.literal(true).optional(),
});
export type Effect = z.infer<typeof effectSchema>;

export interface ToolOutput extends Effect {
  /** What the model reads. */
  data: object;
}

export interface Tool<Input extends z.ZodObject = z.ZodObject> {
  name: string;
  description: string;
  input: Input;
  needsCustomer?: true;
  /** It only makes an offer. */
  needsConsent?: true;
  /** It acts on the chat, so it means nothing outside one. */
  needsChat?: true;
  run(input: z.output<Input>, context: ToolContext): Promise<ToolOutput> | ToolOutput;
}

/** Infers the type of `run`'s input from the schema. */
export function tool<Input extends z.ZodObject>(definition: Tool<Input>): Tool {
  return definition;
}

/** Its message is for the model, or for a client of `mangaassist mcp`. */
export class ToolError extends Error {
  override readonly name = 'ToolError';
}

export function needed<Result>(result: Result | undefined): Result {
  if (result === undefined) throw new ToolError("The store's data could not be read just now.");
  return result;
}
