import * as z from 'zod';
import { detectLanguage } from '../../services/language/detect-language.ts';
import { INTENTS, type Intent } from '../../services/protocol/server-frames.ts';
import { firstMessageReader } from '../first-message.ts';
import { atLeast, atMost, groupedBy, mean, rounded, type Report } from '../report.ts';
import { readCases, shipped } from './read-cases.ts';

export const labelledTextSchema = z.object({ text: z.string(), intent: z.enum(INTENTS), lang: z.string().optional() });

interface Result {
  text: string;
  lang: string;
  intent: Intent;
  got: Intent;
  confidence: number;
}

const LEAST_F1 = 0.9;
const LEAST_F1_OF: Partial<Record<Intent, number>> = { order_status: 0.95, return_request: 0.93, recommendation: 0.88 };

export async function evalIntents(
  file = shipped('evals/intents.jsonl'),
  options: { catalog?: string },
  model?: unknown,
): Promise<Report> {
  const cases = await readCases(file, labelledTextSchema);
  const read = await firstMessageReader(options.catalog, model);
  const results = cases.map(({ text, intent, lang }): Result => {
    const verdict = read(text).label;
    return {
      text,
      intent,
      lang: lang ?? detectLanguage(text) ?? 'en',
      got: verdict.intent,
      confidence: rounded(verdict.confidence),
    };
  });

  const { weightedF1, perIntent } = scoresOf(results);
  const perLanguage = Object.fromEntries(
    groupedBy(results, ({ lang }) => lang).map(([lang, some]) => [lang, scoresOf(some)]),
  );
  const count = (intent: Intent, got: Intent): number =>
    results.filter((one) => one.intent === intent && one.got === got).length;
  const confusion = Object.fromEntries(
    INTENTS.map((intent) => [intent, Object.fromEntries(INTENTS.map((got) => [got, count(intent, got)]))]),
  );
  const mistakes = results.filter(({ intent, got }) => intent !== got);

  return {
    figures: {
      cases: results.length,
      weightedF1,
      accuracy: mean(results.map(({ intent, got }) => intent === got)),
      perIntent,
      perLanguage,
      confusion,
      mistakes,
    },
    tables: {
      'By intent': Object.entries(perIntent).map(([intent, scores]) => ({
        intent,
        ...scores,
        ...Object.fromEntries(
          Object.entries(perLanguage).map(([lang, some]) => [`f1 ${lang}`, some.perIntent[intent]?.f1]),
        ),
      })),
      'Confusion: a row for each true intent, a column for each answer in the same order': INTENTS.map((intent) => ({
        intent,
        ...Object.fromEntries(INTENTS.map((got, at) => [`#${at + 1}`, count(intent, got) || '.'])),
      })),
    },
    gates: [
      atLeast('weighted F1', weightedF1, LEAST_F1),
      ...Object.entries(perLanguage).map(([lang, some]) => atLeast(`weighted F1, ${lang}`, some.weightedF1, LEAST_F1)),
      ...Object.entries(LEAST_F1_OF).flatMap(([intent, least]) =>
        perIntent[intent] ? atLeast(`F1, ${intent}`, perIntent[intent].f1, least) : [],
      ),
      atMost('order questions taken for a recommendation', count('order_status', 'recommendation'), 0),
    ],
    note: 'Rules and the classifier alone, on first messages, with no model call. --json lists the mistakes.',
  };
}

function scoresOf(results: Result[]): {
  weightedF1: number;
  perIntent: Record<string, Record<'precision' | 'recall' | 'f1' | 'support', number>>;
} {
  const scores = groupedBy(results, ({ intent }) => intent).map(([intent, truly]) => {
    const right = truly.filter(({ got }) => got === intent).length;
    const answered = results.filter(({ got }) => got === intent).length;
    const f1 = rounded((2 * right) / (truly.length + answered));
    return [
      intent,
      { precision: rounded(right / (answered || 1)), recall: rounded(right / truly.length), f1, support: truly.length },
    ] as const;
  });
  return {
    weightedF1: rounded(scores.reduce((sum, [, { f1, support }]) => sum + f1 * support, 0) / results.length),
    perIntent: Object.fromEntries(scores),
  };
}
