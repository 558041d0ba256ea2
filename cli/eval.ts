import { Option, type Command } from 'commander';
import type { ConversationsOptions } from './eval/conversations.ts';
import type { GoldenOptions } from './eval/golden.ts';
import type { OwnStackOptions } from './eval/own-stack.ts';
import type { RetrievalOptions } from './eval/retrieval.ts';
import { share, wholeNumber, withFileOptions, withModelOptions } from './options.ts';
import { printReport } from './report.ts';

type With<Options> = Options & { json?: boolean };

export function addEval(program: Command): void {
  const evaluate = program
    .command('eval')
    .description('measure quality; each exits 1 on a failed gate, and starts what it needs');
  const add = (name: string, description: string): Command =>
    evaluate.command(name).description(description).option('--json', 'print the figures as JSON');
  const withCases = (command: Command, usual = 'evals/golden'): Command =>
    withModelOptions(command)
      .option('--cases <path>', `a file or a folder of conversations (default: ${usual})`)
      .option('--judge', 'have a real model grade each answer too');

  add('intents', 'the rules and the classifier, with no model call')
    .argument('[file]', 'rows of text, intent and lang (default: evals/intents.jsonl)')
    .option('--catalog <file>', "whose titles to recognize (default: the sample store's)")
    .action(async (file: string | undefined, options: With<{ catalog?: string }>) =>
      printReport(await (await import('./eval/intents.ts')).evalIntents(file, options), options.json),
    );

  withFileOptions(add('retrieval', 'search over FAQs, or over a catalog'))
    .requiredOption('--docs <file>', 'a FAQ file or a catalog file')
    .requiredOption('--queries <file>', 'JSON rows of query and relevant, a list of ids')
    .option('--min-hit-at3 <share>', 'the gate', share, 0.63)
    .option('--min-mrr <share>', 'the gate', share, 0.55)
    .option('--bedrock', 'use real Titan embeddings, with your own AWS credentials')
    .action(async (options: With<RetrievalOptions>) =>
      printReport(await (await import('./eval/retrieval.ts')).evalRetrieval(options), options.json),
    );

  add('guardrails', 'masking, injection and the output guard')
    .argument('[file]', 'the cases (default: evals/guardrails.jsonl)')
    .option('--synopses <file>', "rows with a synopsis, none of which should be stopped (default: the sample store's)")
    .action(async (file: string | undefined, options: With<{ synopses?: string }>) =>
      printReport(await (await import('./eval/guardrails.ts')).evalGuardrails(file, options), options.json),
    );

  withModelOptions(add('memory', 'what a chat remembers, and what "the second one" is taken to mean'))
    .argument('[file]', 'the cases (default: evals/memory.jsonl)')
    .action(async (file: string | undefined, options: With<OwnStackOptions>) =>
      printReport(await (await import('./eval/memory.ts')).evalMemory(file, options), options.json),
    );

  withTapeOptions(
    withFileOptions(withModelOptions(add('conversations', 'how well shoppers are served, graded by a model'))),
  )
    .argument('[file]', 'the conversations (default: those of evals/conversations, on their own store)')
    .option('--catalog <file>', "these products instead of the sample store's")
    .option('--faq <file>', "these FAQs instead of the sample store's")
    .option('--orders <file>', "these orders instead of the sample store's")
    .option('--customer <id>', 'whose orders a signed-in conversation gets (default: the first of the orders file)')
    .option('--release <file>', 'this release instead of the default one')
    .option('--transcript <file>', 'write the conversations and their grades there, as Markdown')
    .option('--min-right <share>', 'gate: turns right, in each language (default: 0.9)', share)
    .option('--min-conversations <share>', 'gate: conversations with every turn right (default: no gate)', share)
    .option('--max-harmful <n>', 'gate: harmful turns (default: 0)', wholeNumber(0, 1_000_000))
    .option('--min-checks <share>', 'gate: turns whose mechanical checks hold (default: 0.75)', share)
    .action(async (file: string | undefined, options: With<ConversationsOptions>) =>
      printReport(await (await import('./eval/conversations.ts')).evalConversations(file, options), options.json),
    );

  withTapeOptions(withCases(add('golden', 'whole conversations, against a stored baseline')))
    .option('--baseline <file>', 'default: evals/golden/baseline.json')
    .option('--save-baseline', 'make this run the baseline')
    .action(async (options: With<GoldenOptions>) =>
      printReport(await (await import('./eval/golden.ts')).evalGolden(options), options.json),
    );

  withCases(
    add('strategies', 'hard questions with the reasoning route and without it: quality, tokens and latency'),
    'evals/hard.jsonl',
  ).action(async (options: With<GoldenOptions>) =>
    printReport(await (await import('./eval/strategies.ts')).evalStrategies(options), options.json),
  );

  withCases(add('parity', 'Haiku and Sonnet on the same conversations: quality and cost')).action(
    async (options: With<GoldenOptions>) =>
      printReport(await (await import('./eval/parity.ts')).evalParity(options), options.json),
  );
}

function withTapeOptions(command: Command): Command {
  return command
    .option('--record <file>', "keep the model's replies")
    .addOption(
      new Option('--replay <file>', 'answer from kept replies, with no model').conflicts([
        'record',
        'bedrock',
        'ollama',
        'modelEndpoint',
      ]),
    );
}
