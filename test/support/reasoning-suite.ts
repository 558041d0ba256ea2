import { expect, test } from 'vitest';
import { runHere } from './command.ts';
import { answerOnce } from './curator.ts';
import { ANSWER, resultsIn, stall, use } from './scripted-turns.ts';
import { product } from './sample.ts';
import { expectCatalogsAnswer, toolLoopSuite } from './tool-loop-suite.ts';

export const HARD =
  'Compare Vinland Saga, Berserk and Vagabond for art, history and violence, and tell me which is in stock under 800 yen';

/** The tests that both runners must pass. */
export function reasoningSuite(turns) {
  const { stack, model, ask, script } = turns;
  toolLoopSuite(turns, { question: HARD, route: 'reasoning' });

  test("a curator's block holds in the tools and the cards", async () => {
    const { id } = product('Bleach');
    await runHere(['override', 'block', '--product', id, '--url', stack.url]);
    await answerOnce(stack, 'How much is Bleach?', ({ meta }) => meta.route === 'override');
    script([use('check_stock', { productIds: [id] })], [`${ANSWER}\n[[${id}]]`]);
    expect(await ask(HARD)).toMatchObject({ text: ANSWER, products: [] });
    expect(JSON.parse(resultsIn(model.rounds[1])[0].content[0].text)).toEqual({ products: [], unknownIds: [id] });
  });

  test('when Sonnet stalls, Haiku answers', async () => {
    model.script = (round, at) => at === 1 && stall(round);
    expect(await ask(HARD)).toMatchObject({
      text: ANSWER,
      meta: { degraded: true },
      log: { rounds: ['sonnet: model_failed', 'haiku: answer'] },
    });
  });

  test('when every model stalls, the turn ends by its deadline and hangs up', async () => {
    model.script = stall;
    const answer = await ask(HARD);
    expectCatalogsAnswer(answer);
    expect(answer.log).toMatchObject({ route: 'reasoning', reasoning_end: 'time', fallback: 'limit' });
    await expect.poll(() => model.rounds.every(({ signal }) => signal.aborted)).toBe(true);
  });
}
