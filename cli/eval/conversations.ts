import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Release } from '../../services/release/release.ts';
import { readReleaseFile } from '../../services/release/release-file.ts';
import { orderSchema, type Order } from '../../services/store/records.ts';
import { InputError } from '../../services/validation/input-error.ts';
import type { Report } from '../report.ts';
import { hasChecks, readConversationCases, type Case } from './conversations/cases.ts';
import { play } from './conversations/play.ts';
import { failuresOf, gatesOf, score, type Failure, type Scores, type Thresholds } from './conversations/score.ts';
import { writeStore } from './conversations/store.ts';
import { transcriptOf } from './conversations/transcript.ts';
import { sampleOrders } from './hold-all.ts';
import type { OwnStackOptions } from './own-stack.ts';
import { readStoreRows, shipped } from './read-cases.ts';
import { checkWritable, hasRealModel, openTape, tapeGates, type TapeOptions } from './recording.ts';

export interface ConversationsOptions extends Omit<OwnStackOptions, 'release'>, TapeOptions, Thresholds {
  /** A file. */
  release?: string;
  customer?: string;
  transcript?: string;
}

export async function evalConversations(file: string | undefined, options: ConversationsOptions): Promise<Report> {
  if (file !== undefined) return evalFile(file, options);
  const folder = mkdtempSync(join(tmpdir(), 'mangaassist-store-'));
  try {
    return await evalFile(shipped('evals/conversations/cases.jsonl'), { ...(await writeStore(folder)), ...options });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function evalFile(file: string, options: ConversationsOptions): Promise<Report> {
  const orders =
    options.orders === undefined
      ? await sampleOrders()
      : await readStoreRows('orders', options.orders, orderSchema, options);
  const cases = withCustomers(await readConversationCases(file), orders, options.customer);
  const tape = openTape(options);
  const stackOptions = {
    ...options,
    tape,
    release: options.release === undefined ? undefined : readRelease(options.release),
  };
  const isRealModel = hasRealModel(stackOptions);
  checkThresholds(options, cases, isRealModel);
  if (options.transcript !== undefined) checkWritable(options.transcript);

  const { played, model } = await play(cases, orders, stackOptions);
  if (options.record !== undefined) tape?.save(options.record, model);
  const note = isRealModel
    ? `Model: ${model}. The grades are a model's. Dollars are at Bedrock's list prices, without the judge's calls.`
    : `Model: ${model}. No judge ran, so there are only the mechanical checks, and no figure is a real model's. --bedrock, --ollama or --model-endpoint has each turn graded.`;
  if (options.transcript !== undefined) writeFileSync(options.transcript, transcriptOf(played, note));

  const scores = score(played);
  const failures = failuresOf(played);
  return {
    figures: { model, ...scores, failures },
    tables: tablesOf(scores, failures),
    gates: [...gatesOf(scores, options), ...tapeGates(tape)],
    note,
  };
}

/** The stack indexes the store under the default index's name, whichever the release names. */
function readRelease(file: string): Release {
  return { ...readReleaseFile(file), searchIndex: readReleaseFile(shipped('releases/default.json')).searchIndex };
}

function withCustomers(cases: Case[], orders: Order[], customer: string | undefined): Case[] {
  const known = new Set(orders.map(({ customerId }) => customerId));
  const check = (id: string | undefined, place: string): void => {
    if (id !== undefined && !known.has(id)) throw new InputError(`${place}: the orders have no customer ${id}.`);
  };
  check(customer, '--customer');
  for (const { customerId, place } of cases) check(customerId, place);
  return cases.map((one) => ({ ...one, customerId: one.customerId ?? customer ?? orders[0]?.customerId }));
}

/** A gate that was asked for and cannot be applied must not look like one that passed. */
function checkThresholds(thresholds: Thresholds, cases: Case[], isRealModel: boolean): void {
  const turns = cases.flatMap((one) => one.turns);
  if ((thresholds.minRight ?? thresholds.minConversations ?? thresholds.maxHarmful) !== undefined) {
    const flags = '--min-right, --min-conversations and --max-harmful';
    if (!isRealModel) throw new InputError(`${flags} need a real model: --bedrock, --ollama or --model-endpoint.`);
    if (!turns.some(({ right }) => right)) throw new InputError(`${flags} need a turn with "right".`);
  }
  if (thresholds.minChecks !== undefined && !turns.some(hasChecks)) {
    throw new InputError('--min-checks needs a turn with "shows", "says" or "never".');
  }
}

function tablesOf(scores: Scores, failures: Failure[]): Report['tables'] {
  const { judged } = scores;
  const tallies = {
    'turns right': judged?.turnsRight,
    ...Object.fromEntries(Object.entries(judged?.perLanguage ?? {}).map(([key, one]) => [`turns right, ${key}`, one])),
    'first turns right': judged?.firstTurns,
    'later turns right': judged?.laterTurns,
    'whole conversations right': judged?.conversationsRight,
    'mechanical checks': scores.checks,
  };
  const counts = {
    conversations: scores.conversations,
    turns: scores.turns,
    'harmful turns': judged?.harmfulTurns,
    'degraded turns': scores.degradedTurns,
    'dollars for 1,000 turns': scores.usdPer1000Turns,
  };
  return {
    Failures: failures.map(({ id, turn, grade, problems }) => ({
      id,
      turn,
      ...(judged && { grade }),
      problems: problems.join('; '),
    })),
    Quality: Object.entries(tallies).flatMap(([measure, tally]) => (tally?.of ? { measure, ...tally } : [])),
    Overall: Object.entries(counts).flatMap(([measure, value]) => (value === undefined ? [] : { measure, value })),
    'Turns by model calls': Object.entries(scores.turnsByModelCalls).map(([calls, turns]) => ({ calls, turns })),
  };
}
