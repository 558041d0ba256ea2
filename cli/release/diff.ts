import { structuredPatch } from 'diff';
import { instructionsOf } from '../../services/assistant/instructions.ts';
import type { Release } from '../../services/release/release.ts';
import { promptFilesOf, readReleaseFile } from '../../services/release/release-file.ts';
import { liveRelease } from '../live-release.ts';
import { atMost, type Gate, type Report } from '../report.ts';
import { findSystem } from '../system.ts';
import type { TargetOptions } from '../target.ts';
import { spendProjector } from './project-spend.ts';

export interface DiffOptions extends TargetOptions {
  maxRise?: number;
  strict?: boolean;
  messagesPerDay: number;
}

interface Source {
  release: Release;
  files?: Record<string, string>;
}

interface Change {
  field: string;
  from: unknown;
  to: unknown;
}

export async function diffReleases(first: string, second: string, options: DiffOptions): Promise<Report> {
  const read = async (name: string): Promise<Source> =>
    name === 'live'
      ? { release: await liveRelease(await findSystem(options)) }
      : { release: readReleaseFile(name), files: promptFilesOf(name) };
  const [a, b, project] = await Promise.all([read(first), read(second), spendProjector(options.messagesPerDay)]);
  const changes = changesOf({ ...a.release, prompts: {} }, { ...b.release, prompts: {} });
  const textsOf = ({ release }: Source): Record<string, string | undefined> => ({
    ...release.prompts,
    assistant: instructionsOf(release),
  });
  const prompts = Object.keys({ ...textsOf(a), ...textsOf(b) }).flatMap((purpose) => {
    const { hunks } = structuredPatch(
      '',
      '',
      `${textsOf(a)[purpose] ?? ''}\n`,
      `${textsOf(b)[purpose] ?? ''}\n`,
      '',
      '',
      { context: 1 },
    );
    const lines = hunks.flatMap((hunk) => hunk.lines);
    return lines.length > 0 ? { purpose, from: a.files?.[purpose], to: b.files?.[purpose], lines } : [];
  });
  const [from, to] = [project(a.release), project(b.release)];
  // From nothing, a cent is a large rise, and JSON has no infinity.
  const risePercent = Number(((100 * (to.total - from.total)) / Math.max(from.total, 0.01)).toFixed(1));

  const gates: Gate[] =
    options.maxRise === undefined ? [] : [atMost('rise in cost, in percent', risePercent, options.maxRise)];
  if (options.strict) {
    const keepsName = a.release.name === b.release.name && changes.length + prompts.length > 0;
    gates.push(
      atMost('changed releases that keep their name', Number(keepsName), 0),
      atMost(
        'prompt files edited in place',
        prompts.filter((prompt) => prompt.from && prompt.from === prompt.to).length,
        0,
      ),
    );
  }
  const dollars = (usd: number): string => Math.round(usd).toLocaleString('en-US');
  const text = (value: unknown): string => (Array.isArray(value) ? value.join(', ') : String(value));
  return {
    figures: { changes, prompts, monthlyUsd: { from, to, risePercent } },
    tables: {
      Changes: changes.map((change) => ({ field: change.field, from: text(change.from), to: text(change.to) })),
      'US dollars a month for models': (['haiku', 'sonnet', 'total'] as const).map((tier) => ({
        tier,
        from: dollars(from[tier]),
        to: dollars(to[tier]),
      })),
    },
    gates,
    note: [
      ...prompts.map(({ purpose, lines }) => `The ${purpose} prompt\n${lines.map((line) => `  ${line}`).join('\n')}\n`),
      changes.length + prompts.length === 0 ? 'Nothing changes.' : `The cost changes by ${risePercent}%.`,
      `It is projected for ${options.messagesPerDay.toLocaleString('en-US')} messages a day at list prices, before the answer cache, Bedrock's prompt cache and the budget.`,
    ].join('\n'),
  };
}

/** Of a list, only what it loses and gains. */
function changesOf(from: unknown, to: unknown, path: string[] = []): Change[] {
  const field = path.join('.');
  if (Array.isArray(from) && Array.isArray(to)) {
    const [lost, gained] = [from.filter((one) => !to.includes(one)), to.filter((one) => !from.includes(one))];
    return lost.length + gained.length > 0 ? [{ field, from: lost, to: gained }] : [];
  }
  if (!(from instanceof Object && to instanceof Object)) return from === to ? [] : [{ field, from, to }];
  const [before, after] = [from, to] as [Record<string, unknown>, Record<string, unknown>];
  return Object.keys({ ...before, ...after }).flatMap((key) => changesOf(before[key], after[key], [...path, key]));
}
