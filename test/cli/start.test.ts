import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../../local/http.ts';
import { launch, run } from '../support/command.ts';
import { readJsonLines } from '../support/sample.ts';
import { scratchFile, scratchFolder } from '../support/scratch.ts';
import { shopper } from '../support/shopper.ts';
import { startStack } from '../support/stack.ts';

test('starts from the CDK code, serves its own files, stops on a signal, and keeps chats and data', async () => {
  const dataDir = scratchFolder();
  const catalog = scratchFile(
    'catalog.csv',
    '商品コード;タイトル;邦題;価格\r\nX1;Moonlit Kettle;月夜のやかん;"¥1,234"\r\n',
  );
  const { child, output, finished } = launch([
    'start',
    '--port',
    '0',
    '--data-dir',
    dataDir,
    '--catalog',
    catalog,
    '--set',
    'name=mine',
  ]);
  await expect
    .poll(() => output.stdout + output.stderr, { timeout: 120_000 })
    .toMatch(/^MangaAssist ready: http:\/\/127\.0\.0\.1:\d+$/m);
  expect(output.stdout).toMatch(/Model +simulated/);
  const url = /ready: (\S+)/.exec(output.stdout)[1];

  const asked = await run(['chat', '月夜のやかんはいくら？', '--json', '--url', url]);
  expect(JSON.parse(asked.stdout)).toMatchObject({
    type: 'done',
    products: [{ id: 'X1', price: 1234 }],
    meta: { release: 'mine' },
  });
  const talked = await run(['chat', '--url', url, '--customer', 'c1'], {
    input: 'Do you have Moonlit Kettle?\nhow much is it?\nwhere is my order\n',
  });
  expect(talked.stdout).toMatch(/> how much is it\?\n[^>]*Moonlit Kettle is ¥1,234[^]*has shipped/);
  expect(await run(['chat', ' ', '--url', url])).toMatchObject({ code: 2, stderr: expect.stringContaining('blank') });
  expect(await run(['start', '--port', '0', '--data-dir', dataDir])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^Another stack is using .*\n$/),
  });

  const more = scratchFile('more.tsv', 'ID\tName\tPrice\nX2\tPaper Lantern Express\t７００円\n');
  expect(await run(['import', 'catalog', more, '--url', url])).toMatchObject({ code: 0, stdout: 'Imported 1 row.\n' });
  const before = await shopper({ url });
  expect((await before.ask('Do you have Paper Lantern Express?')).products).toMatchObject([{ id: 'X2', price: 700 }]);
  before.client.close();

  child.kill('SIGINT');
  expect(await finished).toMatchObject({ code: 0, stderr: '' });
  expect(readJsonLines(join(dataDir, 'logs/orchestrator.log')).at(-1).message).toBe('stopped');
  await expect(fetch(url)).rejects.toThrow();

  const again = await startStack({ dataDir });
  onTestFinished(again.stop);
  const after = await shopper(again, before);
  expect((await after.client.history(before.sessionId)).turns).toHaveLength(1);
  expect((await after.ask('how much is it?')).products).toMatchObject([{ id: 'X2' }]);
  expect((await after.ask('Do you have Moonlit Kettle?')).products).toMatchObject([{ id: 'X1' }]);
  expect((await after.ask('Do you have Berserk?')).products).toEqual([]);
  expect(again.lines.filter((line) => line.DocumentsIndexed)).toEqual([]);
}, 240_000);

test('a busy port is one line and exit 2', async () => {
  const server = createServer();
  const port = await listen(server);
  onTestFinished(() => void server.close());
  expect(await run(['start', '--port', String(port)])).toEqual({
    code: 2,
    stdout: '',
    stderr: `Port ${port} is already in use. Choose another with --port.\n`,
  });
});

test.each([
  [() => ['--faq', 'no-such-file.csv'], /Cannot read .*no-such-file\.csv/],
  [() => ['--catalog', scratchFile('c.csv', 'id,title,price\nA,T,free\nB,U,$5\n')], /line 2: price "free"/],
  [() => ['--set', 'models.opus.id=x'], /no field "opus"/],
  [() => ['--bedrock', '--ollama', 'x'], /only one of/],
  [() => ['--port', 'eighty'], /--port/],
])('wrong use is one line and exit 2 (%#)', async (flags, message) => {
  const { code, stderr } = await run(['start', '--port', '0', '--data-dir', scratchFolder(), ...flags()]);
  expect([code, stderr.trimEnd().split('\n')]).toEqual([2, [expect.stringMatching(message)]]);
});
