import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ModelOptions } from '../../local/bedrock/model-source.ts';
import { Tape } from '../../local/bedrock/tape.ts';
import { InputError, messageOf } from '../../services/validation/input-error.ts';
import { atMost, type Gate } from '../report.ts';

export interface TapeOptions {
  record?: string;
  replay?: string;
}

/** A replay counts if its recording was of a real model. */
export function hasRealModel({ bedrock, ollama, modelEndpoint, tape }: ModelOptions): boolean {
  return tape?.isPlaying ? tape.isRealModel : bedrock === true || (ollama ?? modelEndpoint) !== undefined;
}

export function openTape(options: TapeOptions & ModelOptions): Tape | undefined {
  if (options.replay !== undefined) return Tape.load(options.replay);
  if (options.record === undefined) return undefined;
  checkWritable(options.record);
  return Tape.blank({ isRealModel: hasRealModel(options), hasEmbeddings: options.bedrock === true });
}

export function tapeGates(tape: Tape | undefined): Gate[] {
  return tape?.isPlaying ? [atMost('requests that the recording lacks', tape.misses, 0)] : [];
}

/** Before a run, so that a wrong path does not waste what the run costs. */
export function checkWritable(file: string): void {
  try {
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) throw new Error('it is a folder');
    accessSync(existsSync(file) ? file : dirname(file), constants.W_OK);
  } catch (error) {
    throw new InputError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}
