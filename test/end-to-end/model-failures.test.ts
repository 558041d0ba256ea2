import { describe, expect, test } from 'vitest';
import { itemsOf } from '../support/operator.ts';
import { END, says, stallsAfter, useScriptedModel } from '../support/scripted-model.ts';
import { shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';

const FOR_SONNET = 'Something like Berserk?';
const FOR_HAIKU = 'What is Naruto about?';
const THROTTLE = { status: 429, type: 'ThrottlingException' };

const model = useScriptedModel();
const stack = useStack(() => ({
  modelEndpoint: model.url,
  set: ['deadlines.silenceMs=1000'],
}));

const tiersCalled = () => model.calls.map(({ modelId }) => /haiku|sonnet/.exec(modelId)[0]);
const byTier = (scripts) => (call) => scripts[/haiku|sonnet/.exec(call.modelId)[0]](call);
const fails = (error) => () => {
  throw error;
};
/** A success, so that one test's failures do not open the breaker for the next. */
async function heal() {
  model.script = says('Fine.');
  await (await shopper(stack)).ask(FOR_SONNET);
}

describe('when Sonnet fails, Haiku starts afresh', () => {
  test.each([
    ['silent after three chunks', stallsAfter('Alpha, ', 'beta, ', 'gamma, ')],
    [
      'throttled inside an open stream',
      async function* () {
        yield { text: 'Alpha, ' };
        throw THROTTLE;
      },
    ],
    ['retired', fails({ status: 404, type: 'ResourceNotFoundException' })],
  ])('%s', async (_how, sonnet) => {
    model.script = byTier({ sonnet, haiku: says('From ', 'Haiku.') });
    const { ask, frames } = await shopper(stack);
    const done = await ask(FOR_SONNET);
    expect(done).toMatchObject({ text: 'From Haiku.', meta: { route: 'haiku', degraded: true } });
    expect(
      frames
        .filter(({ type, attempt }) => type === 'chunk' && attempt === done.attempt)
        .map(({ text }) => text)
        .join(''),
    ).toBe(done.text);
    expect(tiersCalled()).toEqual(['sonnet', 'haiku']);
    await heal();
  });
});

test.each([
  ['empty', says()],
  ['a refusal', says("I'm sorry, but I can't help with that.")],
  ['in the wrong language', says('忍者のお話です。')],
])('an answer of Haiku that is %s moves up to Sonnet', async (_flaw, haiku) => {
  model.script = byTier({ haiku, sonnet: says('Ninjas.') });
  expect(await (await shopper(stack)).ask(FOR_HAIKU)).toMatchObject({
    text: 'Ninjas.',
    meta: { route: 'sonnet', degraded: false },
  });
});

test('a certain question calls no model, and a doubtful one makes one call, with none for its intent', async () => {
  const { ask } = await shopper(stack);
  await ask('Where is my order?');
  expect(model.calls).toEqual([]);
  expect((await ask('hmm the thingy from tuesday')).text).toBe('Hello.');
  expect(model.calls).toMatchObject([{ operation: 'converse-stream', modelId: stack.release.models.haiku.id }]);
});

test('a call is charged what it used, and a cancelled one an estimate', async () => {
  const { ask, send, frames } = await shopper(stack, { customerId: 'payer' });
  const used = async () =>
    (await itemsOf(stack, 'ChatsTable')).find(
      ({ subject, turnKey }) => subject === 'customer:payer' && turnKey.startsWith('!tokens#day'),
    ).used;
  await ask(FOR_SONNET, { messageId: 'first' });
  await ask(FOR_SONNET, { messageId: 'first' });
  expect(await used()).toBe(END.inputTokens + END.outputTokens);

  model.script = stallsAfter('So far, ');
  const turn = send('Recommend a comedy');
  await expect.poll(() => frames.some(({ text }) => text === 'So far,')).toBe(true);
  turn.cancel();
  await turn.done;
  expect(await used()).toBeGreaterThan(500);
});

test('with both models down: two retries, then the cache or the cards, and no call once the breakers are open', async () => {
  const ask = async (text) => (await shopper(stack)).ask(text);
  model.script = says('Kept for later.');
  await ask('Recommend a cooking manga');

  model.calls.length = 0;
  model.script = fails(THROTTLE);
  expect(await ask('Recommend a cooking manga')).toMatchObject({
    text: 'Kept for later.',
    meta: { route: 'cache', degraded: true },
  });
  expect(tiersCalled()).toEqual(['sonnet', 'sonnet', 'sonnet', 'haiku']);

  for (let turn = 0; turn < 2; turn++) await ask('Recommend a horror manga');
  model.calls.length = 0;
  expect(await ask('Recommend a horror manga')).toMatchObject({
    products: { length: 3 },
    meta: { route: 'template', degraded: true },
  });
  expect(model.calls).toEqual([]);
});
