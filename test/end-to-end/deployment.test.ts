import { PutCommand } from '@aws-sdk/lib-dynamodb';
import { expect, onTestFinished, test } from 'vitest';
import * as z from 'zod';
import { Deployment } from '../../local/templates/deployment.ts';
import { changedAssembly, ofType } from '../support/assembly.ts';
import { runHere } from '../support/command.ts';
import { callsMadeIn, deniedCalls } from '../support/permissions.ts';
import { product } from '../support/sample.ts';
import { scratchFolder } from '../support/scratch.ts';
import { END, factsIn, gate, recommends, says, useScriptedModel } from '../support/scripted-model.ts';
import { shopper } from '../support/shopper.ts';
import { useStack } from '../support/stack.ts';

const model = useScriptedModel();
const stack = useStack(() => ({ dataDir: scratchFolder(), modelEndpoint: model.url }));

test('smoke passes on a stack that answers, and fails when its model does not', async () => {
  model.script = (call) =>
    call.request.messages.at(-1).content[0].text.startsWith('How much')
      ? says(`It is ¥${factsIn(call.request).series[0].editions[0].price}.`)()
      : recommends(call);
  expect(await runHere(['smoke', '--url', stack.url])).toMatchObject({
    code: 0,
    stdout: expect.not.stringMatching(/FAIL|SKIP/),
  });
  model.script = () => {
    throw { status: 400, type: 'ValidationException' };
  };
  expect(await runHere(['smoke', '--url', stack.url])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^FAIL +recommendation: degraded/m),
  });
});

test.each([
  ['dynamodb:UpdateItem', 'AWS::IAM::Policy'],
  ['execute-api:ManageConnections', 'AWS::IAM::Policy'],
  ['kms:GenerateDataKey', 'AWS::IAM::Policy'],
  ['bedrock:InvokeModelWithResponseStream', 'AWS::IAM::Policy'],
  ['aoss:WriteDocument', 'AWS::OpenSearchServerless::AccessPolicy'],
])('deleting the grant of %s is noticed', async (action, type) => {
  await (await shopper(stack)).ask('Something like Berserk?');
  const without = changedAssembly((resources) => {
    for (const resource of ofType(resources, type)) {
      resource.Properties = JSON.parse(JSON.stringify(resource.Properties).replaceAll(action, 'sts:GetCallerIdentity'));
    }
  });
  const denied = await deniedCalls(new Deployment(without), callsMadeIn(stack.dataDir));
  expect(new Set(denied.map((line) => / may not (\S+)/.exec(line)[1]))).toEqual(new Set([action]));
});

test('one bad row fails alone, and the rest of its batch reaches the index', async () => {
  model.script = recommends;
  const TableName = stack.outputs.ProductsTable;
  const put = (Item) => stack.database.send(new PutCommand({ TableName, Item }));
  await Promise.all([
    put({ id: 'bad', title: 'No Price' }),
    put({ ...product('Naruto'), id: 'new', title: 'Quillfeather Saga' }),
  ]);
  await stack.streams.drained();
  expect(stack.lines.filter(({ message }) => message === 'indexing_failed').at(-1).error).toMatch(
    /bad: price is missing/,
  );
  expect((await (await shopper(stack)).ask('Quillfeather Saga')).products).toMatchObject([{ id: 'new' }]);
});

test('the daily check counts the models of the live release that are retiring', async () => {
  const rules = stack.deployment.all('AWS::Events::Rule', { Targets: z.unknown() });
  const watch = rules.map(({ properties }) => properties.Targets[0].Arn).find((arn) => arn.includes('modelwatch'));
  const content = stack.appConfig.contentOf('blue');
  onTestFinished(() => void stack.appConfig.serveTo('blue', content));
  stack.appConfig.serveTo('blue', content.replace('sonnet-4-6', 'sonnet-4-5-20250929-v1:0'));
  await stack.functions.invoke(watch, {});
  stack.appConfig.serveTo('blue', content);
  await expect.poll(() => stack.lines.flatMap((line) => line.RetiringModels ?? [])).toEqual([0, 1]);
});

test('on SIGTERM a task finishes the turn in hand before it exits', async () => {
  const rest = gate();
  model.script = async function* () {
    yield { text: 'One, ' };
    await rest.opened;
    yield* [{ text: 'two.' }, END];
  };
  const me = await shopper(stack);
  const turn = me.send('Recommend a sports manga');
  await expect.poll(() => me.frames.some(({ type }) => type === 'chunk')).toBe(true);
  stack.tasks[0].signal('SIGTERM');
  rest.open();
  expect(await turn.done).toMatchObject({ text: 'One, two.', attempt: 1 });
  await expect.poll(() => stack.lines.some(({ message }) => message === 'stopped')).toBe(true);
});
