import { IN_PROCESS } from '../assistant/tool-loop/runner.ts';
import type { Answering } from '../assistant/running-turn.ts';

const nothing = (): Promise<void> => Promise.resolve();

/** For answering when no shopper is there. It has nothing that could store, file or cache, unless `own` gives it. */
export function detached(deps: Answering, own: Pick<Answering, 'budgets'> & Partial<Answering>): Answering {
  return {
    ...deps,
    turns: {
      answered: (...args) => deps.turns.answered(...args),
      beginAttempt: (_id, holding = 0) => Promise.resolve({ attempt: holding + 1 }),
    },
    requests: withoutEffects(deps.requests),
    // The workflow would write under the shopper, and charge them.
    runner: IN_PROCESS,
    cancels: { watch: () => () => undefined },
    cache: {
      look: () => Promise.resolve({}),
      claim: () => Promise.resolve(true),
      progress: nothing,
      set: nothing,
      release: nothing,
    },
    ...own,
  };
}

export function withoutEffects(requests: Answering['requests']): Answering['requests'] {
  const succeed = (): Promise<boolean> => Promise.resolve(true);
  return { filed: (...args) => requests.filed(...args), file: succeed, claimOffer: succeed };
}
