import * as z from 'zod';
import { LANGUAGES } from '../../protocol/server-frames.ts';
import { tool } from './tool.ts';

const ADULT = 18;

export const remember = tool({
  name: 'remember',
  description: 'Notes what the store must keep to for the rest of the chat.',
  input: z.strictObject({
    readerAge: z.int().min(0).max(120).optional().describe(`Of whoever will read the books. ${ADULT} lifts the limit`),
    language: z.enum(LANGUAGES).optional().describe('Only if the shopper asks for replies in it'),
  }),
  needsChat: true,
  run: (preferences) => ({ data: { noted: preferences }, preferences }),
});

export const handOff = tool({
  name: 'hand_off',
  description:
    "Passes the chat to the store's staff, when the shopper wants a person. The store tells the shopper. Staff cannot get back to a guest.",
  input: z.strictObject({}),
  needsChat: true,
  run: () => ({ data: { handedOff: true }, handoff: true }),
});
