import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ChatClient } from '../../web/client/index.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function connect() {
  const sockets = [];
  const createSocket = () => {
    const socket = Object.assign(new EventEmitter(), { sent: [], madeAt: Date.now(), close() {} });
    socket.addEventListener = socket.on;
    socket.send = (data) => socket.sent.push(JSON.parse(data));
    socket.receive = (frame) => socket.emit('message', { data: JSON.stringify(frame) });
    sockets.push(socket);
    return socket;
  };
  const client = new ChatClient({ socketUrl: 'ws://127.0.0.1/ws', getToken: () => 't', createSocket });
  const openNewest = async (afterMs = 0) => {
    await vi.advanceTimersByTimeAsync(afterMs);
    sockets.at(-1).emit('open');
    return sockets.at(-1);
  };
  return { client, sockets, openNewest };
}

test('pings an idle socket, and replaces one that does not answer', async () => {
  const { client, sockets, openNewest } = connect();
  const history = client.history('s');
  const socket = await openNewest();
  socket.receive({ type: 'history', turns: [] });
  await history;
  await vi.advanceTimersByTimeAsync(240_000);
  expect(socket.sent.at(-1)).toEqual({ action: 'ping' });
  await vi.advanceTimersByTimeAsync(10_500);
  expect(sockets).toHaveLength(2);
});

test('resends an unfinished chat and its cancel on the next socket', async () => {
  const { client, openNewest } = connect();
  const turn = client.chat({ sessionId: 's', messageId: 'm', text: 'hi' });
  (await openNewest()).emit('close');
  turn.cancel();
  const second = await openNewest(500);
  second.receive({ type: 'accepted', messageId: 'm' });
  expect(second.sent.map(({ action }) => action)).toEqual(['chat', 'cancel']);
});

test("a chat carries the confirmed offer and the page's cart and age check", async () => {
  const { client, openNewest } = connect();
  const page = { cart: [{ productId: 'A', quantity: 2 }], adult: true };
  const request = { sessionId: 's', messageId: 'm', text: 'Yes', confirm: 'offer-1', page };
  client.chat(request);
  expect((await openNewest()).sent).toEqual([{ action: 'chat', ...request }]);
});

test('clients that drop together come back apart, and give up in the end', async () => {
  const all = Array.from({ length: 20 }, connect);
  const outcomes = all.map(({ client }) => client.history('s').catch((error) => error.code));
  await vi.advanceTimersByTimeAsync(300_000);
  expect(new Set(all.map(({ sockets }) => sockets[3].madeAt)).size).toBeGreaterThan(10);
  expect(await Promise.all(outcomes)).toEqual(Array(20).fill('unavailable'));
});

test('a frame that would close the socket is refused before it is sent', async () => {
  const { client, sockets } = connect();
  await expect(client.chat({ sessionId: 's', text: 'x'.repeat(2001) }).done).rejects.toMatchObject({
    code: 'too_long',
  });
  await expect(
    client.feedback({ sessionId: 's', messageId: 'm', kind: 'correction', value: 'あ'.repeat(12_000) }),
  ).rejects.toMatchObject({ code: 'too_long' });
  expect(sockets).toEqual([]);
});
