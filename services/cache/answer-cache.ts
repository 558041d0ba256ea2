import type { Redis } from 'ioredis';
import * as z from 'zod';

const answerSchema = z.object({ text: z.string(), productIds: z.array(z.string()), sourceIds: z.array(z.string()) });
export type CachedAnswer = z.infer<typeof answerSchema>;

export interface Entry {
  answer?: CachedAnswer;
  /** The text so far, while another turn is writing that answer. */
  partial?: string;
}

/** A model's answers, and those that are being written. services/assistant/answer-key.ts says what may be shared. */
export class AnswerCache {
  /** Each image has its own entries, so that a candidate's code writes none for the stable lane. */
  constructor(
    private readonly redis: Redis,
    private readonly image: string,
    private readonly evicted: { has(answer: string): boolean },
  ) {}

  async look(key: string): Promise<Entry> {
    const [json, partial] = await this.redis.mget(this.answerKey(key), this.partialKey(key));
    const answer = json ? answerSchema.parse(JSON.parse(json)) : undefined;
    const isEvicted = answer !== undefined && this.evicted.has(answer.text);
    if (isEvicted) await this.redis.del(this.answerKey(key));
    return { answer: isEvicted ? undefined : answer, partial: partial ?? undefined };
  }

  /** False if another turn is writing it. The claim lapses by itself, in case its task dies. */
  async claim(key: string, forMs: number): Promise<boolean> {
    return (await this.redis.set(this.partialKey(key), '', 'PX', forMs, 'NX')) === 'OK';
  }

  async progress(key: string, text: string, forMs: number): Promise<void> {
    await this.redis.set(this.partialKey(key), text, 'PX', forMs);
  }

  async set(key: string, answer: CachedAnswer, seconds: number): Promise<void> {
    if (!this.evicted.has(answer.text))
      await this.redis.set(this.answerKey(key), JSON.stringify(answer), 'EX', seconds);
  }

  async release(key: string): Promise<void> {
    await this.redis.del(this.partialKey(key));
  }

  private answerKey(key: string): string {
    return `${this.image}:answer:${key}`;
  }

  private partialKey(key: string): string {
    return `${this.image}:partial:${key}`;
  }
}
