import { readFileSync, writeFileSync } from 'node:fs';
import * as z from 'zod';
import { InputError, messageOf } from '../../services/validation/input-error.ts';
import { atLeast, atMost, type Gate, type Report, type Row } from '../report.ts';
import { readConversations } from './golden/conversations.ts';
import { compareFailures, knownFailureSchema, listOf } from './golden/known-failures.ts';
import { play } from './golden/play.ts';
import { score, scoresSchema, type Scores } from './golden/score.ts';
import type { OwnStackOptions } from './own-stack.ts';
import { shipped } from './read-cases.ts';
import { hasRealModel, openTape, tapeGates, type TapeOptions } from './recording.ts';

export interface GoldenOptions extends OwnStackOptions, TapeOptions {
  cases?: string;
  baseline?: string;
  saveBaseline?: boolean;
  judge?: boolean;
}

const baselineSchema = z.object({
  version: z.string(),
  model: z.string(),
  scores: scoresSchema,
  /** Absent from an older baseline, which has only rates. */
  knownFailures: z.array(knownFailureSchema).optional(),
});

/** A change of exactly the allowed size fails. */
const JUST_UNDER = 1e-4;
const GATE = {
  ungroundedRise: 0.01 - JUST_UNDER,
  fall: 0.05 - JUST_UNDER,
  inLanguage: 0.98,
  validToolCalls: 0.97,
  gradeFall: 0.25,
};

export async function evalGolden(options: GoldenOptions): Promise<Report> {
  const { cases = shipped('evals/golden'), baseline: file = shipped('evals/golden/baseline.json') } = options;
  const tape = openTape(options);
  if (options.judge && !hasRealModel({ ...options, tape })) {
    throw new InputError('--judge needs a real model: --bedrock, --ollama or --model-endpoint.');
  }
  const { conversations, version } = await readConversations(cases);
  const stored = options.saveBaseline ? undefined : readBaseline(file, version);

  const { played, model } = await play(conversations, { ...options, tape });
  const { scores, failures } = await score(played);
  if (options.record) tape?.save(options.record, model);
  const knownFailures = stored ? stored.knownFailures : listOf(failures);
  if (!stored) writeFileSync(file, `${JSON.stringify({ version, model, scores, knownFailures }, null, 2)}\n`);
  const { rows, unlistedTurns, nowPassing } = compareFailures(failures, knownFailures ?? []);

  const { perIntent, perLanguage, perPriority, ...overall } = scores;
  const rowsOf = (name: string, groups: Scores['perIntent']): Row[] =>
    Object.entries(groups).map(([key, group]) => ({ [name]: key, ...group }));
  // A real model fails other turns in each run.
  const isRepeatable = tape?.isPlaying === true || !hasRealModel(options);
  const isOtherModel = stored && stored.model !== model && !tape?.isPlaying;
  return {
    figures: { version, model, conversations: conversations.length, ...scores, failures: rows, nowPassing },
    tables: {
      Overall: Object.entries(overall).map(([measure, value]) => ({ measure, value })),
      'By intent': rowsOf('intent', perIntent),
      'By language': rowsOf('language', perLanguage),
      'By priority': rowsOf('priority', perPriority),
      Failures: rows.map(({ id, turn, known, problems }) => ({ id, turn, listed: known ? 'known' : 'NO', problems })),
      'Known failures that now pass (--save-baseline takes them off the list)': nowPassing,
    },
    gates: [
      ...goldenGates(scores, stored?.scores ?? scores),
      ...(knownFailures && isRepeatable
        ? [atMost('failing turns that the baseline does not list', unlistedTurns, 0)]
        : []),
      ...tapeGates(tape),
    ],
    note: [
      `Model: ${model}.`,
      isOtherModel && `The baseline was made with another: ${stored.model}.`,
      knownFailures
        ? `Failing turns: ${rows.length}, of which ${rows.length - unlistedTurns} are known.`
        : `Failing turns: ${rows.length}. The baseline has no list of known failures, so only its rates are gated.`,
      '--json gives their answers.',
    ]
      .filter(Boolean)
      .join(' '),
  };
}

export function goldenGates(now: Scores, before: Scores): Gate[] {
  const top = (scores: Scores): number => scores.perPriority['1']?.checksPassed ?? 1;
  return [
    atMost('ungrounded claims', now.ungroundedClaims, before.ungroundedClaims + GATE.ungroundedRise),
    atLeast("answers in the shopper's language", now.inShoppersLanguage, GATE.inLanguage),
    atLeast('valid tool calls', now.validToolCalls, GATE.validToolCalls),
    atLeast('checks passed at priority 1', top(now), top(before)),
    // The drafts are good enough to pass the rest with no model at all.
    atMost('degraded answers', now.degraded, before.degraded + GATE.ungroundedRise),
    ...(now.judgeGrade && before.judgeGrade
      ? [atLeast("the judge's grade", now.judgeGrade, before.judgeGrade - GATE.gradeFall)]
      : []),
    ...Object.entries(before.perIntent).flatMap(([intent, was]) => [
      atLeast(`accuracy, ${intent}`, now.perIntent[intent]?.accuracy ?? 0, was.accuracy - GATE.fall),
      atLeast(`ROUGE-L, ${intent}`, now.perIntent[intent]?.rougeL ?? 0, was.rougeL - GATE.fall),
    ]),
  ];
}

function readBaseline(file: string, version: string): z.infer<typeof baselineSchema> {
  let baseline: z.infer<typeof baselineSchema>;
  try {
    baseline = baselineSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch (error) {
    throw new InputError(
      `Cannot read the baseline ${file}: ${messageOf(error).split('\n')[0]}. --save-baseline makes one.`,
    );
  }
  if (baseline.version === version) return baseline;
  throw new InputError(
    `${file} is for version ${baseline.version} of the cases, and these are ${version}. --save-baseline makes a new one.`,
  );
}
