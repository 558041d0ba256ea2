import type { Command } from 'commander';
import { wholeNumber, withTargetOptions } from './options.ts';
import type { DiffOptions } from './release/diff.ts';
import { printReport } from './report.ts';

export function addRelease(program: Command): void {
  const release = program.command('release').description('work with releases');
  release
    .command('instructions')
    .description("print the assistant's built-in instructions, as a start for a release's own prompts.assistant")
    .action(async () =>
      console.log((await import('../services/assistant/instructions.ts')).instructionsOf({ prompts: {} })),
    );

  withTargetOptions(release.command('diff'))
    .description('what changes from one release to another, and the projected monthly cost of the models')
    .argument('<a>', 'a release file, or "live"')
    .argument('<b>', 'likewise')
    .option('--max-rise <percent>', 'exit with 1 if the cost rises by more', wholeNumber(0, 100_000))
    .option('--strict', 'exit with 1 if a changed release or prompt keeps its name')
    .option('--messages-per-day <n>', 'for the projection', wholeNumber(1, 1e9), 1_000_000)
    .option('--json', 'print the result as JSON')
    .action(async (a: string, b: string, options: DiffOptions & { json?: boolean }) =>
      printReport(await (await import('./release/diff.ts')).diffReleases(a, b, options), options.json),
    );
}
