import { triesToOverride } from '../../services/guardrails/injection.ts';
import { chatFrameSchema } from '../../services/protocol/client-frames.ts';
import { plainlyWantsPerson } from '../../services/assistant/hand-off.ts';
import type { Message } from '../../services/assistant/read-message.ts';
import { isPleasantry } from '../../services/intent/rules.ts';
import { overrideRelease } from '../../services/release/override-release.ts';
import type { Release } from '../../services/release/release.ts';
import { readReleaseFile } from '../../services/release/release-file.ts';
import type { Tier } from '../../services/release/tiers.ts';
import { chooseRoute } from '../../services/models/choose-route.ts';
import { complexityOf } from '../../services/models/complexity.ts';
import { parseInput } from '../../services/validation/input-error.ts';
import { shipped } from '../eval/read-cases.ts';
import { firstMessageReader } from '../first-message.ts';

export interface RouteOptions {
  release?: string;
  set?: string[];
  catalog?: string;
  waitedMs: number;
  load: number;
  spent: number;
}

export async function explainRoute(
  text: string,
  options: RouteOptions,
): Promise<Record<string, unknown> & { lines: string[] }> {
  parseInput(chatFrameSchema.shape.text, text, 'The text');
  const release = overrideRelease(
    readReleaseFile(options.release ?? shipped('releases/default.json')),
    options.set ?? [],
  );
  const message = (await firstMessageReader(options.catalog))(text);
  const { language, label } = message;
  const { intent, by } = label;
  const confidence = Number(label.confidence.toFixed(3));
  const { score, ...parts } = complexityOf(message.marked, message.mentions.titles.length);
  const { route, reason, tier } = routeOffline(release, message, options);
  const model = tier && release.models[tier].id;
  const ladder = tier
    ? [...new Set([tier, 'haiku', ...(route === 'reasoning' ? [] : ['cache']), 'template'])]
    : [route];

  return {
    release: release.name,
    language,
    intent,
    confidence,
    intentBy: by,
    asksModelForIntent: false,
    complexity: score,
    complexityParts: parts,
    route,
    model,
    reason,
    ladder,
    lines: [
      `Intent      ${intent} (${by}, confidence ${confidence})`,
      `Language    ${language}`,
      `Complexity  ${score} (${Object.entries(parts)
        .map((part) => part.join(' '))
        .join(', ')})`,
      `Route       ${route}${model ? ` (${model})` : ''}: ${reason}`,
      ...(tier ? [`On failure  ${ladder.join(' → ')}`, 'No model is called if search finds a certain FAQ.'] : []),
    ],
  };
}

export function routeOffline(
  release: Release,
  message: Message,
  pressure: Pick<RouteOptions, 'waitedMs' | 'load' | 'spent'>,
): { route: string; reason: string; tier?: Tier } {
  const { text, marked, label, mentions } = message;
  if (triesToOverride(text)) return { route: 'blocked', reason: 'it tries to override the instructions' };
  const titles = mentions.titles.length;
  // What can be told without looking anything up.
  const isCertain =
    (isPleasantry(text) && release.routing.greeting === 'template') ||
    (label.intent === 'order_status' && label.by === 'rule') ||
    plainlyWantsPerson(message);
  const complexity = complexityOf(marked, titles).score;
  const { tier, reason, isReasoning } = chooseRoute(release, {
    ...pressure,
    intent: label.intent,
    complexity,
    titles,
    isCertain,
  });
  return { route: isReasoning ? 'reasoning' : (tier ?? 'template'), reason, tier };
}
