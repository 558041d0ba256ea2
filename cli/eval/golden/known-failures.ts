import * as z from 'zod';

/** `turn` counts from 1. */
export const knownFailureSchema = z.object({ id: z.string(), turn: z.int().min(1), problem: z.string() });
export type KnownFailure = z.infer<typeof knownFailureSchema>;

export interface Failure {
  id: string;
  turn: number;
  text: string;
  problems: string[];
  answer: string;
}

interface Comparison {
  /** A turn is known only if each of its problems is listed. */
  rows: (Omit<Failure, 'problems'> & { problems: string; known: boolean })[];
  unlistedTurns: number;
  nowPassing: KnownFailure[];
}

export function listOf(failures: Failure[]): KnownFailure[] {
  return failures.flatMap(({ id, turn, problems }) => problems.map((problem) => ({ id, turn, problem })));
}

export function compareFailures(failures: Failure[], listed: KnownFailure[]): Comparison {
  const keyOf = ({ id, turn, problem }: KnownFailure): string => JSON.stringify([id, turn, problem]);
  const before = new Set(listed.map(keyOf));
  const now = new Set(listOf(failures).map(keyOf));
  const rows = failures.map((failure) => ({
    ...failure,
    problems: failure.problems.join('; '),
    known: listOf([failure]).every((one) => before.has(keyOf(one))),
  }));
  return {
    rows,
    unlistedTurns: rows.filter(({ known }) => !known).length,
    nowPassing: listed.filter((one) => !now.has(keyOf(one))),
  };
}
