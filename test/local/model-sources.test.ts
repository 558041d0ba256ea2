import { createServer } from 'node:http';
import { PassThrough } from 'node:stream';
import { BedrockRuntimeClient, ConverseCommand } from '@aws-sdk/client-bedrock-runtime';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Callers } from '../../local/aws/callers.ts';
import { sageMakerApi } from '../../local/aws/sagemaker.ts';
import { parseConverseRequest } from '../../local/bedrock/converse-request.ts';
import { chooseModel } from '../../local/bedrock/model-source.ts';
import { ollamaUrl } from '../../local/bedrock/ollama.ts';
import { startBedrock } from '../../local/bedrock/server.ts';
import { Cleanup } from '../../local/cleanup.ts';
import { Faults } from '../../local/faults/faults.ts';
import { listen, originOf, readBody } from '../../local/http.ts';
import { ChatModels } from '../../services/models/chat-models.ts';
import { says, useScriptedModel } from '../support/scripted-model.ts';

const HAIKU = 'jp.anthropic.claude-haiku-5-5';
const upstream = useScriptedModel();

async function standIn(options) {
  const cleanup = new Cleanup();
  onTestFinished(() => cleanup.run().then(() => void vi.unstubAllEnvs()));
  return startBedrock(await chooseModel(options), new Callers(new PassThrough()), new Faults(), cleanup);
}

async function streamFrom(url) {
  vi.stubEnv('AWS_ENDPOINT_URL_BEDROCK_RUNTIME', url);
  let text = '';
  const { usage } = await new ChatModels().call({
    model: { id: HAIKU, maxTokens: 50 },
    prompt: { system: ['Be brief.'], messages: [{ role: 'user', text: 'Hi' }] },
    deadlines: { firstTokenMs: 30_000, silenceMs: 30_000, wholeMs: 30_000 },
    signal: new AbortController().signal,
    onText: (piece) => (text += piece),
  });
  return { text, ...usage };
}

const NEXT_CALLS = [
  { name: 'search', input: { query: 'ナナ' } },
  { name: 'orders', input: {} },
];

function callWithTools(host) {
  const calls = [
    { id: 'a', name: 'search', input: { query: 'Nana' } },
    { id: 'b', name: 'orders', input: {} },
  ];
  const results = [
    { id: 'a', text: 'No match.', isError: false },
    { id: 'b', text: '[]', isError: false },
  ];
  return new ChatModels().call({
    model: { id: HAIKU, maxTokens: 50 },
    host,
    prompt: {
      system: ['Be brief.'],
      messages: [
        { role: 'user', text: 'Hi' },
        { role: 'assistant', text: '', calls },
        { role: 'user', text: 'Go on.', results },
      ],
      tools: [{ name: 'search', description: 'Finds books.', input: { type: 'object' } }],
    },
    deadlines: { firstTokenMs: 30_000, silenceMs: 30_000, wholeMs: 30_000 },
    onText: () => {},
  });
}

async function ollama(lines) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push({ path: request.url, ...JSON.parse(await readBody(request)) });
    response.end(lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
  });
  vi.stubEnv('OLLAMA_HOST', `127.0.0.1:${await listen(server)}`);
  onTestFinished(() => server.close().closeAllConnections());
  return requests;
}

describe('--ollama', () => {
  test('translates the request and the stream', async () => {
    const requests = await ollama([
      { message: { content: 'Hel' } },
      { message: { content: 'lo' } },
      { done: true, prompt_eval_count: 7, eval_count: 2 },
    ]);
    expect(await streamFrom(await standIn({ ollama: 'tiny' }))).toMatchObject({
      text: 'Hello',
      inputTokens: 7,
      outputTokens: 2,
    });
    expect(requests).toMatchObject([
      {
        path: '/api/chat',
        model: 'tiny',
        options: { num_predict: 50 },
        messages: [
          { role: 'system', content: 'Be brief.' },
          { role: 'user', content: 'Hi' },
        ],
      },
    ]);
  });

  test('passes tools, tool calls and tool results both ways', async () => {
    const requests = await ollama([
      { message: { tool_calls: [{ function: { name: 'search', arguments: { query: 'ナナ' } } }] } },
      { message: { tool_calls: [{ function: { name: 'orders', arguments: null } }] }, done: true },
    ]);
    vi.stubEnv('AWS_ENDPOINT_URL_BEDROCK_RUNTIME', await standIn({ ollama: 'tiny' }));
    const reply = await callWithTools();
    expect(reply).toMatchObject({ stopReason: 'tool_use', toolCalls: NEXT_CALLS });
    expect(requests[0].tools).toEqual([
      { type: 'function', function: { name: 'search', description: 'Finds books.', parameters: { type: 'object' } } },
    ]);
    expect(requests[0].messages.slice(2)).toEqual([
      {
        role: 'assistant',
        content: '',
        tool_calls: [
          { function: { name: 'search', arguments: { query: 'Nana' } } },
          { function: { name: 'orders', arguments: {} } },
        ],
      },
      { role: 'tool', tool_name: 'search', content: 'No match.' },
      { role: 'tool', tool_name: 'orders', content: '[]' },
      { role: 'user', content: 'Go on.' },
    ]);
  });

  test('an error inside the stream fails the call', async () => {
    await ollama([{ message: { content: 'Hel' } }, { error: 'out of memory' }]);
    await expect(streamFrom(await standIn({ ollama: 'tiny' }))).rejects.toThrow(/out of memory/);
  });

  test.each([
    [undefined, 'http://127.0.0.1:11434'],
    ['0.0.0.0', 'http://127.0.0.1:11434'],
    [':5000', 'http://127.0.0.1:5000'],
    ['http://localhost', 'http://localhost'],
    ['https://localhost:8443/llm/', 'https://localhost:8443/llm'],
  ])('OLLAMA_HOST=%s is %s', (host, url) => expect(ollamaUrl(host)).toBe(url));
});

