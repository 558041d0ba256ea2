import { afterEach, expect, test, vi } from 'vitest';
import { StoreReader } from '../../../services/assistant/gather/store-reader.ts';
import { Breakers } from '../../../services/breakers/breakers.ts';
import { readReleaseFile } from '../../../services/release/release-file.ts';
import { Stages } from '../../../services/telemetry/stages.ts';

afterEach(() => void vi.useRealTimers());

test.each([
  ['search', 2000],
  ['memory', 1000],
  ['profile', 1000],
  ['cache', 500],
])('a silent %s branch is given up after %i ms, once', async (branch, ms) => {
  vi.useFakeTimers();
  const store = new StoreReader(
    { breakers: new Breakers({}), telemetry: { logFailure() {}, measure() {} } },
    { release: readReleaseFile('releases/default.json'), record: {}, stages: new Stages(Date.now()) },
  );
  const signals = [];
  const silent = (signal) => new Promise(() => signals.push(signal));
  const result = store.run(branch, silent);
  await vi.advanceTimersByTimeAsync(ms - 1);
  expect(signals[0].aborted).toBe(false);
  await vi.advanceTimersByTimeAsync(1);
  expect([await result, await store.run(branch, silent), signals.length, signals[0].aborted]).toEqual([
    undefined,
    undefined,
    1,
    true,
  ]);
  expect(await store.run('catalog', async () => 'rows')).toBe('rows');
  expect([...store.failed]).toEqual([branch]);
});
