import { PutCommand } from '@aws-sdk/lib-dynamodb';
import { expect, onTestFinished, test } from 'vitest';
import { awsError, operationOf } from '../../local/aws/aws-request.ts';
import { OPERATOR_CREDENTIALS } from '../../local/aws/callers.ts';
import { TOOL_SPECS } from '../../services/assistant/tools/tools.ts';
import { tokensOfPrompt } from '../../services/models/tokens.ts';
import { LiveRelease } from '../../services/release/live-release.ts';
import { storeDay } from '../../services/store/store-day.ts';
import { runHere } from '../support/command.ts';
import { queueOf } from '../support/operator.ts';
import { END, gate, recommends, says, useScriptedModel } from '../support/scripted-model.ts';
import { rawSocket, shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';

const FOR_SONNET = 'Something like Berserk?';
const model = useScriptedModel();
const stack = useStack(() => ({
  modelEndpoint: model.url,
  tasks: 2,
  set: [
    'overload.mostTurnsInFlight=12',
    'overload.noModelForBrowsingAbove=0.5',
    'overload.noModelAbove=1',
    'overload.waitForPlaceMs=1500',
    'deadlines.silenceMs=60000',
    // A crowd slows the stand-ins, and a missed look-up is not what these tests are about.
    ...['memory', 'search', 'catalog', 'profile'].map((branch) => `deadlines.${branch}Ms=15000`),
  ],
}));

function holdsUntil(opened) {
  return async function* () {
    yield { text: 'One, ' };
    await opened;
    yield* [{ text: 'two.' }, END];
  };
}

test('with budget left for one reply, 20 messages at once across two tasks make one model call', async () => {
  model.script = recommends;
  await (await shopper(stack, { customerId: 'lavish' })).ask(FOR_SONNET);
  const { system, messages, inferenceConfig } = model.calls.pop().request;
  const prompt = {
    system: system.flatMap(({ text }) => text ?? []),
    messages: messages.map(({ content }) => content[0]),
    tools: TOOL_SPECS,
  };
  const used = stack.release.budgets.userDailyTokens - tokensOfPrompt(prompt) - inferenceConfig.maxTokens;
  const Item = { subject: 'customer:thrifty', turnKey: `!tokens#day#${storeDay()}`, used };
  await stack.database.send(new PutCommand({ TableName: stack.outputs.ChatsTable, Item }));

  model.script = async function* (call) {
    for await (const piece of recommends(call))
      yield piece === END ? { ...END, inputTokens: tokensOfPrompt(prompt) } : piece;
  };
  // One task may be handed more than its share.
  const whenOverloaded = (ask) => (error) => (error.code === 'overloaded' ? ask(FOR_SONNET) : Promise.reject(error));
  const tabs = await Promise.all(Array.from({ length: 20 }, () => shopper(stack, { customerId: 'thrifty' })));
  const answers = await Promise.all(tabs.map(({ ask }) => ask(FOR_SONNET).catch(whenOverloaded(ask))));
  expect(model.calls).toHaveLength(1);
  expect(answers.filter(({ products }) => products.length === 3)).toHaveLength(20);
});

test('under pressure browsing loses its model first, and a full fleet says that it is overloaded', async () => {
  const rest = gate();
  model.script = holdsUntil(rest.opened);
  const held = [];
  const outcomeOf = async (text) => {
    const me = await shopper(stack);
    const done = me.ask(text).catch((error) => error);
    held.push(done);
    await expect.poll(() => me.frames.some(({ type }) => type === 'chunk' || type === 'error')).toBe(true);
    return me.frames.some((frame) => frame.text === 'One,') ? 'model' : ((await done).code ?? 'no model');
  };
  const until = async (text, outcome) => {
    for (let turn = 0; turn < 80; turn++) if ((await outcomeOf(text)) === outcome) return true;
    return false;
  };

  expect(await until('Recommend a horror manga', 'no model')).toBe(true);
  expect((await (await shopper(stack, { customerId: 'c1' })).ask('Where is my order?')).meta.degraded).toBe(false);
  const complaint = 'This is the worst service ever, I am furious';
  expect(await outcomeOf(complaint)).toBe('model');
  expect(await until(complaint, 'overloaded')).toBe(true);
  expect(model.calls.length).toBeLessThanOrEqual(24);
  rest.open();
  await Promise.all(held);
});

test("no shopper can read, resume, cancel or rate another's turn", async () => {
  model.script = says('For the owner.');
  const owner = await shopper(stack, { sessionId: 'same' });
  await owner.ask('Recommend a mystery', { messageId: 'm' });
  const { exchange } = await rawSocket(stack);
  const turn = { sessionId: 'same', messageId: 'm' };
  expect((await exchange({ action: 'history', ...turn })).turns).toEqual([]);
  expect((await exchange({ action: 'cancel', ...turn })).code).toBe('bad_request');
  expect((await exchange({ action: 'feedback', ...turn, kind: 'thumb', value: 'down' })).code).toBe('bad_request');
  model.script = says('For the other.');
  expect((await exchange({ action: 'chat', ...turn, text: 'Recommend a mystery' })).text).not.toBe('For the owner.');
});

test('a poison message is set aside, the shopper is told, the chat goes on, and redrive replaces the error', async () => {
  const working = stack.door.services.get('dynamodb');
  const mend = () => void stack.door.services.set('dynamodb', working);
  stack.door.services.set('dynamodb', (request) =>
    operationOf(request) === 'UpdateItem' && request.body.includes('#poison')
      ? awsError(400, 'ValidationException', 'On purpose.')
      : working(request),
  );
  onTestFinished(mend);
  await queueOf(stack, 'BlueQueue').forward({ body: 'not JSON', group: 'any' });
  const { ask, frames, client, sessionId } = await shopper(stack);
  const [poison, next] = await Promise.allSettled([ask('hello', { messageId: 'poison' }), ask('thanks')]);
  expect([poison.reason.code, next.value.type]).toEqual(['unavailable', 'done']);

  mend();
  const { stdout } = await runHere(['redrive', '--url', stack.url, '--json']);
  expect(JSON.parse(stdout)).toEqual({ replayed: 1, dropped: 0, left: 1 });
  await expect.poll(() => frames.findLast(({ messageId }) => messageId === 'poison').type).toBe('done');
  expect((await client.history(sessionId)).turns.map(({ text }) => text)).toEqual(['hello', 'thanks']);
});

test('a bad or unreachable AppConfig leaves the last good release in force', async () => {
  const { ReleaseApplication, ReleaseEnvironments, ReleaseProfile } = stack.outputs;
  const location = {
    RELEASE_APPLICATION: ReleaseApplication,
    RELEASE_ENVIRONMENT: JSON.parse(ReleaseEnvironments).blue,
    RELEASE_PROFILE: ReleaseProfile,
  };
  const releases = new LiveRelease(location, undefined, {
    endpoint: stack.endpoints.aws,
    credentials: OPERATOR_CREDENTIALS,
  });
  await releases.poll();
  const [content, { serve }] = [stack.appConfig.contentOf('blue'), stack.appConfig];
  stack.appConfig.serveTo('blue', content.replace('"haiku",', '"opus",'));
  await expect(releases.poll()).rejects.toThrow(/routing/);
  stack.appConfig.serveTo('blue', content);
  stack.door.services.set('appconfig', () => awsError(500, 'InternalServerException', 'Down.'));
  await expect(releases.poll()).rejects.toThrow(/Down/);
  stack.door.services.set('appconfig', serve);
  expect(releases.current).toEqual(stack.release);
});

test("a killed task's turn is answered by another, also for a shopper who left", async () => {
  model.script = holdsUntil(gate().opened);
  const before = await shopper(stack);
  before.ask('Recommend a drama', { messageId: 'm' }).catch(() => {});
  await expect.poll(() => before.frames.some(({ type }) => type === 'chunk')).toBe(true);
  before.client.close();
  model.script = recommends;
  for (let task = 0; task < 2; task++)
    expect((await runHere(['fault', 'task', 'killed', '--url', stack.url])).code).toBe(0);

  const { client, sessionId } = await shopper(stack, before);
  await expect
    .poll(async () => (await client.history(sessionId)).turns, { timeout: 60_000, interval: 500 })
    .toMatchObject([{ messageId: 'm', products: { length: 3 } }]);
});
