import * as z from 'zod';
import { turnIdSchema } from '../../chats/turn-record.ts';
import { endingOf, resultsOf, type Step } from './run.ts';

export const MOST_WORKFLOW_RETRIES = 2;
/** For an environment that reasons in the orchestrator. */
export const NO_WORKFLOW = 'none';
const RECENT = { observations: 3, characters: 300 };

/** All that passes between the workflow's states. The rest is in the run's item. */
export const workflowStateSchema = z.object({
  run: z.object({ subject: turnIdSchema.shape.subject, turnKey: z.string().startsWith('!reasoning#') }),
  /** How many steps the run has. */
  step: z.int().min(0),
  retries: z.int().min(0),
  isOver: z.boolean(),
  recent: z.array(z.string()),
});
export type WorkflowState = z.infer<typeof workflowStateSchema>;

export function stateAfter({ run, retries }: Pick<WorkflowState, 'run' | 'retries'>, steps: Step[]): WorkflowState {
  const recent = resultsOf(steps)
    .slice(-RECENT.observations)
    .map(({ text }) => text.slice(0, RECENT.characters).toWellFormed());
  return { run, retries, recent, step: steps.length, isOver: endingOf(steps) !== undefined };
}
