import { createContext, Script } from 'node:vm';
import { InputError, messageOf } from '../../../services/validation/input-error.ts';

const TIMEOUT_MS = 2000;
const PROBE_REPEATS = 64;

// A pattern from a file may backtrack for hours, and only a script's timeout can interrupt it.
const context = createContext();
const script = new Script('texts.map((text) => pattern.test(text)).includes(true)');

/** Whether the pattern matches any of the texts. `place` names it in the error, if it is bad or too slow. */
export function matches(source: string, texts: string[], place: string): boolean {
  try {
    Object.assign(context, { pattern: new RegExp(source, 'iu'), texts });
  } catch (error) {
    throw new InputError(`${place}: ${messageOf(error)}`);
  }
  try {
    return script.runInContext(context, { timeout: TIMEOUT_MS }) === true;
  } catch {
    throw new InputError(`${place}: /${source}/ backtracks too much. Look for a repetition inside a repetition.`);
  }
}

/** Tries the pattern on repetitions of its own words and characters, which shows most slow ones before a run starts. */
export function checkPattern(source: string, place: string): void {
  const units = new Set(['a', '1', ' ', 'あ', ...source, ...(source.match(/[\p{L}\p{N}]+/gu) ?? [])]);
  const probes = [...units].map((unit) => `${unit.repeat(PROBE_REPEATS)}\n\0`);
  matches(source, probes, place);
}
