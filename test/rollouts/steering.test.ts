import { afterEach, expect, test } from 'vitest';
import { OPERATOR_CREDENTIALS } from '../../local/aws/callers.ts';
import { prepareLanes } from '../../services/deploy-steps/prepare-lanes.ts';
import { ReleasePublisher } from '../../services/release/release-publisher.ts';
import { decided } from '../../services/rollout/rollout.ts';
import { RolloutStore } from '../../services/rollout/rollout-store.ts';
import { itemsOf } from '../support/operator.ts';
import {
  command,
  FOR_A_MODEL,
  hasEnded,
  json,
  latest,
  obedientModel,
  shopperIn,
  STABLE,
  start,
  tableOf,
  trafficUntil,
  untilServed,
} from '../support/rollouts.ts';
import { gate } from '../support/scripted-model.ts';
import { useStack } from '../support/stack.ts';

const model = obedientModel();
const stack = useStack(() => ({
  model,
  set: ['deadlines.firstTokenMs=60000', 'breakers.haiku.openMs=1', 'breakers.sonnet.openMs=1'],
}));
afterEach(() => stack.faults.clear());

const HELD = { holdSeconds: 3600 };

/** What the deploy step does when CloudFormation gives the lanes these images. */
function deployWith(images) {
  const [step] = stack.deployment.all('Custom::Lanes', {});
  const { Lanes } = step.allProperties();
  const properties = {
    Release: '{"name":"deployed"}',
    Lanes: Lanes.map((lane) => ({ ...lane, Image: images[lane.Name] ?? lane.Image })),
  };
  return prepareLanes(properties, false, tableOf(stack), publisher());
}

function publisher() {
  const { ReleaseApplication: ApplicationId, ReleaseProfile: ConfigurationProfileId, ReleaseStrategy } = stack.outputs;
  return new ReleasePublisher({ ApplicationId, ConfigurationProfileId }, ReleaseStrategy, {
    endpoint: stack.endpoints.aws,
    credentials: OPERATOR_CREDENTIALS,
  });
}

test("a deploy changes no lane's release, and only the idle lane's image", async () => {
  await expect(deployWith({ blue: 'new' })).rejects.toThrow(/blue lane is live/);
  await deployWith({ green: 'new' });
  expect((await json(stack, 'rollout', 'status')).lanes).toMatchObject([
    { release: STABLE, image: stack.outputs.BuiltImage },
    { release: STABLE, image: 'new' },
  ]);
  expect(await command(stack, 'rollout', 'start')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('does not run the image'),
  });
  await deployWith({});
});

test('a chat keeps its lane while a turn is outstanding, and its order and history when it moves', async () => {
  const held = gate();
  model.gate = held.opened;
  await start(stack, 'waiting', { prompt: 'WAIT', rules: HELD });
  const me = await shopperIn(stack, 'candidate');
  await expect.poll(async () => (await me.ask('Hello')).meta.release, { interval: 500 }).toBe('waiting');
  await expect(deployWith({ green: 'new' })).rejects.toThrow(/in a rollout/);
  expect((await command(stack, 'rollout', 'start')).code).toBe(2);

  const first = me.ask(FOR_A_MODEL, { messageId: 'first' });
  await expect.poll(() => me.frames.at(-1).type).toBe('status');
  expect((await json(stack, 'rollout', 'abort', '--reason', 'A test.')).decision).toMatchObject({
    by: 'person',
    reason: 'A test.',
  });
  await untilServed(stack, STABLE);
  const second = me.ask('How much is the second one?', { messageId: 'second' });
  await expect.poll(() => me.frames.at(-1)).toEqual({ type: 'accepted', messageId: 'second' });
  held.open();

  expect([(await first).meta.release, (await second).meta.release]).toEqual(['waiting', STABLE]);
  expect((await second).products).toEqual([(await first).products[1]]);
  await me.ask('Thanks', { messageId: 'third' });
  const turns = await itemsOf(stack, 'ChatsTable');
  expect(['second', 'third'].map((id) => turns.find(({ messageId }) => messageId === id).lane)).toEqual([
    'green',
    'blue',
  ]);
});

test('an outage of both lanes pauses, and a person takes it on from there', async () => {
  await start(stack, 'innocent', { rules: HELD });
  for (const target of ['haiku', 'sonnet']) stack.faults.inject({ target, kind: 'failing' });
  await trafficUntil(stack, hasEnded);
  expect(await latest(stack)).toMatchObject({
    state: 'paused',
    percent: 50,
    last: { reason: expect.stringContaining('not to blame') },
  });
  stack.faults.clear();

  expect(await json(stack, 'rollout', 'resume', '--rule', 'ratingFall=1')).toMatchObject({
    state: 'running',
    rules: { ratingFall: 1 },
  });
  expect(await command(stack, 'rollout', 'promote')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--force'),
  });
  expect(await json(stack, 'rollout', 'pause')).toMatchObject({ state: 'paused' });

  // Of several that decide on the same state, one is heard.
  const store = new RolloutStore(tableOf(stack));
  await expect
    .poll(async () => {
      const before = await store.read();
      const after = () => decided(before, { action: 'advance', reason: 'At once.' }, 'controller', [], Date.now());
      return (await Promise.all([1, 2, 3].map(() => store.replace(before, after())))).filter(Boolean).length;
    })
    .toBeGreaterThan(0);
  expect((await store.history(100)).filter(({ reason }) => reason === 'At once.')).toHaveLength(1);
  expect(await latest(stack)).toMatchObject({ state: 'running', percent: 100 });
});

test('an experiment runs to its planned size, with the shopper as its unit', async () => {
  const plan = ['experiment', 'start', '--metric', 'click', '--usual', '20%', '--effect', '40%', '--least', '0s'];
  expect(await json(stack, ...plan, '--dry-run')).toMatchObject({ shoppersPerArm: 23 });
  await start(stack, 'clickable', { args: plan });
  const act = async ({ client, sessionId }, { messageId, meta, products }) => {
    if (meta.release !== 'clickable') return;
    for (const { id } of products) await client.feedback({ sessionId, messageId, kind: 'click', value: id });
  };
  await trafficUntil(stack, hasEnded, { act });
  const { state, result, evidence } = await json(stack, 'experiment', 'report');
  expect([state, result]).toEqual(['finished', expect.stringContaining('better on click')]);
  expect(evidence[0]).toMatchObject({ stable: 0, candidate: expect.toSatisfy((share) => share > 0.7 && share <= 1) });
  await untilServed(stack, STABLE);
});

test('a destroy deletes the versions that would block it', async () => {
  stack.appConfig.control.isSlow = true;
  await publisher().publish(JSON.parse(stack.outputs.ReleaseEnvironments).green, '{}');
  expect(stack.appConfig.contentOf('green')).toBe('{}');
  await publisher().deleteVersions();
  expect(stack.appConfig.control.versions.size).toBe(0);
});
