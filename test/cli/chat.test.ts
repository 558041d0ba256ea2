import { expect, test, vi } from 'vitest';
import { ChatClient } from '../../web/client/chat-client.ts';
import { runHere } from '../support/command.ts';
import { product } from '../support/sample.ts';
import { useStack } from '../support/stack.ts';

const stack = useStack();

test("chat sends the page's product and age check, and prints a pre-order with its date", async () => {
  const { id } = product('Spy x Family, Vol. 16');
  const chat = vi.spyOn(ChatClient.prototype, 'chat');
  const { stdout } = await runHere(['chat', 'How much is this?', '--product', id, '--adult', '--url', stack.url]);
  expect(chat.mock.lastCall[0].page).toEqual({ productId: id, adult: true });
  expect(stdout).toMatch(/1\. Spy x Family, Vol\. 16 {2}¥550 {2}pre-order, out \d+ \w+ \d{4}/);
});