test('a SageMaker host passes tools, tool calls and tool results both ways', async () => {
  const seen = {};
  const api = sageMakerApi(async function* (request) {
    seen.converse = request;
    yield { text: 'Looking.' };
    yield* NEXT_CALLS.map((call, at) => ({ toolUse: { toolUseId: `t${at}`, ...call } }));
    yield { stopReason: 'tool_use', inputTokens: 7, outputTokens: 2 };
  });
  const server = createServer(async (request, response) => {
    const body = await readBody(request);
    seen.chat = JSON.parse(body);
    const reply = await api({ url: new URL(request.url, 'http://127.0.0.1'), body, needs: () => {} });
    response.writeHead(reply.status, reply.headers).end(reply.body);
  });
  onTestFinished(() => void (server.close().closeAllConnections(), vi.unstubAllEnvs()));
  vi.stubEnv('AWS_ENDPOINT_URL_SAGEMAKER_RUNTIME', originOf(await listen(server)));

  const reply = await callWithTools({ kind: 'sagemaker', endpoint: 'own' });
  expect(reply).toMatchObject({ text: 'Looking.', stopReason: 'tool_use', toolCalls: NEXT_CALLS });
  expect(seen.chat.messages.slice(2)).toEqual([
    {
      role: 'assistant',
      content: '',
      tool_calls: [
        { id: 'a', type: 'function', function: { name: 'search', arguments: '{"query":"Nana"}' } },
        { id: 'b', type: 'function', function: { name: 'orders', arguments: '{}' } },
      ],
    },
    { role: 'tool', tool_call_id: 'a', content: 'No match.' },
    { role: 'tool', tool_call_id: 'b', content: '[]' },
    { role: 'user', content: 'Go on.' },
  ]);
  const { messages, toolConfig } = parseConverseRequest(HAIKU, seen.converse);
  expect(toolConfig.tools).toEqual([
    { toolSpec: { name: 'search', description: 'Finds books.', inputSchema: { json: { type: 'object' } } } },
  ]);
  expect(messages[1].content[0]).toEqual({ toolUse: { toolUseId: 'a', name: 'search', input: { query: 'Nana' } } });
  expect(messages[2].content).toEqual([
    { toolResult: { toolUseId: 'a', content: [{ text: 'No match.' }] } },
    { toolResult: { toolUseId: 'b', content: [{ text: '[]' }] } },
    { text: 'Go on.' },
  ]);
});

test("--bedrock signs with the user's credentials, and --model-endpoint never does", async () => {
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'USERKEY');
  vi.stubEnv('AWS_ENDPOINT_URL_BEDROCK_RUNTIME', upstream.url);
  upstream.script = says('Real', ' words');
  const [real, endpoint] = [await standIn({ bedrock: true }), await standIn({ modelEndpoint: upstream.url })];
  expect([await streamFrom(real), await streamFrom(endpoint)]).toMatchObject(Array(2).fill({ text: 'Real words' }));
  expect(
    upstream.calls.map(
      ({ headers }) => /Credential=(\w+)\/\d+\/ap-northeast-1\/bedrock\//.exec(headers.authorization)[1],
    ),
  ).toEqual(['USERKEY', 'LOCALOPERATOR']);
});

test('an endpoint that is down is an error, not a hang', async () => {
  const server = createServer();
  const closedPort = await listen(server);
  server.close();
  await expect(streamFrom(await standIn({ modelEndpoint: originOf(closedPort) }))).rejects.toThrow(/did not answer/);
});

const say = (role, text = 'x') => ({ role, content: [{ text }] });
test.each([
  ['an assistant first', { messages: [say('assistant'), say('user')] }, /start with a user/],
  ['two user turns', { messages: [say('user'), say('user')] }, /alternate/],
  ['blank text', { messages: [say('user', ' ')] }, /blank/],
  ['a prefill', { messages: [say('user'), say('assistant')] }, /prefilled/],
  ['a temperature', { inferenceConfig: { maxTokens: 5, temperature: 0 } }, /temperature/],
  [
    'a thinking budget',
    { additionalModelRequestFields: { thinking: { type: 'enabled', budget_tokens: 1024 } } },
    /thinking/,
  ],
  [
    'a tool call with no tools',
    {
      messages: [
        say('user'),
        { role: 'assistant', content: [{ toolUse: { toolUseId: 'a', name: 't', input: {} } }] },
        say('user'),
      ],
    },
    /toolConfig/,
  ],
  ['a model without its profile', { modelId: 'anthropic.claude-haiku-5-5' }, /inference profile/],
  ['a retired model', { modelId: 'anthropic.claude-3-haiku-20240307-v1:0' }, /end of its life/],
])('the simulated model refuses %s, as Bedrock does', async (_name, fields, message) => {
  const client = new BedrockRuntimeClient({ endpoint: await standIn({}) });
  const request = { modelId: HAIKU, messages: [say('user')], inferenceConfig: { maxTokens: 5 }, ...fields };
  await expect(client.send(new ConverseCommand(request))).rejects.toThrow(message);
});
