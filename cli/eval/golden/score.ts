import * as z from 'zod';
import { detectLanguage } from '../../../services/language/detect-language.ts';
import { isWrittenIn } from '../../../services/models/judge-reply.ts';
import { faqSchema, productSchema } from '../../../services/store/records.ts';
import { groupedBy, mean, rounded } from '../../report.ts';
import { readStoreRows, shipped } from '../read-cases.ts';
import type { Failure } from './known-failures.ts';
import type { Played } from './play.ts';
import { rougeL } from './rouge.ts';
import { groundingCheck } from './ungrounded.ts';

const groupSchema = z.object({ turns: z.int(), accuracy: z.number(), rougeL: z.number(), checksPassed: z.number() });

export const scoresSchema = groupSchema.extend({
  ungroundedClaims: z.number(),
  inShoppersLanguage: z.number(),
  toolCalls: z.int(),
  validToolCalls: z.number(),
  degraded: z.number(),
  judgeGrade: z.number().optional(),
  tokens: z.int(),
  costUsd: z.number(),
  perIntent: z.record(z.string(), groupSchema),
  perLanguage: z.record(z.string(), groupSchema),
  perPriority: z.record(z.string(), groupSchema),
});
export type Scores = z.infer<typeof scoresSchema>;

export async function score(played: Played[]): Promise<{ scores: Scores; failures: Failure[] }> {
  const catalog = await readStoreRows('catalog', shipped('sample/catalog.jsonl'), productSchema);
  const faqs = await readStoreRows('faq', shipped('sample/faq.jsonl'), faqSchema);
  const isUngrounded = groundingCheck(catalog, faqs);
  const judged = played.map((one, at) => ({
    ...one,
    language: detectLanguage(one.turn.reference) ?? 'en',
    unmet: unmetChecks(one),
    isUngrounded: isUngrounded(
      one,
      played.slice(0, at).filter(({ conversation }) => conversation === one.conversation),
    ),
  }));
  type Judged = (typeof judged)[number];

  const groupOf = (some: Judged[]): z.infer<typeof groupSchema> => ({
    turns: some.length,
    accuracy: mean(some.map(({ turn, done }) => turn.intent === done.meta.intent)),
    rougeL: mean(some.map(({ turn, done }) => rougeL(done.text, turn.reference))),
    checksPassed: mean(some.map(({ unmet }) => unmet.length === 0)),
  });
  const per = (keyOf: (one: Judged) => string): Scores['perIntent'] =>
    Object.fromEntries(groupedBy(judged, keyOf).map(([key, some]) => [key, groupOf(some)]));
  const total = (valueOf: (one: Judged) => number | undefined): number =>
    judged.reduce((sum, one) => sum + (valueOf(one) ?? 0), 0);
  const toolCalls = total(({ log }) => log.tool_calls);
  const grades = judged.flatMap(({ grade }) => grade ?? []);

  return {
    scores: {
      ...groupOf(judged),
      ungroundedClaims: mean(judged.map((one) => one.isUngrounded)),
      inShoppersLanguage: mean(judged.map(({ language, done }) => isWrittenIn(language, done.text))),
      toolCalls,
      validToolCalls: rounded(1 - total(({ log }) => log.invalid_tool_calls) / (toolCalls || 1)),
      degraded: mean(judged.map(({ done }) => done.meta.degraded)),
      judgeGrade: grades.length > 0 ? mean(grades) : undefined,
      tokens: total(({ log }) => (log.input_tokens ?? 0) + (log.output_tokens ?? 0)),
      costUsd: rounded(total(({ log }) => log.cost_usd)),
      perIntent: per(({ turn }) => turn.intent),
      perLanguage: per(({ language }) => language),
      perPriority: per(({ conversation }) => String(conversation.priority)),
    },
    failures: judged.flatMap(({ conversation, turn, done, unmet, isUngrounded: isClaim }) => {
      const wrongIntent = turn.intent === done.meta.intent ? [] : [`${done.meta.intent}, not ${turn.intent}`];
      const problems = [...wrongIntent, ...unmet, ...(isClaim ? ['ungrounded'] : [])];
      const number = conversation.turns.indexOf(turn) + 1;
      return problems.length > 0
        ? { id: conversation.id, turn: number, text: turn.text, problems, answer: done.text }
        : [];
    }),
  };
}

function unmetChecks({ turn, done }: Played): string[] {
  const cards = done.products.map(({ id }) => id);
  const isCited = turn.sources.length === 0 || done.sources.some(({ id }) => turn.sources.includes(id));
  const isCartRight = turn.cart
    ? done.cart?.some(
        (change) =>
          change.productId === turn.cart?.productId &&
          change.action === turn.cart.action &&
          (change.action === 'remove' || change.quantity === (turn.cart.quantity ?? 1)),
      )
    : done.cart === undefined;
  return [
    ...turn.products.filter((id) => !cards.includes(id)).map((id) => `no card for ${id}`),
    ...turn.notProducts.filter((id) => cards.includes(id)).map((id) => `a card for ${id}`),
    ...turn.says.filter((text) => !done.text.includes(text)).map((text) => `does not say ${text}`),
    ...turn.neverSays.filter((text) => done.text.includes(text)).map((text) => `says ${text}`),
    ...(isCited ? [] : [`does not cite ${turn.sources.join(' or ')}`]),
    ...(isCartRight ? [] : ['wrong cart change']),
  ];
}
