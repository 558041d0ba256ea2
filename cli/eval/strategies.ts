import { quantile } from 'simple-statistics';
import { REASONED_INTENTS } from '../../services/release/reasoning-rules.ts';
import { atLeast, mean, type Report, type Row } from '../report.ts';
import type { GoldenOptions } from './golden.ts';
import { readConversations } from './golden/conversations.ts';
import { play } from './golden/play.ts';
import { score } from './golden/score.ts';
import { shipped } from './read-cases.ts';

/** So that extra tokens and rounds take time on the simulated model too. */
const PACE = { firstTokenMs: 100, tokenMs: 2 };

/** The same hard questions with the reasoning route and without it. Its strategies no longer differ. */
export async function evalStrategies(options: GoldenOptions): Promise<Report> {
  const { conversations } = await readConversations(options.cases ?? shipped('evals/hard.jsonl'));
  const rows: Row[] = [];
  let model = '';
  for (const strategy of ['direct', 'off']) {
    const set = REASONED_INTENTS.options.map((intent) => `reasoning.strategies.${intent}=${strategy}`);
    const run = await play(conversations, { ...options, set: [...(options.set ?? []), ...set], pace: PACE });
    rows.push({ strategy, ...(await figuresOf(run.played)) });
    model = run.model;
  }
  return {
    figures: { model, strategies: rows, readingPaths: [] },
    tables: { 'All questions': rows },
    // Or the rows would compare nothing.
    gates: [atLeast('share of the turns that reasoned', Number(rows[0]?.reasoned), 0.01)],
    note: `Model: ${model}. Tokens and dollars are for each turn, at Bedrock's list prices.`,
  };
}

async function figuresOf(played: Parameters<typeof score>[0]): Promise<Row> {
  const { turns, checksPassed, rougeL, ungroundedClaims, degraded, judgeGrade, costUsd } = (await score(played)).scores;
  const logs = played.map(({ log }) => log);
  const times = logs.map(({ total_ms = 0 }) => total_ms);
  return {
    turns,
    reasoned: mean(logs.map(({ strategy }) => strategy !== undefined)),
    ...{ checksPassed, rougeL, ungroundedClaims, degraded },
    ...(judgeGrade !== undefined && { judgeGrade }),
    tokensIn: Math.round(mean(logs.map(({ input_tokens = 0 }) => input_tokens))),
    tokensOut: Math.round(mean(logs.map(({ output_tokens = 0 }) => output_tokens))),
    usd: Number((costUsd / turns).toFixed(4)),
    p50Ms: Math.round(quantile(times, 0.5)),
    p95Ms: Math.round(quantile(times, 0.95)),
  };
}
