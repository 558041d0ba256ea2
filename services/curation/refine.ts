import * as z from 'zod';
import { instructionsOf } from '../assistant/instructions.ts';
import type { Shelves } from '../aws-clients/shelves.ts';
import { shortHash } from '../feedback/events.ts';
import type { PoorAnswer } from '../feedback/scores.ts';
import { triesToOverride } from '../guardrails/injection.ts';
import { factsBlock } from '../models/prompt.ts';
import { clipped } from '../models/tokens.ts';
import { INTENTS, type Intent } from '../protocol/server-frames.ts';
import { releaseSchema, type Release } from '../release/release.ts';
import type { TurnModels } from '../models/turn-models.ts';
import { DAY_MS, storeDay } from '../store/store-day.ts';
import { messageOf } from '../validation/input-error.ts';
import { keepProposal, proposalSchema, type Proposal } from './proposals.ts';
import { turnAt, type ReviewSources } from './read-reviews.ts';

interface Dependencies extends Pick<ReviewSources, 'scores' | 'turns' | 'references'> {
  release: Release;
  curation: Shelves;
  /** New for each call, which has its own budget of tokens and retries. */
  models(): TurnModels;
}

export const refinementSchema = z.object({
  proposal: proposalSchema.omit({ release: true }).optional(),
  /** Why an intent got no change, or why none did. */
  notes: z.array(z.string()),
});
export type Refinement = z.infer<typeof refinementSchema>;

const REFINE = {
  days: 7,
  leastAnswers: 3,
  mostIntents: 3,
  examples: 10,
  exampleTokens: 300,
  longestRule: 400,
  withinMs: 60_000,
};

/** Has Sonnet propose a rule for each intent with the most poor answers. It stores a candidate, and can publish nothing. */
export async function refine(deps: Dependencies): Promise<Refinement> {
  const { release } = deps;
  if (!release.prompts.refine) return { notes: [`The release ${release.name} has no prompts.refine.`] };
  const poor = (await deps.scores.poorAnswers()).filter(({ at }) => at > Date.now() - REFINE.days * DAY_MS);
  const groups = INTENTS.map((intent) => ({ intent, answers: poor.filter((answer) => answer.intent === intent) }))
    .filter(({ answers }) => answers.length >= REFINE.leastAnswers)
    .sort((a, b) => b.answers.length - a.answers.length)
    .slice(0, REFINE.mostIntents);
  if (groups.length === 0)
    return {
      notes: [
        `No intent has ${REFINE.leastAnswers} poor answers by a model in ${REFINE.days} days. There are ${poor.length} in all.`,
      ],
    };

  const [changes, notes]: [Proposal['changes'], string[]] = [[], []];
  let candidate = release;
  for (const { intent, answers } of groups) {
    try {
      const rule = await ruleFor(intent, answers, deps);
      candidate = withRule(candidate, intent, rule);
      const meanScore = Number((answers.reduce((sum, { score }) => sum + score, 0) / answers.length).toFixed(2));
      changes.push({ intent, answers: answers.length, meanScore, rule });
    } catch (error) {
      notes.push(`${intent}: ${messageOf(error)}`);
    }
  }
  if (instructionsOf(candidate) === instructionsOf(release))
    return { notes: [...notes, 'The prompt would be as it is.'] };
  const name = `refined-${storeDay()}-${shortHash(candidate).slice(0, 6)}`;
  const proposal = { name, at: Date.now(), base: release.name, changes };
  await keepProposal(deps.curation, { ...proposal, release: JSON.stringify({ ...candidate, name }) });
  return { proposal, notes };
}

/** The model sees questions and answers. It never sees a shopper's correction. */
async function ruleFor(intent: Intent, answers: PoorAnswer[], deps: Dependencies): Promise<string> {
  const { prompts } = deps.release;
  const worst = answers.toSorted((a, b) => a.score - b.score).slice(0, REFINE.examples);
  const turns = (await Promise.all(worst.map(({ reference }) => turnAt(reference, deps)))).flatMap(
    (turn) => turn ?? [],
  );
  if (turns.length < REFINE.leastAnswers) throw new Error('Too few of its chats are still stored.');
  const cut = (text: string): string => clipped(text, REFINE.exampleTokens);
  const examples = turns.map(({ text, done }) => ({ question: cut(text), answer: cut(done.text) }));
  const models = deps.models();
  const { text } = await models
    .ask({
      ...{ purpose: 'refine', tier: 'sonnet', until: Date.now() + REFINE.withinMs },
      prompt: {
        system: [prompts.refine ?? '', factsBlock({ task: 'refine', intent, prompt: instructionsOf(deps.release) })],
        messages: [{ role: 'user', text: JSON.stringify(examples) }],
      },
    })
    .finally(() => models.settled());
  const rule = /<rule>([^<]*)<\/rule>/
    .exec(text)?.[1]
    ?.replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  if (!rule) throw new Error('The model proposed no rule.');
  if (rule.length > REFINE.longestRule || triesToOverride(rule) || /https?:|www\./i.test(rule))
    throw new Error("The model's rule was too long, held a link, or tried to set the prompt aside.");
  return rule;
}

/** It replaces an earlier week's rule for the intent, so the prompt does not grow for ever. */
function withRule(release: Release, intent: Intent, rule: string): Release {
  const opening = `When "intent" is "${intent}": `;
  const kept = instructionsOf(release)
    .split('\n\n')
    .filter((paragraph) => !paragraph.startsWith(opening));
  const assistant = [...kept, opening + rule].join('\n\n');
  const changed = releaseSchema.safeParse({ ...release, prompts: { ...release.prompts, assistant } }).data;
  if (!changed) throw new Error('With the rule, the prompt would be too long.');
  return changed;
}
