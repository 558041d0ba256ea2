import { median } from 'simple-statistics';
import { asShopper } from '../cli/eval/own-stack.ts';
import type { LocalStack } from '../local/start-stack.ts';
import { characterCount } from '../services/protocol/limits.ts';
import { messageOf } from '../services/validation/input-error.ts';
import { fuzzMessages } from './fuzz-messages.ts';
import { CACHE_OFF, modelQuestion, ms, warmUp, withRig, type Result } from './rig.ts';

const SEED = 1;
const MESSAGES = 300;
const ORDINARY_TURNS = 30;
/** The slowest few are sent again and judged by their median, so that one hiccup of the machine is not the result. */
const RECHECK = { min: 5, max: 20, times: 3 };
const GIVE_UP_MS = 60_000;

interface Timing {
  text: string;
  firstWordsMs: number;
}

/** One message at a time, each from a new shopper, so that no time is another message's doing. */
export function benchFuzz(assembly: string): Promise<Result[]> {
  return withRig({ assembly, set: CACHE_OFF }, async (rig) => {
    await warmUp(rig);
    // Only the first token's time matters here.
    rig.pace.tokenMs = 0;
    let shoppers = 0;
    const timeEach = async (texts: string[]): Promise<Timing[]> => {
      const timings: Timing[] = [];
      for (const text of texts)
        timings.push({ text, firstWordsMs: await timeFirstWords(rig.stack, `fuzz-${++shoppers}`, text) });
      return timings;
    };
    const medianOf = async (texts: string[]): Promise<number> =>
      median((await timeEach(texts)).map(({ firstWordsMs }) => firstWordsMs));

    const ordinary = await medianOf(Array.from({ length: ORDINARY_TURNS }, (_text, turn) => modelQuestion(turn)));
    const firstPass = slowestFirst(await timeEach(fuzzMessages(MESSAGES, SEED)));
    const rechecked: Timing[] = [];
    for (const { text, firstWordsMs } of firstPass.slice(0, RECHECK.max)) {
      // Hiccups may fill the first places, so this goes on while a message that is left could be the slowest.
      if (rechecked.length >= RECHECK.min && rechecked.some((one) => one.firstWordsMs >= firstWordsMs)) break;
      const again = await medianOf(Array<string>(RECHECK.times).fill(text));
      console.error(`  ${ms(again)}, at first ${ms(firstWordsMs)}: ${describe(text)}`);
      rechecked.push({ text, firstWordsMs: again });
    }
    const [slowest] = slowestFirst(rechecked) as [Timing];
    return [
      {
        measure: `first words, the slowest of ${MESSAGES} repetitive messages ÷ an ordinary model turn`,
        value: slowest.firstWordsMs / ordinary,
        most: 4,
        from: `${ms(slowest.firstWordsMs)} ÷ ${ms(ordinary)}, for ${describe(slowest.text)}`,
      },
    ];
  });
}

/** Throws if the message gets no answer, since a task that is stalled would spoil every later time. */
function timeFirstWords(stack: LocalStack, customer: string, text: string): Promise<number> {
  return asShopper(stack, customer, async (client) => {
    await client.history('fuzz');
    let firstWordsAt: number | undefined;
    const onUpdate = (update: { text: string }): void => {
      if (update.text) firstWordsAt ??= performance.now();
    };
    const sentAt = performance.now();
    const giveUp = setTimeout(() => client.close(), GIVE_UP_MS);
    try {
      await client.chat({ sessionId: 'fuzz', text, onUpdate }).done;
      return (firstWordsAt ?? performance.now()) - sentAt;
    } catch (cause) {
      throw new Error(`No answer after ${ms(performance.now() - sentAt)} to ${describe(text)}: ${messageOf(cause)}`, {
        cause,
      });
    } finally {
      clearTimeout(giveUp);
    }
  });
}

function slowestFirst(timings: Timing[]): Timing[] {
  return timings.toSorted((a, b) => b.firstWordsMs - a.firstWordsMs);
}

function describe(text: string): string {
  const characters = Array.from(text);
  const ends = [characters.slice(0, 30), characters.slice(-12)].map((end) => JSON.stringify(end.join('')));
  return `${ends.join('…')} (${characterCount(text)} characters)`;
}
