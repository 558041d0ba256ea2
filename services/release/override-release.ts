import type * as z from 'zod';
import { InputError, parseInput } from '../validation/input-error.ts';
import { releaseSchema, type Release } from './release.ts';

type Fields = Record<string, unknown>;

export function overrideRelease(release: Release, assignments: readonly string[]): Release {
  // A prompt that the release leaves out can be set too.
  const named = assignments.flatMap((assignment) => /^prompts\.(\w+)=/.exec(assignment)?.[1] ?? []);
  const prompts = { ...Object.fromEntries(named.map((name) => [name, ''])), ...release.prompts };
  return overridden(releaseSchema, { ...release, prompts }, assignments, '--set');
}

/** Applies `path=value` assignments. The value is read as JSON unless the field holds text. */
export function overridden<Value>(
  schema: z.ZodType<Value>,
  base: Value,
  assignments: readonly string[],
  flag: string,
): Value {
  const changed = structuredClone(base);
  for (const assignment of assignments) {
    const [, path, value] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (path === undefined || value === undefined)
      throw new InputError(`${flag} ${assignment}: write it as path=value`);
    assign(changed, path.split('.'), value, `${flag} ${path}`);
  }
  return parseInput(schema, changed, flag);
}

function assign(fields: unknown, [key = '', ...rest]: string[], value: string, what: string): void {
  if (!isFields(fields) || !Object.hasOwn(fields, key)) {
    const known = isFields(fields) ? ` (there are ${Object.keys(fields).join(', ')})` : '';
    throw new InputError(`${what}: there is no field "${key}" there${known}`);
  }
  if (rest.length > 0) assign(fields[key], rest, value, what);
  else fields[key] = typeof fields[key] === 'string' ? value : jsonOrText(value);
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

function jsonOrText(value: string): unknown {
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}
