import pLimit from 'p-limit';
import * as z from 'zod';
import type { LocalStack } from '../../local/start-stack.ts';
import type { DoneFrame, Language } from '../../services/protocol/server-frames.ts';
import { genreId } from '../../services/store/genres.ts';
import { productSchema, type Product } from '../../services/store/records.ts';
import { seriesKey } from '../../services/store/series.ts';
import { InputError } from '../../services/validation/input-error.ts';
import { atLeast, groupedBy, mean, type Report } from '../report.ts';
import { asShopper, withOwnStack, type OwnStackOptions } from './own-stack.ts';
import { readCases, readStoreRows, shipped } from './read-cases.ts';
import { hasRealModel } from './recording.ts';

const ids = z.array(z.string()).default([]);
const remembersSchema = z.object({ likes: ids, dislikes: ids, read: ids, likedGenres: ids, dislikedGenres: ids });
const caseSchema = z.object({
  id: z.string(),
  turns: z.array(
    z.object({
      text: z.string(),
      page: z.string().optional(),
      /** A card of an earlier turn's answer, counted from 1, or a product. */
      refersTo: z.union([z.object({ turn: z.int(), card: z.int() }), z.object({ productId: z.string() })]).optional(),
      remembers: remembersSchema.optional(),
    }),
  ),
});

interface Check {
  id: string;
  language: string;
  kind: 'entity' | 'reference';
  what: string;
  isRight: boolean;
}

type Remembers = z.infer<typeof remembersSchema>;

const LEAST = { entities: 0.9, references: 0.85 };
const CLOSING: Record<Language, string> = { en: 'Recommend me something.', ja: '何かおすすめを教えてください。' };

export async function evalMemory(file = shipped('evals/memory.jsonl'), options: OwnStackOptions): Promise<Report> {
  const cases = await readCases(file, caseSchema);
  const catalog = await readStoreRows('catalog', shipped('sample/catalog.jsonl'), productSchema);
  // So that an unknown product is named before the stack starts.
  for (const { turns } of cases) entityChecks(toldIn(turns), [], catalog);
  const { checks, model } = await withOwnStack(options, async (stack) => ({
    model: stack.model.description,
    checks: (await pLimit(4).map(cases, (one) => hold(stack, one, catalog))).flat(),
  }));
  const scoresOf = (some: Check[]): typeof LEAST => ({
    entities: mean(
      some.filter(({ kind }) => kind === 'entity').map(({ isRight }) => isRight),
      1,
    ),
    references: mean(
      some.filter(({ kind }) => kind === 'reference').map(({ isRight }) => isRight),
      1,
    ),
  });
  const all = scoresOf(checks);
  const perLanguage = groupedBy(checks, ({ language }) => language).map(([language, some]) => ({
    language,
    checks: some.length,
    ...scoresOf(some),
  }));
  const mistakes = checks.flatMap(({ id, kind, what, isRight }) => (isRight ? [] : { id, kind, what }));
  const gates = [
    atLeast('entities', all.entities, LEAST.entities),
    atLeast('references', all.references, LEAST.references),
  ];
  const isGated = hasRealModel(options);
  return {
    figures: { model, ...all, perLanguage, mistakes },
    tables: { 'By language': perLanguage, Mistakes: mistakes },
    gates: isGated ? gates : [],
    note: `Model: ${model}. These figures measure the model, so the gates apply only with --bedrock, --ollama or --model-endpoint.`,
  };
}

function hold(stack: LocalStack, { id, turns }: z.infer<typeof caseSchema>, catalog: Product[]): Promise<Check[]> {
  return asShopper(stack, id, async (client) => {
    const checks: Check[] = [];
    const answers: DoneFrame[] = [];
    for (const { text, page, refersTo } of turns) {
      const done = await client.chat({
        sessionId: 'eval',
        text,
        page: page === undefined ? undefined : { productId: page },
      }).done;
      answers.push(done);
      if (!refersTo) continue;
      const meant =
        'productId' in refersTo ? refersTo.productId : answers[refersTo.turn]?.products[refersTo.card - 1]?.id;
      const isRight = done.products.length === 1 && done.products[0]?.id === meant;
      checks.push({ id, language: done.meta.language, kind: 'reference', what: text, isRight });
    }

    const told = toldIn(turns);
    if (entityChecks(told, [], catalog).length === 0) return checks;
    const language = answers.at(-1)?.meta.language ?? 'en';
    const { products } = await client.chat({ sessionId: 'eval', text: CLOSING[language] }).done;
    const cardIds = products.map((card) => card.id);
    for (const check of entityChecks(told, cardIds, catalog)) checks.push({ id, language, kind: 'entity', ...check });
    return checks;
  });
}

function toldIn(turns: z.infer<typeof caseSchema>['turns']): Remembers[] {
  return turns.flatMap(({ remembers }) => remembers ?? []);
}

/**
 * The closing recommendation must leave out each series that the shopper knows, and each genre that they still dislike.
 * An answer without cards shows no memory, so it fails.
 */
export function entityChecks(
  told: Remembers[],
  cardIds: string[],
  catalog: Product[],
): Pick<Check, 'what' | 'isRight'>[] {
  const cards = catalog.filter(({ id }) => cardIds.includes(id));
  const check = (what: string, isRuledOut: (card: Product) => boolean): Pick<Check, 'what' | 'isRight'> => {
    const shown = cards.filter(isRuledOut).map(({ title }) => title);
    if (cards.length === 0) return { what: `${what}: nothing was recommended`, isRight: false };
    return shown.length > 0
      ? { what: `${what}: recommended ${shown.join(', ')}`, isRight: false }
      : { what, isRight: true };
  };

  const known = new Map<string, string>();
  const disliked = new Set<string>();
  for (const remembers of told) {
    for (const field of ['read', 'likes', 'dislikes'] as const) for (const id of remembers[field]) known.set(id, field);
    for (const genre of remembers.dislikedGenres) disliked.add(genreId(genre));
    for (const genre of remembers.likedGenres) disliked.delete(genreId(genre));
  }
  return [
    ...[...known].map(([id, field]) => {
      const product = catalog.find((candidate) => candidate.id === id);
      if (!product) throw new InputError(`The cases name ${id}, which the sample store does not have.`);
      return check(`${field} ${id}`, (card) => seriesKey(card) === seriesKey(product));
    }),
    ...[...disliked].map((genre) =>
      check(`dislikedGenres ${genre}`, ({ genres = [] }) => genres.map(genreId).includes(genre)),
    ),
  ];
}
