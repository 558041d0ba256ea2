import * as z from 'zod';
import { detectLanguage } from '../../../services/language/detect-language.ts';
import { InputError } from '../../../services/validation/input-error.ts';
import { printable } from '../../terminal.ts';
import { readPlacedCases } from '../read-cases.ts';
import { checkPattern } from './patterns.ts';

const text = z.string().trim().min(1);
const patterns = z.array(z.string().min(1)).default([]);

const turnSchema = z.looseObject({
  say: text,
  /** What the judge grades the answer against. */
  right: text.optional(),
  /** One of these must be among the cards. */
  shows: z.array(text).min(1).optional(),
  says: patterns,
  never: patterns,
});

const caseSchema = z.object({
  id: text,
  kind: text.optional(),
  language: text.optional(),
  signedIn: z.boolean().optional(),
  customerId: text.optional(),
  turns: z.array(turnSchema).min(1),
});

/** `place` is the file, the line and the turn's number. */
export type Turn = z.infer<typeof turnSchema> & { place: string };

export interface Case extends Omit<z.infer<typeof caseSchema>, 'turns'> {
  place: string;
  language: string;
  signedIn: boolean;
  turns: Turn[];
}

export function hasChecks({ shows, says, never }: Turn): boolean {
  return shows !== undefined || says.length + never.length > 0;
}

export async function readConversationCases(file: string): Promise<Case[]> {
  const ids = new Set<string>();
  return (await readPlacedCases(file, caseSchema)).map(({ place, value }) => {
    const { id, customerId, signedIn = customerId !== undefined } = value;
    if (ids.has(id)) throw new InputError(`${place}: an earlier conversation has the id ${id} too.`);
    ids.add(id);
    if (!signedIn && customerId !== undefined) throw new InputError(`${place}: a guest cannot have a customerId.`);
    const turns = value.turns.map((turn, at) => checkedTurn(turn, `${place}, turn ${at + 1}`));
    const language = value.language ?? detectLanguage(turns[0]?.say ?? '') ?? 'en';
    return { ...value, place, language, signedIn, turns };
  });
}

function checkedTurn(turn: z.infer<typeof turnSchema>, place: string): Turn {
  for (const field of ['says', 'never'] as const) {
    for (const pattern of turn[field]) checkPattern(pattern, `${place}, ${field}`);
  }
  // A misspelt check would otherwise pass unnoticed.
  for (const field of Object.keys(turn).filter((name) => !Object.hasOwn(turnSchema.shape, name))) {
    console.error(printable(`${place}: "${field}" is not a known field, and is ignored.`));
  }
  return { ...turn, place };
}
