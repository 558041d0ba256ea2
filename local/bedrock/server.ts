import { createServer, type Http2ServerRequest, type Http2ServerResponse, type ServerHttp2Session } from 'node:http2';
import { EMBEDDING_MODEL, findChatModel } from '../../services/models/model-table.ts';
import { messageOf } from '../../services/validation/input-error.ts';
import { inputOf } from '../aws/aws-request.ts';
import type { Callers } from '../aws/callers.ts';
import type { Cleanup } from '../cleanup.ts';
import type { Target } from '../faults/fault.ts';
import type { Faults } from '../faults/faults.ts';
import { listen, originOf, readBody } from '../http.ts';
import { BedrockError, invalid } from './bedrock-error.ts';
import { cutShort, encodeEvent, streamedReply, wholeReply } from './converse-reply.ts';
import { isProvisioned, parseConverseRequest } from './converse-request.ts';
import { simulatedEmbedding } from './embedding.ts';
import { simulatedGuardrail } from './guardrail.ts';
import type { ModelSource } from './model-source.ts';
import { notePermissions } from './permissions.ts';
import { simulatedModel } from './simulated-model.ts';
import { Upstream } from './upstream.ts';

interface Call {
  path: string;
  id: string;
  operation: string;
  body: Buffer;
  response: Http2ServerResponse;
  hungUp: AbortSignal;
}

const ROUTE = /^\/(?:model|guardrail)\/([^/]+)\/(?:version\/\w+\/)?(converse|converse-stream|invoke|apply)$/;
const EVENT_STREAM = { 'content-type': 'application/vnd.amazon.eventstream' };

/** Bedrock Runtime over cleartext HTTP/2. Resolves to its URL. */
export async function startBedrock(
  source: ModelSource,
  callers: Callers,
  faults: Faults,
  cleanup: Cleanup,
): Promise<string> {
  const server = createServer((request, response) => {
    admit(request, response, callers)
      .then((call) => answerOrFail(call, source, faults))
      .catch((error: unknown) => fail(response, error));
  });
  const sessions = new Set<ServerHttp2Session>();
  server.on('session', (session) => sessions.add(session.once('close', () => sessions.delete(session))));
  const url = originOf(await listen(server));
  cleanup.add(() => {
    server.close();
    for (const session of sessions) session.destroy();
    if (source.chat instanceof Upstream) source.chat.close();
  });
  return url;
}

async function admit(request: Http2ServerRequest, response: Http2ServerResponse, callers: Callers): Promise<Call> {
  const hungUp = new AbortController();
  response.stream.once('close', () => hungUp.abort());
  const caller = callers.identify(request.headers);
  if (caller?.service !== 'bedrock')
    throw new BedrockError('AccessDeniedException', 'The request is not signed for Bedrock.');
  const [, encodedId, operation = ''] = ROUTE.exec(request.url) ?? [];
  if (!encodedId) throw invalid(`The local stack has no stand-in for ${request.url}.`);
  const id = decodeURIComponent(encodedId);
  notePermissions(caller.needs, id, operation);
  return { path: request.url, id, operation, body: await readBody(request), response, hungUp: hungUp.signal };
}

async function answerOrFail(call: Call, source: ModelSource, faults: Faults): Promise<void> {
  const { id, operation, response } = call;
  const target: Target =
    operation === 'apply'
      ? 'guardrail'
      : operation === 'invoke'
        ? 'embeddings'
        : (findChatModel(id)?.family ?? (isProvisioned(id) ? 'provisioned' : 'sonnet'));
  const fault = await faults.strike(target, call.hungUp);
  if (fault === undefined) return answer(call, source);
  if (fault === 'throttled') throw new BedrockError('ThrottlingException', 'Too many requests.');
  if (fault !== 'cut') throw new BedrockError('ServiceUnavailableException', 'The service is unavailable.');
  if (operation !== 'converse-stream') return void response.end('{"output":');
  return answer(call, {
    ...source,
    tape: undefined,
    chat: cutShort(source.chat instanceof Upstream ? simulatedModel() : source.chat),
  });
}

async function answer(call: Call, source: ModelSource): Promise<void> {
  const { path, id, operation, body, response, hungUp } = call;
  const { chat, embeddings, guardrail } = source;
  const tape = operation !== 'invoke' || source.tape?.hasEmbeddings ? source.tape : undefined;
  if (operation === 'apply') return respond(response, 200, simulatedGuardrail(inputOf({ body }), guardrail));
  if (operation === 'invoke' && id !== EMBEDDING_MODEL.id) throw invalid('The provided model identifier is invalid.');
  if (tape?.isPlaying) {
    const reply = tape.play(path, body);
    if (!reply) throw invalid('The recording has no reply to this request.');
    return void response.end(reply);
  }

  const record = tape?.record(path, body);
  const upstream = operation === 'invoke' ? embeddings : chat;
  if (upstream instanceof Upstream) return upstream.relay(path, body, response, hungUp, record);
  const pieces = upstream?.(parseConverseRequest(id, inputOf({ body })), hungUp);
  if (pieces && operation === 'converse-stream') {
    for await (const event of streamedReply(pieces)) {
      if (!response.headersSent) response.writeHead(200, EVENT_STREAM);
      record?.(event);
      response.write(event);
    }
    return void response.end();
  }
  const whole = pieces ? await wholeReply(pieces) : simulatedEmbedding(inputOf({ body }));
  record?.(Buffer.from(JSON.stringify(whole)));
  respond(response, 200, whole);
}

function respond(response: Http2ServerResponse, status: number, body: object, headers = {}): void {
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
}

function fail(response: Http2ServerResponse, thrown: unknown): void {
  if (response.stream.closed || response.stream.destroyed) return;
  const { status, type, message } =
    thrown instanceof BedrockError ? thrown : new BedrockError('InternalServerException', messageOf(thrown));
  if (!response.headersSent) return respond(response, status, { message }, { 'x-amzn-errortype': type });
  response.end(encodeEvent('exception', type.charAt(0).toLowerCase() + type.slice(1), { message }));
}
