export interface Found {
  start: number;
  end: number;
}

/** Finds one kind of thing in a plain view, also while the text is still arriving. */
export interface Detector {
  /**
   * Looks from `from` on. `settled` is how far no later text can change the outcome, and is the `from` of the next
   * call. Only what starts before it is in `found`.
   */
  scan(view: string, from: number, isComplete: boolean): { found: Found[]; settled: number };
}

export interface Candidate {
  text: string;
  /** The text before it. What follows is not on offer, since a stream has not had it yet. */
  before: string;
}

const CONTEXT = 400;

/** `pattern` has no flags and no backreference, and looks ahead by one character at most. */
export function detector(pattern: RegExp, confirms: (candidate: Candidate) => boolean = () => true): Detector {
  const whole = new RegExp(pattern.source, 'g');
  const unfinished = unfinishedForm(pattern);
  const next = (expression: RegExp, view: string, from: number): RegExpExecArray | null => {
    expression.lastIndex = from;
    return expression.exec(view);
  };
  return {
    scan(view, from, isComplete) {
      const found: Found[] = [];
      for (let cursor = from; ;) {
        const settled = isComplete ? view.length : (next(unfinished, view, cursor)?.index ?? view.length);
        const match = next(whole, view, cursor);
        if (!match || match.index >= settled) return { found, settled };
        cursor = match.index + match[0].length;
        const before = view.slice(Math.max(0, match.index - CONTEXT), match.index);
        if (confirms({ text: match[0], before })) found.push({ start: match.index, end: cursor });
      }
    },
  };
}

export function findAll(detectors: Detector[], view: string): Found[] {
  return detectors.flatMap((one) => one.scan(view, 0, true).found);
}

const CLASS = String.raw`\[(?:\\.|[^\]\\])*\]`;
const ESCAPE = String.raw`\\u[\da-fA-F]{4}|\\.`;
const LOOKAROUND = String.raw`\(\?<?[=!](?:${CLASS}|${ESCAPE}|[^()[\\])*\)`;
// eslint-disable-next-line regexp/no-super-linear-move -- It reads the detectors' patterns, and no one's text.
const TOKEN = new RegExp(String.raw`(${LOOKAROUND}|${CLASS}|${ESCAPE})|(\(\?:|\{\d+(?:,\d*)?\}|[()|?*+])|([^])`, 'g');

/** Matches where the rest of the text could be the start of a match: each step may also be the end of the text. */
function unfinishedForm({ source }: RegExp): RegExp {
  const steps = source.replace(TOKEN, (token, _atom, syntax?: string) => syntax ?? `(?:${token}|$)`);
  return new RegExp(`(?:${steps})$`, 'g');
}

/** For building long patterns from named parts. Line breaks and the indentation after them are left out. */
export function pattern(parts: TemplateStringsArray, ...values: string[]): RegExp {
  return new RegExp(String.raw(parts, ...values).replace(/\n\s*/g, ''));
}

export function literal(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}
