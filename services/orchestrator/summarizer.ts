import { SHARES, tokensOfExchange } from '../assistant/prompt.ts';
import type { TurnStore } from '../chats/turn-store.ts';
import { withoutInstructions } from '../guardrails/injection.ts';
import { maskPersonalData } from '../guardrails/personal-data.ts';
import { RECENT_TURNS, unsummarized, type Exchange, type Memory } from '../chats/memory.ts';
import { factsBlock } from '../models/prompt.ts';
import { clipped } from '../models/tokens.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import type { RunningTurn } from '../assistant/running-turn.ts';

/** Before the exchanges would outgrow what full facts leave them. */
const FROM_SHARE_OF_BUDGET = 0.3;
/** Before the oldest would no longer be loaded. */
const FROM_EXCHANGES = RECENT_TURNS - 2;
const KEPT_WORD_FOR_WORD = 2;
const MOST_AT_ONCE = 20;
const SUMMARY_TOKENS = 400;

/** Folds old exchanges into a summary after a turn's answer has gone, so that no shopper waits for it. */
export class Summarizer {
  private readonly running = new Map<string, Promise<void>>();

  constructor(
    private readonly turns: TurnStore,
    private readonly telemetry: Telemetry,
  ) {}

  /** A summary that fails is tried again by the next turn. */
  considerLater(turn: RunningTurn, memory: Memory): void {
    const { record, release } = turn;
    // A summary is shown to the model on any page.
    const exchanges = unsummarized(memory).filter(({ isAdult }) => !isAdult);
    const size = exchanges.reduce((total, exchange) => total + tokensOfExchange(exchange), 0);
    const isDue = size >= FROM_SHARE_OF_BUDGET * release.budgets.promptTokens || exchanges.length >= FROM_EXCHANGES;
    const old = exchanges.slice(0, -KEPT_WORD_FOR_WORD);
    const chat = `${record.sessionId}#${record.subject}`;
    if (!isDue || old.length === 0 || this.running.has(chat) || this.running.size >= MOST_AT_ONCE) return;

    const work = this.summarize(turn, memory.notes.summary?.text, old)
      .catch((error: unknown) =>
        this.telemetry.logFailure('summary_failed', error, turn.ids, old.map(({ text }) => text).join('\n')),
      )
      .finally(() => this.running.delete(chat));
    this.running.set(chat, work);
  }

  async finished(): Promise<void> {
    await Promise.all(this.running.values());
  }

  private async summarize(
    { record, release, models }: RunningTurn,
    notes: string | undefined,
    old: Exchange[],
  ): Promise<void> {
    const budget = release.budgets.promptTokens;
    const share = (FROM_SHARE_OF_BUDGET * budget) / old.length;
    const lines = old.flatMap(({ text, answer }) => [
      `Shopper: ${clipped(text, share)}`,
      `Assistant: ${clipped(answer, share)}`,
    ]);
    const reply = await models.ask({
      purpose: 'summarize',
      tier: release.tasks.summarize,
      prompt: {
        system: [release.prompts.summarize, factsBlock({ task: 'summarize' })],
        messages: [{ role: 'user', text: [notes && `Notes: ${notes}`, ...lines].filter(Boolean).join('\n') }],
      },
      maxTokens: SUMMARY_TOKENS,
      until: Date.now() + release.deadlines.taskMs,
    });
    const text = clipped(maskPersonalData(withoutInstructions(reply.text)).trim(), budget * SHARES.summary);
    if (!text) throw new Error('The summary is empty.');
    await Promise.all([this.turns.saveSummary(record, { text, through: old.at(-1)?.cursor ?? '' }), models.settled()]);
  }
}
