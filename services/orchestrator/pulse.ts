import { writeFileSync } from 'node:fs';
import { liveLane } from '../rollout/routing.ts';
import { aliveFile } from './alive-file.ts';
import type { Dependencies } from './dependencies.ts';

/** What a task does every few seconds: it shows that it is alive, and reports its state for alarms and `status`. */
export function pulseOf(deps: Dependencies, work: { isHealthy: boolean }, everyMs: number): () => void {
  const { admission, breakers, budgets, releases, telemetry, lane, routing } = deps;
  let tending: Promise<void> | undefined;
  return () => {
    if (work.isHealthy) writeFileSync(aliveFile(), '');
    // Not awaited: with DynamoDB silent, the task must still be seen to be running.
    tending ??= budgets.store
      .tend()
      .catch((error: unknown) => telemetry.logFailure('budget_failed', error))
      .finally(() => (tending = undefined));
    const { store, guests, usd } = budgets.store.used(releases.current.budgets);
    telemetry.measure('load', { Lane: lane }, { TurnsInFlight: admission.inFlight });
    // The other lane's release may have other caps, and its tasks must not hide the death of the live ones.
    const isLive = lane === liveLane(routing.latest);
    if (isLive) {
      telemetry.measure(
        'task',
        {},
        { LiveTasks: 1, BudgetUsed: 100 * store, SpentToday: usd, GuestBudgetUsed: 100 * guests },
      );
    }
    telemetry.log('pulse', {
      every_ms: everyMs,
      turns_in_flight: admission.inFlight,
      breakers: breakers.report(),
      ...(isLive && { spent_usd: usd, budget_used: store, guest_budget_used: guests }),
    });
  };
}
