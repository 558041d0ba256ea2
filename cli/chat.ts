import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { yen } from '../services/assistant/wording.ts';
import type { DoneFrame } from '../services/protocol/server-frames.ts';
import { InputError, messageOf } from '../services/validation/input-error.ts';
import { randomId, type ChatClient, type Turn } from '../web/client/chat-client.ts';
import { ChatError } from '../web/client/chat-error.ts';
import { availability, titleIn } from '../web/widget/product-text.ts';
import { withTargetOptions } from './options.ts';
import { chatEndpoints, openChat, type TargetOptions } from './target.ts';
import { printable } from './terminal.ts';

interface Options extends TargetOptions {
  json?: boolean;
  customer?: string;
  token?: string;
  session: string;
  product?: string;
  adult?: boolean;
}

export function addChat(program: Command): void {
  withTargetOptions(program.command('chat'))
    .description('ask one question, or hold a conversation')
    .argument('[text]', 'the question; without it, each line of input is a message')
    .option('--json', 'print the done frame')
    .option('--customer <id>', 'sign in as this customer (local stack only)')
    .option('--token <token>', "a guest's token, or a customer's from the store's issuer")
    .option('--session <id>', 'go on with this chat of that customer or token')
    .option('--product <id>', 'ask as if from the page of this product')
    .option('--adult', "ask as if the store had checked the shopper's age, so that adult products may be shown")
    .action((text: string | undefined, options: Partial<Options>) => chat(text, { session: randomId(), ...options }));
}

async function chat(text: string | undefined, options: Options): Promise<void> {
  if (options.json && text === undefined)
    throw new InputError('--json needs one question: mangaassist chat "…" --json');
  const client = await openChat(await chatEndpoints(options), options);
  try {
    await (text === undefined ? converse(client, options) : ask(client, text, options).done);
  } catch (error) {
    if (!(error instanceof ChatError)) throw error;
    const { code, message, retryable } = error;
    if (options.json) console.log(JSON.stringify({ type: 'error', code, message, retryable }));
    throw retryable ? error : new InputError(message);
  } finally {
    client.close();
  }
}

async function converse(client: ChatClient, options: Options): Promise<void> {
  const isTyped = process.stdin.isTTY;
  const lines = createInterface({ input: process.stdin, output: isTyped ? process.stdout : undefined, prompt: '> ' });
  let running: Turn | undefined;
  let isOpen = true;
  lines.on('SIGINT', () => (running ? running.cancel() : lines.close())).on('close', () => (isOpen = false));
  if (isTyped) console.log('Ask in English or Japanese. Ctrl-C stops an answer, and Ctrl-D leaves.');
  lines.prompt();
  for await (const text of lines) {
    if (text.trim()) {
      if (!isTyped) console.log(`> ${printable(text)}`);
      running = ask(client, text, options);
      await running.done.catch((error: unknown) => {
        console.error(messageOf(error));
        if (!isTyped) process.exitCode = 1;
      });
      running = undefined;
      console.log();
    }
    if (isOpen) lines.prompt();
  }
}

function ask(client: ChatClient, text: string, { session, product, adult, json }: Options): Turn {
  let shown = '';
  const show = (answer: { text: string }): void => {
    if (json || answer.text === '') return;
    process.stdout.write(
      printable(answer.text.startsWith(shown) ? answer.text.slice(shown.length) : `\n(Starting again)\n${answer.text}`),
    );
    shown = answer.text;
  };
  const turn = client.chat({
    sessionId: session,
    text,
    page: product === undefined && !adult ? undefined : { productId: product, adult },
    onUpdate: show,
  });
  const done = turn.done.then((frame) => {
    show(frame);
    console.log(json ? JSON.stringify(frame) : printable(footer(frame)));
    return frame;
  });
  return { ...turn, done };
}

function footer({ products, sources, meta }: DoneFrame): string {
  const words =
    meta.language === 'ja' ? { source: '出典', stopped: '停止しました' } : { source: 'Source', stopped: 'stopped' };
  const cards = products.map((product, at) => {
    const name = titleIn(meta.language, product);
    const stock = availability(meta.language, product).replace(/^./, (first) => first.toLowerCase());
    return `\n  ${at + 1}. ${name}  ${yen(product.price)[meta.language]}  ${stock}`;
  });
  const cited = sources.map(({ id, title }) => `\n  ${words.source}: ${title} (${id})`);
  return [meta.cancelled ? ` (${words.stopped})` : '', ...cards, ...cited].join('');
}
