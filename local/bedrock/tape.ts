import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import * as z from 'zod';
import { InputError, messageOf, parseInput } from '../../services/validation/input-error.ts';
import { rewordStream } from './reword-stream.ts';
import { isoDatesIn, moveDates, withoutDates } from './written-dates.ts';

/** `dates` are the ISO dates of the request, in order. */
const replySchema = z.object({ bytes: z.base64(), dates: z.array(z.string()) });
const tapeSchema = z.discriminatedUnion('format', [
  z.object({ format: z.literal(1), model: z.string(), replies: z.record(z.string(), z.base64()) }),
  z.object({
    format: z.literal(2),
    model: z.string(),
    isRealModel: z.boolean(),
    hasEmbeddings: z.boolean(),
    replies: z.record(z.string(), z.array(replySchema)),
  }),
]);

interface Reply {
  pieces: Uint8Array[];
  dates: string[];
}

interface Source {
  isRealModel: boolean;
  /** Simulated embeddings are the same in every run, and would be most of the file. */
  hasEmbeddings: boolean;
}

const FORMAT_1_DATES = /\d{1,2} [A-Z][a-z]+ \d{4}|\d{4}年\d{1,2}月\d{1,2}日/g;
/** What differs between runs besides dates: tool-use ids, UUIDs, timestamps' times and weekdays. */
const VARYING = [
  /"toolUseId":"[^"]{0,200}"/g,
  /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g,
  /T\d{2}:\d{2}[\d:.]{0,7}|\d{2}:\d{2} JST/g,
  /(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day|[月火水木金土日]曜/g,
];

/** A model's replies by request, so that a run on a real model can be repeated without one, on any day. */
export class Tape {
  /** Requests that a replay had no reply for. */
  misses = 0;
  readonly isRealModel: boolean;
  readonly hasEmbeddings: boolean;
  /** A model may answer one request differently each time, so each reply is kept, in order. */
  private readonly replies = new Map<string, Reply[]>();

  private constructor(
    readonly isPlaying: boolean,
    source: Source,
    readonly model = '',
    private readonly format = 2,
  ) {
    this.isRealModel = source.isRealModel;
    this.hasEmbeddings = source.hasEmbeddings;
  }

  static blank(source: Source): Tape {
    return new Tape(false, source);
  }

  static load(file: string): Tape {
    let json: unknown;
    try {
      json = JSON.parse(readFileSync(file, 'utf8'));
    } catch (error) {
      throw new InputError(`Cannot replay ${file}: ${messageOf(error)}`);
    }
    const stored = parseInput(tapeSchema, json, `Cannot replay ${file}`);
    const source =
      stored.format === 1 ? { isRealModel: !stored.model.startsWith('simulated'), hasEmbeddings: true } : stored;
    const tape = new Tape(true, source, stored.model, stored.format);
    for (const [key, value] of Object.entries<string | z.infer<typeof replySchema>[]>(stored.replies)) {
      const replies = typeof value === 'string' ? [{ bytes: value, dates: [] }] : value;
      tape.replies.set(
        key,
        replies.map(({ bytes, dates }) => ({ pieces: [Buffer.from(bytes, 'base64')], dates })),
      );
    }
    return tape;
  }

  /** Where the request's dates have moved, the reply's move too: the guard refuses a date that the turn's data lacks. */
  play(path: string, body: Buffer): Buffer | undefined {
    const replies = this.replies.get(this.keyOf(path, body)) ?? [];
    const reply = replies.length > 1 ? replies.shift() : replies[0];
    if (!reply) {
      this.misses++;
      return undefined;
    }
    const bytes = Buffer.concat(reply.pieces);
    const moves = movesBetween(reply.dates, isoDatesIn(body.toString()));
    if (moves.size === 0) return bytes;
    const move = (text: string): string => moveDates(text, moves);
    return path.endsWith('/converse-stream') ? rewordStream(bytes, move) : Buffer.from(move(bytes.toString()));
  }

  /** Returns the function that takes the reply's bytes as they come. A call that gets none leaves no trace. */
  record(path: string, body: Buffer): (bytes: Uint8Array) => void {
    const key = this.keyOf(path, body);
    const reply: Reply = { pieces: [], dates: isoDatesIn(body.toString()) };
    return (bytes) => {
      if (reply.pieces.push(bytes) > 1) return;
      // One text has one embedding.
      const earlier = path.endsWith('/invoke') ? [] : (this.replies.get(key) ?? []);
      this.replies.set(key, [...earlier, reply]);
    };
  }

  save(file: string, model: string): void {
    const { format, isRealModel, hasEmbeddings } = this;
    const replies = Object.fromEntries(
      [...this.replies.keys()]
        .sort()
        .map((key) => [
          key,
          this.replies
            .get(key)
            ?.map(({ pieces, dates }) => ({ bytes: Buffer.concat(pieces).toString('base64'), dates })),
        ]),
    );
    writeFileSync(file, `${JSON.stringify({ format, model, isRealModel, hasEmbeddings, replies }, null, 1)}\n`);
  }

  private keyOf(path: string, body: Buffer): string {
    const text = body.toString();
    const lasting =
      this.format === 1
        ? text.replace(FORMAT_1_DATES, '')
        : VARYING.reduce((rest, pattern) => rest.replace(pattern, ''), withoutDates(text));
    return createHash('sha256').update(path).update(lasting).digest('base64url');
  }
}

/** A date that still stands where it stood is not moved, even if it was also the day of the recording. */
function movesBetween(recorded: string[], current: string[]): Map<string, string> {
  const moves = new Map(recorded.map((date, at) => [date, current[at] ?? date]));
  for (const [at, date] of recorded.entries()) if (current[at] === date) moves.delete(date);
  return moves;
}
