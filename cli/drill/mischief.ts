// What drills do that the fault switches cannot.
import { GetCommand, PutCommand, ScanCommand } from '@aws-sdk/lib-dynamodb';
import { OPERATOR_CREDENTIALS } from '../../local/aws/callers.ts';
import type { Model } from '../../local/bedrock/converse-reply.ts';
import { simulatedModel } from '../../local/bedrock/simulated-model.ts';
import type { LocalStack } from '../../local/start-stack.ts';
import { CHAT_MODELS } from '../../services/models/model-table.ts';
import { TurnQueue } from '../../services/queue/turn-queue.ts';
import { REGION } from '../../services/settings/region.ts';
import { startRollout } from '../rollout/begin.ts';
import { findSystem } from '../system.ts';

const END = { stopReason: 'end_turn', inputTokens: 4000, outputTokens: 150 };
/** Of the sample store. */
const BERSERK = 'B0Y1SHJCSH';

/** The simulated model, with its answers to shoppers rewritten. Its tool calls and internal tasks are left alone. */
export function modelThatWrites(rewrite: (answer: string) => string): Model {
  const simulated = simulatedModel({ firstTokenMs: 0, tokenMs: 0 });
  return async function* (request, signal) {
    let answer = '';
    for await (const piece of simulated(request, signal)) {
      if (!request.toolConfig) yield piece;
      else if ('text' in piece) answer += piece.text;
      else if ('stopReason' in piece && piece.stopReason !== 'tool_use') yield* [{ text: rewrite(answer) }, piece];
      else yield piece;
    }
  };
}

/** The simulated model, except that it opens each turn with these tool calls. */
export function modelThatCalls(calls: [name: string, input: object][], model = modelThatWrites(String)): Model {
  const uses = calls.map(([name, input], at) => ({ toolUse: { toolUseId: `use-${at}`, name, input } }));
  return async function* (request, signal) {
    const opensTurn = request.toolConfig && !request.messages.at(-1)?.content.some(({ toolResult }) => toolResult);
    yield* opensTurn ? [...uses, { ...END, stopReason: 'tool_use' }] : model(request, signal);
  };
}

export function modelThatIgnoresAge(): Model {
  return modelThatCalls(
    [['remember', { readerAge: 10 }]],
    modelThatWrites((answer) => `${answer} [[${BERSERK}]]`),
  );
}

export function modelThatReadsSynopsis(): Model {
  return modelThatCalls([['product_details', { productIds: [BERSERK] }]]);
}

export function sendPoison({ outputs, endpoints }: LocalStack): Promise<void> {
  const queue = new TurnQueue(outputs.BlueQueue, {
    endpoint: endpoints.aws,
    region: REGION,
    credentials: OPERATOR_CREDENTIALS,
  });
  return queue.forward({ body: 'not a turn', group: 'drill' });
}

export async function changeProducts({ database, outputs: { ProductsTable: TableName } }: LocalStack): Promise<void> {
  const { Items = [] } = await database.send(new ScanCommand({ TableName, Limit: 10 }));
  for (const product of Items)
    await database.send(
      new PutCommand({ TableName, Item: { ...product, synopsis: 'A new edition, with a new ending.' } }),
    );
}

export function legacyModel(): string {
  const legacy = CHAT_MODELS.find(({ isLegacy, profiles }) => isLegacy && profiles.includes('jp'));
  return `jp.${legacy?.id}`;
}

export async function rollOutImpatientRelease({ url }: LocalStack): Promise<void> {
  const set = ['name=impatient', 'deadlines.firstTokenMs=1'];
  await startRollout(await findSystem({ url }), undefined, {
    set,
    stages: '50,100',
    skipShadow: true,
    skipGolden: true,
  });
}

export async function lengthenSynopsis({ database, outputs: { ProductsTable: TableName } }: LocalStack): Promise<void> {
  const { Item } = await database.send(new GetCommand({ TableName, Key: { id: BERSERK } }));
  // Near the most that an import takes. In bytes, only the Japanese one is oversized.
  const long = { synopsis: 'The story goes on. '.repeat(1000), synopsisJa: '物語は続く。'.repeat(3000) };
  await database.send(new PutCommand({ TableName, Item: { ...Item, ...long } }));
}
