import { OutputGuard, type Grounds } from '../../guardrails/output-guard.ts';
import type { OutputRule } from '../../guardrails/rules.ts';
import { showText, type Answering, type RunningTurn } from '../running-turn.ts';
import type { Round } from '../tool-loop/run.ts';
import { paragraphs } from '../wording.ts';
import { readReply, ReplyFilter, wholeSentences } from './reply-filter.ts';

/** After the first words, the guard reads in batches: its cost is for each reading, and posts are batched anyway. */
const READ = { firstMs: 50, maxMs: 400, maxCharacters: 500 };

/** Streams a model's rounds to the shopper through the filter and the guard, and takes back those that fail. */
export class ReplyWriter {
  violation?: OutputRule;
  /** Of the rounds that have ended well. */
  text = '';
  private round?: { filter: ReplyFilter; guard: OutputGuard; text: string };
  private unread = '';
  private pauseMs = READ.firstMs / 2;
  private timer?: NodeJS.Timeout;
  private isClosed = false;

  constructor(
    private readonly turn: RunningTurn,
    private readonly deps: Answering,
    private readonly grounds: () => Grounds,
    /** The model must be stopped: it broke a rule, or has filled a frame. */
    private readonly onStop: () => void,
  ) {}

  push(chunk: string): void {
    this.unread += chunk;
    if (!this.round?.text || this.unread.length > READ.maxCharacters) return this.read();
    this.pauseMs = this.timer ? this.pauseMs : Math.min(2 * this.pauseMs, READ.maxMs);
    this.timer ??= setTimeout(() => this.read(), this.pauseMs);
  }

  async endRound({ failure, text, isCutOff }: Round): Promise<void> {
    // A workflow's round arrives whole.
    if (!this.round) this.unread = text;
    if (!failure && !isCutOff) this.read(true);
    const written = this.round?.text ?? '';
    this.forgetRound();
    const kept = failure ? '' : isCutOff ? this.untilCut(text) : written;
    if (this.violation ?? this.isClosed) return;
    this.text = paragraphs(this.text, kept);
    if (kept !== written) await showText(this.turn, this.deps, this.text);
  }

  /** Text that was held is never sent. */
  close(): void {
    this.isClosed = true;
    this.forgetRound();
  }

  private read(isComplete = false): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.isClosed) return;
    const round = (this.round ??= { filter: new ReplyFilter(), guard: new OutputGuard(this.grounds()), text: '' });
    const visible = round.filter.push(this.unread) + (isComplete ? round.filter.end() : '');
    const cleared = round.guard.push(visible) + (isComplete ? round.guard.end() : '');
    this.unread = '';
    const { stream } = this.turn;
    if (cleared) stream.write(round.text || !stream.text ? cleared : `\n\n${cleared}`);
    round.text += cleared;
    this.violation ??= round.guard.violation;
    if (this.violation ?? stream.isFull) this.onStop();
  }

  /** The whole sentences get a guard of their own, since the round's may hold the last one, or half a price after it. */
  private untilCut(reply: string): string {
    const guard = new OutputGuard(this.grounds());
    const cleared = guard.push(wholeSentences(readReply(reply).text)) + guard.end();
    this.violation ??= guard.violation;
    return cleared;
  }

  private forgetRound(): void {
    clearTimeout(this.timer);
    this.timer = this.round = undefined;
    this.unread = '';
  }
}
