import { expect, onTestFinished, test } from 'vitest';
import { awsError, inputOf, operationOf } from '../../local/aws/aws-request.ts';
import { product } from '../support/sample.ts';
import { shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';

// So that one test's failures do not open the breaker for the next.
const stack = useStack(() => ({ set: ['breakers.search.failures=1000'] }));

/** Until the test ends or the returned function is called. */
function breakService(name, applies, reply) {
  const working = stack.door.services.get(name);
  const mend = () => void stack.door.services.set(name, working);
  stack.door.services.set(name, (request) => (applies(request) ? reply() : working(request)));
  onTestFinished(mend);
  return mend;
}
const refused = () => awsError(400, 'ValidationException', 'Broken on purpose.');

test('with search silent, orders are still answered, and no title is called missing', async () => {
  breakService(
    'aoss',
    () => true,
    () => new Promise(() => {}),
  );
  const { ask } = await shopper(stack, { customerId: 'c1' });
  expect(await ask('Where is my order?')).toMatchObject({
    text: expect.stringContaining('has shipped'),
    meta: { degraded: true },
  });
  for (const text of ['Do you have Naruto?', 'How much is Naruto?']) {
    expect(await ask(text)).toMatchObject({
      text: expect.stringContaining("can't look that up"),
      meta: { degraded: true },
    });
  }
});

test('with the vector half failing, words alone find the products', async () => {
  breakService('aoss', (request) => request.body.includes('"knn"'), refused);
  const done = await (await shopper(stack)).ask('Something like Berserk?');
  expect([done.products.length, done.meta.degraded]).toEqual([3, true]);
});

test('a turn that could not load its memory does not erase it', async () => {
  const { ask } = await shopper(stack);
  await ask('Do you have Naruto?');
  const mend = breakService(
    'dynamodb',
    (request) => operationOf(request) === 'Query' && inputOf(request).IndexName,
    refused,
  );
  await ask('hello');
  await expect.poll(() => stack.lines.some(({ branch }) => branch === 'memory')).toBe(true);
  mend();
  expect((await ask('how much is it?')).products).toMatchObject([{ id: product('Naruto').id }]);
});

test('a message that could not be queued is refused as retryable, and its resend is answered', async () => {
  const { ask } = await shopper(stack);
  const mend = breakService('sqs', (request) => operationOf(request) === 'SendMessage', refused);
  await expect(ask('hello', { messageId: 'm' })).rejects.toMatchObject({ code: 'unavailable', retryable: true });
  mend();
  expect((await ask('hello', { messageId: 'm' })).meta.intent).toBe('greeting');
});
