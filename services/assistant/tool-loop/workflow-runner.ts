import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { SFNClient, StartSyncExecutionCommand } from '@aws-sdk/client-sfn';
import { clientOptions } from '../../aws-clients/client-options.ts';
import { endingOf, usedIn, type Run, type Step } from './run.ts';
import { LONGEST_DEADLINE_MS } from '../../release/reasoning-rules.ts';
import type { RunStore } from './run-store.ts';
import type { Runner } from './runner.ts';
import type { StepServices } from './take-step.ts';
import { MOST_WORKFLOW_RETRIES, stateAfter, workflowStateSchema } from './workflow-state.ts';

const LOOK_EVERY_MS = 150;
const LONGEST_EXECUTION_MS = LONGEST_DEADLINE_MS + 10_000;

/** Has a Step Functions Express workflow take the steps, and follows them in the run's item. */
export class WorkflowRunner implements Runner {
  private readonly client: SFNClient;

  constructor(
    private readonly runs: RunStore,
    private readonly stateMachineArn: string,
    endpoint: string,
  ) {
    // A second start would be a second execution.
    this.client = new SFNClient({
      ...clientOptions(LONGEST_EXECUTION_MS),
      maxAttempts: 1,
      endpoint,
      disableHostPrefix: true,
    });
  }

  async run(run: Run, { models, store, stopped }: StepServices, onStep: (step: Step) => Promise<void>): Promise<void> {
    if (stopped.aborted) return;
    const { subject, requestId } = run.turn;
    const key = { subject, turnKey: `!reasoning#${requestId}#${randomBytes(4).toString('hex')}` };
    await this.runs.create(key, run);

    const seen: Step[] = [];
    const catchUp = async (item?: { steps: Step[] }): Promise<void> => {
      for (const step of item?.steps.slice(seen.length) ?? []) {
        seen.push(step);
        models.add(usedIn([step]));
        if (step.is === 'round') models.refusedBy ??= step.refusedBy;
        if (step.is === 'results') {
          step.failed.forEach((branch) => store.failed.add(branch));
          store.hasShownAdult ||= step.hasShownAdult;
        }
        await onStep(step);
      }
    };
    const input = JSON.stringify(stateAfter({ run: key, retries: 0 }, []));
    const execution = this.client.send(new StartSyncExecutionCommand({ stateMachineArn: this.stateMachineArn, input }));
    const isOver = execution.then(Boolean, () => true);
    try {
      while (!stopped.aborted && !(await Promise.race([isOver, sleep(LOOK_EVERY_MS, false)])))
        await catchUp(await this.runs.read(key).catch(() => undefined));
      if (stopped.aborted) return;
      await catchUp(await this.runs.read(key));
      // A failed execution is a successful call.
      const { status, output, error } = await execution;
      const retries = output ? workflowStateSchema.parse(JSON.parse(output)).retries : MOST_WORKFLOW_RETRIES;
      models.add({ retries });
      if (status !== 'SUCCEEDED') throw new Error(`The workflow ended as ${status}: ${error}`);
    } finally {
      if (!endingOf(seen)) await this.runs.stop(key);
    }
  }
}
