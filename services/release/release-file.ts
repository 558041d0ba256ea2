import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import * as z from 'zod';
import { InputError, messageOf, parseInput } from '../validation/input-error.ts';
import { releaseSchema, UNUSED_PROMPTS, type Release } from './release.ts';

const fileSchema = z.looseObject({ prompts: z.record(z.string(), z.string()) });

/** In a release file, each prompt is the path of a text file, relative to it. */
export function readReleaseFile(file: string): Release {
  const { prompts, ...rest } = parseInput(fileSchema, readJsonFile(file), file);
  const used = Object.entries(prompts).filter(([name]) => !UNUSED_PROMPTS.includes(name));
  const texts = used.map(([name, path]) => [
    name,
    read(resolve(dirname(file), path), String, ` (the ${name} prompt, whose path is relative to ${file})`),
  ]);
  return parseInput(releaseSchema, { ...rest, prompts: Object.fromEntries(texts) as unknown }, file);
}

export function promptFilesOf(file: string): Record<string, string> {
  return parseInput(fileSchema, readJsonFile(file), file).prompts;
}

export function readJsonFile(file: string): unknown {
  return read(file, JSON.parse);
}

function read(file: string, parse: (text: string) => unknown, what = ''): unknown {
  try {
    return parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new InputError(`Cannot read ${file}${what}: ${messageOf(error)}`);
  }
}
