import { createServer } from 'node:http2';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { encodeEvent } from '../../../local/bedrock/converse-reply.ts';
import { listen, originOf } from '../../../local/http.ts';
import { connectBedrock } from '../../../services/models/bedrock-client.ts';
import { ChatModels } from '../../../services/models/chat-models.ts';
import { EventReader } from '../../../services/models/converse-stream.ts';
import { MAX_INPUT_CHARS, MAX_TOOL_CALLS, StreamedToolCalls } from '../../../services/models/streamed-tool-calls.ts';
import { cacheableTokens } from '../../../services/models/tokens.ts';

const HAIKU = 'jp.anthropic.claude-haiku-5-5';
const event = (type, body) => encodeEvent('event', type, body);
const delta = (contentBlockIndex, content) => event('contentBlockDelta', { contentBlockIndex, delta: content });
const stop = (stopReason) => event('messageStop', { stopReason });
const toolEvents = (index, name, parts) => [
  event('contentBlockStart', { contentBlockIndex: index, start: { toolUse: { toolUseId: `t${index}`, name } } }),
  ...parts.map((input) => delta(index, { toolUse: { input } })),
  event('contentBlockStop', { contentBlockIndex: index }),
];
const cuts = fc.array(fc.nat(), { maxLength: 20 });
const cut = (whole, at) =>
  [0, ...at.map((one) => one % (whole.length + 1)).sort((a, b) => a - b)].map((from, place, all) =>
    whole.slice(from, all[place + 1]),
  );

const bedrock = { events: [], gapMs: 0, request: undefined };
const sessions = [];
const server = createServer(async (request, response) => {
  const { events, gapMs } = bedrock;
  bedrock.request = await json(request);
  for (const bytes of events) {
    if (response.stream.destroyed) return;
    response.write(bytes);
    if (gapMs) await sleep(gapMs);
  }
  response.end();
}).on('session', (session) => sessions.push(session));
let models;
beforeAll(async () => void (models = new ChatModels(connectBedrock(1, { endpoint: originOf(await listen(server)) }))));
afterAll(() => {
  server.close();
  for (const session of sessions) session.destroy();
});

function call(
  events,
  { gapMs = 0, quietMs = 30_000, messages = [{ role: 'user', text: 'Hi' }], onText = () => {} } = {},
) {
  Object.assign(bedrock, { events, gapMs });
  const deadlines = { wholeMs: 30_000, firstTokenMs: quietMs, silenceMs: quietMs };
  return models.call({ model: { id: HAIKU, maxTokens: 10 }, prompt: { system: [], messages }, deadlines, onText });
}

test('tool calls read the same wherever their JSON and the bytes are cut', () => {
  const input = fc.dictionary(fc.stringMatching(/^[a-z]{1,8}$/), fc.oneof(fc.string({ unit: 'grapheme' }), fc.nat()));
  const calls = fc.array(fc.record({ name: fc.stringMatching(/^\w{1,20}$/), input }), { maxLength: 5 });
  fc.assert(
    fc.property(calls, cuts, cuts, (sent, jsonCuts, byteCuts) => {
      const events = sent.flatMap((one, at) => toolEvents(at, one.name, cut(JSON.stringify(one.input), jsonCuts)));
      const reader = new EventReader();
      const read = new StreamedToolCalls();
      for (const bytes of cut(Buffer.concat(events), byteCuts))
        for (const { toolCall } of reader.push(bytes)) if (toolCall) read.add(toolCall);
      expect(read.list()).toEqual(sent);
    }),
  );
});

test('a streamed reply has its text and its calls, with {} for no input and undefined for one cut off', async () => {
  const reply = await call([
    delta(0, { text: 'Looking.' }),
    ...toolEvents(1, 'search', ['{"query":"ワン', 'ピース"}']),
    ...toolEvents(2, 'orders', ['']),
    ...toolEvents(3, 'search', ['{"query":"Ber']),
    stop('max_tokens'),
  ]);
  expect(reply.text).toBe('Looking.');
  expect(reply.toolCalls).toStrictEqual([
    { name: 'search', input: { query: 'ワンピース' } },
    { name: 'orders', input: {} },
    { name: 'search', input: undefined },
  ]);
});

test('the number of calls and the size of an input are bounded', async () => {
  const { toolCalls } = await call([
    ...toolEvents(0, 'long', ['{"a":1', `,"b":"${'x'.repeat(MAX_INPUT_CHARS)}"`, '}']),
    ...Array.from({ length: MAX_TOOL_CALLS }, (_, at) => toolEvents(at + 1, 'short', ['{}'])).flat(),
    stop('tool_use'),
  ]);
  expect(toolCalls.map(({ input }) => input)).toEqual([undefined, ...Array(MAX_TOOL_CALLS - 1).fill({})]);
});

test.each([
  ['reasoning', Array(25).fill(delta(0, { reasoningContent: { text: 'Hmm.' } }))],
  ['tool input', toolEvents(0, 'orders', Array(25).fill(' '))],
])('%s is a sign of life, and is not text', async (_, events) => {
  const heard = [];
  const onText = (text) => void heard.push(text);
  const reply = await call([...events, delta(1, { text: 'Done.' }), stop('end_turn')], {
    gapMs: 100,
    quietMs: 1200,
    onText,
  });
  expect(reply.text).toBe('Done.');
  expect(heard).toEqual(['Done.']);
});

test('events with no content are not a sign of life', async () => {
  const events = [...toolEvents(0, 'orders', []), ...Array(50).fill(delta(1, { text: '' })), stop('tool_use')];
  await expect(call(events, { gapMs: 100, quietMs: 1200 })).rejects.toThrow(/No next token/);
});

test('tool results come before text, and a call that was cut off goes back with an empty input', async () => {
  const messages = [
    { role: 'user', text: 'Hi' },
    { role: 'assistant', text: 'Looking.', calls: [{ id: 'a', name: 'search', input: undefined }] },
    { role: 'user', text: 'Answer now.', results: [{ id: 'a', text: 'No query.', isError: true }] },
  ];
  await call([stop('end_turn')], { messages });
  const [, asked, answered] = bedrock.request.messages;
  expect(asked.content).toEqual([{ text: 'Looking.' }, { toolUse: { toolUseId: 'a', name: 'search', input: {} } }]);
  expect(answered.content.flatMap(Object.keys)).toEqual(['toolResult', 'text']);
});

test('the tool list counts toward the cached prefix', () => {
  const prompt = { system: ['Be brief.'], messages: [] };
  const tools = [{ name: 'search', description: 'word '.repeat(600), input: { type: 'object' } }];
  expect(cacheableTokens(HAIKU, prompt)).toBe(0);
  expect(cacheableTokens(HAIKU, { ...prompt, tools })).toBeGreaterThan(1000);
});
