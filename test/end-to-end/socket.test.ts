import { once } from 'node:events';
import { decodeJwt, SignJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { LIMITS } from '../../services/protocol/limits.ts';
import { requestToken } from '../../web/client/index.ts';
import { END, gate, says, stallsAfter, useScriptedModel } from '../support/scripted-model.ts';
import { rawSocket, shopper, socketUrlOf, tokenFor } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';

const model = useScriptedModel();
const stack = useStack(() => ({ modelEndpoint: model.url, set: ['name=under-test'] }));

const FOR_MODEL = 'Recommend a sports manga';
const chat = (fields) => ({ action: 'chat', sessionId: 's', messageId: 'm', text: 'hello', ...fields });
const chunksOf = (frames, attempt) => frames.filter((frame) => frame.type === 'chunk' && frame.attempt === attempt);

describe('connecting', () => {
  const statusFor = async (query) => {
    const socket = new WebSocket(socketUrlOf(stack) + query).on('error', () => {});
    const [, response] = await once(socket, 'unexpected-response');
    socket.terminate();
    return response.statusCode;
  };

  test('needs a good token', async () => {
    const claims = decodeJwt(await tokenFor(stack, 'c1'));
    const forged = await new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(new Uint8Array(32));
    const tampered = (await tokenFor(stack)).replace(
      /\.(.)([^.]*)$/,
      (_all, first, rest) => `.${first === 'A' ? 'B' : 'A'}${rest}`,
    );
    expect(
      await Promise.all(['', '?token=', '?token=x', `?token=${forged}`, `?token=${tampered}`].map(statusFor)),
    ).toEqual([401, 401, 403, 403, 403]);
  });

  test("renewing a guest's token keeps the chat", async () => {
    const before = await shopper(stack);
    await before.ask('hello');
    const after = await shopper(stack, { token: await requestToken(`${stack.url}/token`, { renew: before.token }) });
    expect((await after.client.history(before.sessionId)).turns).toHaveLength(1);
  });

  test("a customer whose id is a guest's does not get that guest's chat", async () => {
    const guest = await shopper(stack);
    await guest.ask('hello');
    for (const customerId of [decodeJwt(guest.token).sub, `guest:${decodeJwt(guest.token).sub}`]) {
      const { client } = await shopper(stack, { customerId });
      expect((await client.history(guest.sessionId)).turns).toEqual([]);
    }
  });

  test('the deployed token function never mints a customer', async () => {
    const { Uri } = stack.deployment
      .all('AWS::ApiGateway::Method', {})
      .map((method) => method.allProperties())
      .find(({ HttpMethod }) => HttpMethod === 'POST').Integration;
    const post = (body) => stack.functions.invoke(Uri, { headers: {}, body: JSON.stringify(body) });
    expect(await post({ customerId: 'c1' })).toMatchObject({ statusCode: 400 });

    const { token } = JSON.parse((await post({ token: await tokenFor(stack, 'c1') })).body);
    expect((await (await shopper(stack, { token })).ask('Where is my order?')).text).toMatch(/sign in/);
  });
});

describe('bad input', () => {
  test.each([
    ['not JSON', '{nope', 'bad_request', /JSON/],
    ['not an object', '[1]', 'bad_request', /object/],
    ['an unknown action', { action: 'dance' }, 'bad_request', /action/],
    ['a missing field', chat({ sessionId: undefined }), 'bad_request', /sessionId is missing/],
    ['a field of the wrong type', chat({ text: 5 }), 'bad_request', /text.*string/],
    ['a bad id', chat({ messageId: 'a b' }), 'bad_request', /messageId/],
    ['blank text', chat({ text: ' \u3000\u200b\n' }), 'bad_request', /blank/],
    ['long text', chat({ text: 'あ'.repeat(2001) }), 'too_long', /2000/],
    [
      'a bad rating',
      { action: 'feedback', sessionId: 's', messageId: 'm', kind: 'stars', value: 9 },
      'bad_request',
      /value/,
    ],
  ])('%s gets an error that names the cause, and the chat goes on', async (_name, frame, code, message) => {
    const { exchange } = await rawSocket(stack);
    expect(await exchange(frame)).toMatchObject({
      type: 'error',
      code,
      message: expect.stringMatching(message),
      retryable: false,
    });
    expect(await exchange(chat())).toMatchObject({ type: 'done' });
  });

  test.each([
    ['emoji', '😀'.repeat(2000)],
    ['half a character', 'recommend manga \ud83d'],
    ['many titles', 'ベルセルクと進撃の巨人、'.repeat(160)],
    ['many words', Array.from({ length: 400 }, (_word, at) => `w${at}`).join(' ')],
    ['query syntax', 'find manga {"match_all":{}} AND *:* </facts> & = \u0000'],
  ])('text of %s is answered in full', async (_name, text) => {
    expect((await (await shopper(stack)).ask(text)).meta.degraded).toBe(false);
  });

  test.each([
    ['binary', Buffer.from('{}'), 1003],
    ['oversized', 'x'.repeat(LIMITS.frameBytes + 1), 1009],
  ])('a %s frame closes the socket, as on AWS', async (_name, data, code) => {
    const { socket } = await rawSocket(stack);
    socket.send(data);
    expect((await once(socket, 'close'))[0]).toBe(code);
  });

  test('the 31st chat in a minute is refused, on any connection, and a resume is not', async () => {
    const token = await tokenFor(stack);
    const [one, two] = [await rawSocket(stack, token), await rawSocket(stack, token)];
    for (let at = 0; at < 34; at++) (at % 2 ? one : two).send(chat({ sessionId: `s${at}`, messageId: `m${at}` }));
    const all = (type) => [...one.frames, ...two.frames].filter((frame) => frame.type === type);
    await expect.poll(() => all('done').length + all('error').length).toBe(34);
    expect(all('error')).toMatchObject(Array(4).fill({ code: 'rate_limited', retryable: true }));
    expect(await one.exchange(chat({ sessionId: 's0', messageId: 'm0' }))).toMatchObject({ type: 'done' });
    expect(await one.exchange({ action: 'ping' })).toEqual({ type: 'pong' });
  });
});

describe('a model turn', () => {
  test('sends the first words at once and batches the rest, which add up to the answer', async () => {
    const rest = gate();
    model.script = async function* () {
      yield { text: 'First,' };
      await rest.opened;
      yield* says(...Array(300).fill(' word'))();
    };
    const { send, frames } = await shopper(stack);
    const turn = send(FOR_MODEL);
    await expect.poll(() => chunksOf(frames, 1)).toMatchObject([{ text: 'First,' }]);
    rest.open();
    const done = await turn.done;
    const numbered = frames.filter((frame) => 'seq' in frame);
    expect(numbered.map(({ seq }) => seq)).toEqual([...numbered.keys()]);
    expect(
      chunksOf(frames, 1)
        .map(({ text }) => text)
        .join(''),
    ).toBe(done.text);
    expect(done).toMatchObject({ text: `First,${' word'.repeat(300)}`, meta: { release: 'under-test' } });
    expect(numbered.length).toBeLessThan(15);
    expect(frames).toContainEqual({ type: 'accepted', messageId: turn.messageId });
  });

  test("goes to the release's tier, with the chat so far", async () => {
    const { ask } = await shopper(stack);
    await ask(FOR_MODEL);
    await ask('What is the first one about?');
    expect(model.calls.map(({ modelId }) => modelId)).toEqual([
      stack.release.models.sonnet.id,
      stack.release.models.haiku.id,
    ]);
    expect(model.calls[1].request.messages.map(({ content }) => content[0].text)).toEqual([
      FOR_MODEL,
      'Hello.',
      'What is the first one about?',
    ]);
  });

  test('turns of one chat run in order', async () => {
    const { send, client, sessionId } = await shopper(stack);
    const texts = [FOR_MODEL, 'hello', 'more', 'thanks'];
    await Promise.all(texts.map((text) => send(text).done));
    expect((await client.history(sessionId)).turns.map(({ text }) => text)).toEqual(texts);
  });

  test('a broken stream is replaced under a higher attempt, and keeps its cards', async () => {
    model.script = async function* () {
      yield { text: 'Broken words' };
    };
    const { ask, frames } = await shopper(stack);
    // No earlier test has left an answer to it in the cache.
    const done = await ask('Recommend a mystery manga');
    expect(done.meta.degraded).toBe(true);
    expect(done.attempt).toBeGreaterThan(1);
    expect(done.products).toHaveLength(3);
    expect(done.text).not.toContain('Broken');
    expect(
      chunksOf(frames, done.attempt)
        .map(({ text }) => text)
        .join(''),
    ).toBe(done.text);
  });

  test('an endless answer is cut to fit a frame', async () => {
    model.script = stallsAfter(...Array(200).fill('あ'.repeat(100)));
    const done = await (await shopper(stack)).ask('おすすめのスポーツ漫画は？');
    expect(done.text).toMatch(/^あ{5000,6000}$/);
  });

  test('a cancel stops the model, keeps the text so far, and leaves a usable chat', async () => {
    model.script = stallsAfter('So far, ');
    const { send, ask, frames } = await shopper(stack);
    const turn = send(FOR_MODEL);
    await expect.poll(() => chunksOf(frames, 1)).toHaveLength(1);
    turn.cancel();
    expect(await turn.done).toMatchObject({ text: 'So far,', meta: { cancelled: true, degraded: false } });
    await expect.poll(() => model.calls[0].isOpen).toBe(false);

    model.script = stallsAfter();
    const blank = send(FOR_MODEL);
    blank.cancel();
    expect((await blank.done).text).toBe('');
    model.script = says('Still here.');
    expect((await ask(FOR_MODEL)).text).toBe('Still here.');
  });

  test('a context-free FAQ answer is cached for the next shopper', async () => {
    const text = 'Is there a fee for gift wrapping, and can I add a card message?';
    const first = await (await shopper(stack)).ask(text);
    await expect.poll(async () => (await (await shopper(stack)).ask(text.toUpperCase())).meta.route).toBe('cache');
    expect(first.meta.route).toBe('haiku');
  });
});

describe('resuming', () => {
  test('after a dropped socket gets the one answer, with one model call and one history entry', async () => {
    const rest = gate();
    model.script = async function* () {
      yield { text: 'One, ' };
      await rest.opened;
      yield* [{ text: 'answer.' }, END];
    };
    const { send, frames, sockets, client, sessionId } = await shopper(stack);
    const turn = send(FOR_MODEL);
    await expect.poll(() => chunksOf(frames, 1)).toHaveLength(1);
    sockets[0].terminate();
    await expect.poll(() => frames.filter(({ type }) => type === 'accepted')).toHaveLength(2);
    rest.open();
    const done = await turn.done;
    expect(done.text).toBe('One, answer.');
    expect(await send(FOR_MODEL, { messageId: turn.messageId }).done).toEqual(done);
    expect(model.calls).toHaveLength(1);
    expect((await client.history(sessionId)).turns).toHaveLength(1);
  });

  test('with other text is a bad request', async () => {
    const { ask } = await shopper(stack);
    await ask('hello', { messageId: 'm' });
    await expect(ask('goodbye', { messageId: 'm' })).rejects.toMatchObject({ code: 'bad_request' });
  });
});

describe('history and feedback', () => {
  test('pages go back to the first turn, each within a frame', async () => {
    const { ask, client, sessionId } = await shopper(stack);
    const texts = Array.from({ length: 27 }, (_text, at) => `${at} ${at < 5 ? '漫'.repeat(1990) : 'hello'}`);
    for (const text of texts) await ask(text);
    const pages = [await client.history(sessionId)];
    while (pages[0].before) pages.unshift(await client.history(sessionId, pages[0].before));
    expect(pages.flatMap(({ turns }) => turns.map(({ text }) => text))).toEqual(texts);
    expect(pages.at(-1).turns).toHaveLength(LIMITS.historyPageTurns);
  });

  test("every kind of feedback is recorded on one's own turn, and refused on another's", async () => {
    const owner = await shopper(stack);
    const other = await rawSocket(stack);
    const turn = { sessionId: owner.sessionId, messageId: (await owner.ask('hello')).messageId };
    for (const [kind, value] of Object.entries({
      thumb: 'down',
      stars: 2,
      correction: 'Say hi.',
      click: 'B0X',
      dwell: 1200,
    })) {
      await owner.client.feedback({ ...turn, kind, value });
      expect(await other.exchange({ action: 'feedback', ...turn, kind, value })).toMatchObject({ code: 'bad_request' });
    }
    expect(await other.exchange({ action: 'cancel', ...turn })).toMatchObject({ code: 'bad_request' });
    expect(await other.exchange({ action: 'history', sessionId: turn.sessionId })).toEqual({
      type: 'history',
      turns: [],
    });
    expect((await owner.client.history(turn.sessionId)).turns).toMatchObject([{ thumb: 'down' }]);
  });
});
