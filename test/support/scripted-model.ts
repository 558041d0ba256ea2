import { once } from 'node:events';
import { createServer } from 'node:http2';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { encodeEvent, streamedReply, wholeReply } from '../../local/bedrock/converse-reply.ts';
import { parseConverseRequest } from '../../local/bedrock/converse-request.ts';
import { listen, originOf, readBody } from '../../local/http.ts';

export const END = { stopReason: 'end_turn', inputTokens: 100, outputTokens: 10 };

/** A script that sends these chunks and ends well. */
export const says = (...chunks) =>
  async function* () {
    yield* chunks.map((text) => ({ text }));
    yield END;
  };

export const factsIn = ({ system }) => JSON.parse(/^<facts>(.*)<\/facts>$/s.exec(system.at(-1).text)[1]);

/** A script that shows the first three series that were suggested or named, in the shopper's language. */
export function recommends({ request }) {
  const { language, suggestions, series } = factsIn(request);
  const marks = (suggestions ?? series).slice(0, 3).map(({ id }) => `[[${id}]]`);
  return says(language === 'ja' ? 'こちらをどうぞ。' : 'Try these.', `\n${marks.join(' ')}`)();
}

/** A script that sends these chunks and then nothing, until the caller hangs up. */
export const stallsAfter = (...chunks) =>
  async function* (call) {
    yield* chunks.map((text) => ({ text }));
    await call.hungUp;
  };

/** For a script to wait on, until the test opens it. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/**
 * A Bedrock endpoint for `modelEndpoint`. `model.script` is an async generator that is given the call and yields
 * `{ text }`, `{ toolUse }` and END. It may throw `{ status, type }`. A request that Bedrock would refuse is refused,
 * and `model.calls` holds every call, with `refused` if it was.
 */
export function useScriptedModel() {
  const sessions = new Set();
  const model = { url: '', calls: [], script: says('Hello.'), sessions };
  const server = createServer(async (request, response) => {
    const [, id, operation] = /^\/model\/([^/]+)\/(.+)$/.exec(request.url);
    const call = { modelId: decodeURIComponent(id), operation, headers: request.headers, isOpen: true };
    call.hungUp = once(response.stream, 'close')
      .catch(() => {})
      .then(() => (call.isOpen = false));
    try {
      call.request = JSON.parse((await readBody(request)).toString());
      model.calls.push(call);
      call.refused = true;
      parseConverseRequest(call.modelId, call.request);
      call.refused = false;
      const pieces = model.script(call);
      if (operation === 'converse') return response.end(JSON.stringify(await wholeReply(pieces)));
      for await (const event of streamedReply(pieces)) response.write(event);
      response.end();
    } catch ({ status = 500, type = 'InternalServerException', message = 'Scripted.' }) {
      if (!call.isOpen) return;
      if (response.headersSent)
        response.end(encodeEvent('exception', type[0].toLowerCase() + type.slice(1), { message }));
      else response.writeHead(status, { 'x-amzn-errortype': type }).end(JSON.stringify({ message }));
    }
  }).on('session', (session) => sessions.add(session));

  beforeAll(async () => void (model.url = originOf(await listen(server))));
  beforeEach(() => void Object.assign(model, { calls: [], script: says('Hello.') }));
  afterAll(() => {
    server.close();
    for (const session of sessions) session.destroy();
  });
  return model;
}
