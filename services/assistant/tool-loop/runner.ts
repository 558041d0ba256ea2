import { endingOf, type Run, type Step } from './run.ts';
import { takeStep, type StepServices } from './take-step.ts';

/** Takes a run's steps until it ends or is stopped. It reports each in order, and waits for `onStep` before the next. */
export interface Runner {
  run(run: Run, services: StepServices, onStep: (step: Step) => Promise<void>): Promise<void>;
}

export const IN_PROCESS: Runner = {
  async run(run, services, onStep) {
    for (const steps: Step[] = []; !endingOf(steps);) {
      const step = await takeStep(run, steps, services);
      steps.push(step);
      await onStep(step);
    }
  },
};
