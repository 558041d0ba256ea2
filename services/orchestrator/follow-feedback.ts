import type { Dependencies } from './dependencies.ts';

const SEND_EVERY_MS = 1000;
/** An override must act within 10 s, with room for a read that fails. */
const READ_EVERY_MS = 2500;

/** Sends the turns' events and reads the overrides and evictions, off every turn's path. */
export async function followFeedback({ events, overrides, evictions, telemetry }: Dependencies): Promise<void> {
  setInterval(() => void events.flush(), SEND_EVERY_MS);
  for (const source of [overrides, evictions]) {
    // A task that started without them would give an answer that is blocked.
    await source.refresh();
    const later = (): unknown =>
      setTimeout(() => {
        source
          .refresh()
          .catch((error: unknown) => telemetry.logFailure('curation_failed', error))
          .finally(later);
      }, READ_EVERY_MS);
    later();
  }
}
