import { readFileSync } from 'node:fs';
import { INTENTS, LANGUAGES, type Intent } from '../protocol/server-frames.ts';
import { seededRandom, shuffled } from '../random/seeded.ts';
import { probabilities, vectorOf, type Model } from './classifier.ts';
import { AUTHOR_MARK, featuresOf, TITLE_MARK } from './features.ts';

/** A title in the text may be marked as {{Berserk}}, and an author as [[Junji Ito]]. */
export interface Example {
  text: string;
  intent: Intent;
}

const TRAINING = { seed: 1, epochs: 25, rate: 0.5, dropout: 0.3, leastCount: 2 };
const MARKED_TITLE = /\{\{([^{}]*)\}\}/g;
const MARKED_AUTHOR = /\[\[([^[\]]*)\]\]/g;
const LARGEST_STEP = 127;

export function builtInExamples(): Example[] {
  return LANGUAGES.flatMap((language) =>
    INTENTS.flatMap((intent) => {
      const lines = readFileSync(new URL(`examples/${language}/${intent}.txt`, import.meta.url), 'utf8').split('\n');
      return lines.filter(Boolean).map((text) => ({ text, intent }));
    }),
  );
}

/** AdaGrad, with features dropped at random so that no one word decides. The same examples give the same model. */
export function train(examples: Example[]): Model {
  // With its titles marked, and as typed: the catalog may lack the title, or search may be down.
  const cases = examples.flatMap(({ text, intent }) =>
    [
      ...new Set([
        text.replace(MARKED_TITLE, TITLE_MARK).replace(MARKED_AUTHOR, AUTHOR_MARK),
        text.replace(MARKED_TITLE, '$1').replace(MARKED_AUTHOR, '$1'),
      ]),
    ].map((form) => ({
      features: featuresOf(form),
      column: INTENTS.indexOf(intent),
    })),
  );
  const counts = new Map<string, number>();
  for (const feature of cases.flatMap((one) => one.features)) counts.set(feature, (counts.get(feature) ?? 0) + 1);
  const features = [...counts].flatMap(([feature, count]) => (count >= TRAINING.leastCount ? feature : []));
  const rows = new Map(features.map((feature, row) => [feature, row]));

  const weights = new Float64Array(features.length * INTENTS.length);
  const squares = new Float64Array(features.length).fill(1e-2);
  const random = seededRandom(TRAINING.seed);
  for (let epoch = 0; epoch < TRAINING.epochs; epoch++) {
    for (const one of shuffled(cases, random)) {
      const vector = vectorOf(
        one.features.filter(() => random() >= TRAINING.dropout),
        rows,
      );
      const errors = probabilities(vector, weights).map((odds, column) => odds - (column === one.column ? 1 : 0));
      const squaredError = errors.reduce((total, error) => total + error ** 2, 0);
      for (const { row, value } of vector) {
        const square = (squares[row] = (squares[row] ?? 0) + squaredError * value ** 2);
        errors.forEach((error, column) => {
          const at = row * INTENTS.length + column;
          weights[at] = (weights[at] ?? 0) - (TRAINING.rate * error * value) / Math.sqrt(square);
        });
      }
    }
  }
  const scale = Number(
    (weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0) / LARGEST_STEP).toPrecision(4),
  );
  const bytes = Int8Array.from(weights, (weight) => Math.round(weight / scale));
  return { format: 1, examples: examples.length, scale, features, weights: Buffer.from(bytes).toString('base64') };
}
