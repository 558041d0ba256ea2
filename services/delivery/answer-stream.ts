import { jsonBytes, LIMITS } from '../protocol/limits.ts';
import type { DoneFrame } from '../protocol/server-frames.ts';
import type { Post } from './sockets.ts';

/** Pauses between posts grow: early words matter most, and every post counts against the account's request rate. */
const PAUSES = { firstMs: 100, growth: 2, longestMs: 1000 };
const QUOTES_BYTES = 2;

/** Turns one turn's text into numbered frames: the first words at once, the rest in batches. */
export class AnswerStream {
  /** The current attempt's text, which its chunks add up to. */
  text = '';
  posts = 0;
  isDelivered = false;
  firstWordsAt?: number;
  private seq = 0;
  private bytes = 0;
  private unsent = '';
  private pauseMs = PAUSES.firstMs;
  private pause?: NodeJS.Timeout;
  private posting = Promise.resolve();
  private listening = true;

  constructor(
    private readonly messageId: string,
    public attempt: number,
    private readonly post: Post,
    private readonly onPostFailed: (error: unknown) => void,
  ) {}

  get isFull(): boolean {
    return this.bytes > LIMITS.answerBytes;
  }

  status(text: string): void {
    this.send('status', text);
  }

  /** Text beyond the size limit is dropped, since `done` must fit in one frame. */
  write(text: string): void {
    const fits = this.bytes + jsonBytes(text) - QUOTES_BYTES <= LIMITS.answerBytes;
    for (const part of fits ? [text] : text) {
      this.bytes += jsonBytes(part) - QUOTES_BYTES;
      if (this.isFull) break;
      this.text += part;
      this.unsent += part;
    }
    // Leading white space is not yet the first words.
    if (!this.pause && this.text.trim()) this.sendBatch();
  }

  /** Starts again under a higher attempt, which replaces what the shopper has seen. */
  restart(attempt: number): void {
    this.endPause();
    this.attempt = attempt;
    this.seq = this.bytes = 0;
    this.text = this.unsent = '';
  }

  /** Sends the remaining text. The frame that it returns is to be stored, and then passed to `sendDone`. */
  finish(answer: Pick<DoneFrame, 'products' | 'sources' | 'cart' | 'offer' | 'meta'>): DoneFrame {
    this.sendBatch();
    this.endPause();
    const { messageId, attempt, seq, text } = this;
    const done: DoneFrame = { type: 'done', messageId, attempt, seq, text, ...answer };
    // Long links and a long cart could pass the limit together, and API Gateway would close the socket.
    while (done.products.length > 0 && jsonBytes(done) > LIMITS.frameBytes) done.products = done.products.slice(0, -1);
    return done;
  }

  /** Unlike a lost chunk, a lost `done` rejects, so that the turn is delivered again. */
  async sendDone(done: DoneFrame): Promise<void> {
    await this.posting;
    if (!this.listening) return;
    this.posts++;
    this.isDelivered = await this.post(done);
  }

  /** Text that is still waiting is never sent. */
  abandon(): void {
    this.endPause();
    this.listening = false;
  }

  private sendBatch(): void {
    this.endPause();
    if (!this.unsent) return;
    this.send('chunk', this.unsent);
    this.unsent = '';
    this.pause = setTimeout(() => this.sendBatch(), this.pauseMs);
    this.pauseMs = Math.min(this.pauseMs * PAUSES.growth, PAUSES.longestMs);
  }

  private endPause(): void {
    clearTimeout(this.pause);
    this.pause = undefined;
  }

  private send(type: 'status' | 'chunk', text: string): void {
    const frame = { type, messageId: this.messageId, attempt: this.attempt, seq: this.seq++, text };
    this.posting = this.posting
      .then(async () => {
        if (!this.listening) return;
        this.posts++;
        this.listening = await this.post(frame);
        if (type === 'chunk') this.firstWordsAt ??= Date.now();
      })
      .catch(this.onPostFailed);
  }
}
