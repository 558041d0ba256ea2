import { setTimeout as sleep } from 'node:timers/promises';
import { simulatedModel } from '../../local/bedrock/simulated-model.ts';

/** In letters, which no guardrail takes for a number. */
export const lettersOf = (number) => [...String(number)].map((digit) => 'bcdfghjklm'[digit]).join('');

export const CALL_TAG = /\bqq[a-z]+\b/g;
const SHOPPER_TAG = /\bzz[a-z]+\b/;

const WORDS = 12;

/** A model whose every word names the call that wrote it. `calls` is what a provider would bill. */
export function taggedModel() {
  const calls = [];
  const simulated = simulatedModel({ firstTokenMs: 20, tokenMs: 0 });

  async function* model(request, signal) {
    const asked = JSON.stringify(request.messages);
    let isAnswer = request.toolConfig !== undefined;
    const call = {
      shopper: SHOPPER_TAG.exec(asked)?.[0],
      isSonnet: request.inferenceConfig.maxTokens === 700,
      text: '',
      inputTokens: 0,
      outputTokens: 0,
    };
    const tag = `qq${lettersOf(calls.push(call))}`;
    for await (const piece of simulated(request, signal)) {
      if (!('stopReason' in piece)) {
        if ('toolUse' in piece) isAnswer = false;
        if (!isAnswer) yield piece;
        continue;
      }
      call.inputTokens = piece.inputTokens;
      for (let word = 0; isAnswer && word < WORDS; word++) {
        const text = `${tag}, `;
        call.text += text;
        call.outputTokens++;
        yield { text };
        await sleep(15, undefined, { signal });
      }
      yield { ...piece, outputTokens: isAnswer ? call.outputTokens : (call.outputTokens = piece.outputTokens) };
    }
  }
  return { model, calls };
}
