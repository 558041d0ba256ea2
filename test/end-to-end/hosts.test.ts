import { expect, test } from 'vitest';
import { LOCAL_HOSTS } from '../../local/templates/synthesize.ts';
import { shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';

const [arn] = LOCAL_HOSTS.provisioned;
const hosts = [
  { kind: 'sagemaker', endpoint: 'mangaassist-dev', streamsPerTask: 10 },
  { kind: 'provisioned', arn, streamsPerTask: 10 },
];
const stack = useStack(() => ({ set: [`models.sonnet.hosts=${JSON.stringify(hosts)}`, 'spill.restMs=600000'] }));

async function answer() {
  const done = await (await shopper(stack)).ask('鬼滅の刃みたいな漫画を教えて');
  const line = () =>
    stack.lines.find(({ message, request_id }) => message === 'turn' && request_id === done.meta.requestId);
  await expect.poll(line).toBeDefined();
  return { ...line(), text: done.text };
}

test('a tier runs on its first host, and spills to the next and then to on-demand with no answer degraded', async () => {
  const first = await answer();
  expect(first).toMatchObject({
    host: 'mangaassist-dev',
    cost_usd: 0,
    route: 'sonnet',
    text: expect.stringMatching(/[ぁ-ん]/),
    degraded: false,
  });
  stack.faults.inject({ target: 'sagemaker', kind: 'failing' });
  for (const model_calls of [2, 2, 2, 1])
    expect(await answer()).toMatchObject({ host: arn, model_calls, degraded: false, text: first.text });
  expect(stack.lines.filter(({ message }) => message === 'host_spilled')).toMatchObject([
    { host: 'mangaassist-dev', error_code: 'errors' },
  ]);

  stack.faults.inject({ target: 'provisioned', kind: 'throttled' });
  const last = await answer();
  expect([last.host, last.degraded, last.cost_usd > 0]).toEqual([undefined, false, true]);
});
