import { logIdsOf } from '../chats/turn-record.ts';
import { StoppedError } from '../models/model-failure.ts';
import { usedIn } from '../assistant/tool-loop/run.ts';
import type { RunStore } from '../assistant/tool-loop/run-store.ts';
import { takeStep } from '../assistant/tool-loop/take-step.ts';
import { stateAfter, type WorkflowState } from '../assistant/tool-loop/workflow-state.ts';
import { TurnModels, type ModelServices } from '../models/turn-models.ts';
import { Stages } from '../telemetry/stages.ts';
import { StoreReader, type Sources } from '../assistant/gather/store-reader.ts';

const LOOK_FOR_STOP_MS = 300;

/** One step of a workflow's run. A step that is retried after it was written down is not taken again. */
export async function takeWorkflowStep(
  state: WorkflowState,
  deps: Sources & ModelServices & { runs: RunStore },
): Promise<WorkflowState> {
  const { run, steps, isStopped } = await deps.runs.read(state.run);
  if (steps.length > state.step) return stateAfter(state, steps);

  const { release, turn: record } = run;
  const turn = { release, record, ids: { ...logIdsOf(record), release: release.name }, stages: new Stages(Date.now()) };
  const models = new TurnModels(deps, turn);
  // The turn's two retries are shared by its models and its workflow.
  const used = usedIn(steps);
  models.add({ ...used, retries: used.retries + state.retries });
  const stop = new AbortController();
  const stopIf = (item: { isStopped: boolean }): unknown => item.isStopped && stop.abort(new StoppedError());
  stopIf({ isStopped });
  const watch = setInterval(() => void deps.runs.read(state.run).then(stopIf, () => undefined), LOOK_FOR_STOP_MS);
  try {
    const step = await takeStep(run, steps, {
      models,
      store: Object.assign(new StoreReader(deps, turn), { withheld: run.withheld }),
      stopped: stop.signal,
    });
    const isNew = await deps.runs.append(state.run, steps.length, step);
    return stateAfter(state, isNew ? [...steps, step] : (await deps.runs.read(state.run)).steps);
  } finally {
    clearInterval(watch);
    await models.settled();
    // A frozen function would strand its block of the day's budget.
    await deps.budgets.store.giveBack().catch((error: unknown) => deps.telemetry.logFailure('budget_failed', error));
  }
}
