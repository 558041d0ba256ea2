import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { awsError, operationOf } from '../../local/aws/aws-request.ts';
import { listen, originOf } from '../../local/http.ts';
import { hasBrowser, useBrowser } from '../support/browser.ts';
import { jsonLinesFile } from '../support/scratch.ts';
import { END, gate, says, stallsAfter, useScriptedModel } from '../support/scripted-model.ts';
import { useStack } from '../support/stack.ts';
import { answered, widgetOn } from '../support/widget.ts';

const MARKUP = '<img src=x onerror="throw new Error(1)"><u>lined</u>';
const RECOMMEND = 'Recommend a fantasy manga';

const model = useScriptedModel();
const stack = useStack(() => ({
  modelEndpoint: model.url,
  catalog: jsonLinesFile([{ id: 'a"b', title: MARKUP, price: 500, genres: ['Fantasy'] }]),
}));

test('the widget is under 30 KB gzipped', async () => {
  const script = Buffer.from(await (await fetch(`${stack.url}/widget.js`)).arrayBuffer());
  expect(script.length).toBeGreaterThan(0);
  expect(gzipSync(script).length).toBeLessThan(30_000);
});

describe.runIf(hasBrowser)("one script tag on another site's page", () => {
  const visit = useBrowser();
  const HOSTILE_CSS = `* { color: lime !important; font-size: 60px !important; letter-spacing: 9px !important }
    button, textarea, dialog { display: none !important }`;
  const site = createServer((request, response) => {
    const style = request.url === '/hostile' ? `<style>${HOSTILE_CSS}</style>` : '';
    response.setHeader('content-type', 'text/html; charset=shift_jis');
    response.end(`<!doctype html><html lang="en">${style}<script src="${stack.url}/widget.js"></script><p>A shop`);
  });
  let siteUrl;
  beforeAll(async () => void (siteUrl = originOf(await listen(site))));
  afterAll(() => void site.close().closeAllConnections());

  async function opened(path = '/') {
    const page = await visit(siteUrl + path);
    const widget = widgetOn(page);
    await widget.open();
    return { page, ...widget };
  }

  test("looks the same whatever the page's CSS", async () => {
    const looks = [];
    for (const path of ['/', '/hostile']) {
      const { turn } = await (await opened(path)).ask('hello');
      const style = await turn.locator('.answer').evaluate((node) => {
        const { color, fontSize, letterSpacing } = getComputedStyle(node);
        return { color, fontSize, letterSpacing };
      });
      looks.push({ style, box: await turn.boundingBox() });
    }
    expect(looks[1]).toEqual(looks[0]);
  });

  test('markup from the shopper, the model and the catalog stays text', async () => {
    model.script = says(MARKUP);
    const { ask, page } = await opened();
    const { turn, answer, ids } = await ask(`${RECOMMEND} <b>please</b>`);
    expect([answer, ids]).toEqual([MARKUP, ['a"b']]);
    expect(await turn.locator('.title').innerText()).toBe(MARKUP);
    expect(await turn.locator('.question').innerText()).toContain('<b>please</b>');
    expect(await page.locator('img, b, u').count()).toBe(0);
  });

  test('text streams in, Stop keeps it, and a screen reader hears only the end', async () => {
    model.script = stallsAfter('So far, ');
    const { send, page } = await opened();
    const turn = await send(RECOMMEND);
    await expect.poll(() => turn.locator('.answer').textContent()).toBe('So far,');
    expect(await page.locator('.announcer').textContent()).toBe('');
    await page.getByRole('button', { name: 'Stop answering' }).click();
    await answered(turn);
    expect(await turn.innerText()).toMatch(/So far,\s+Stopped/);
    expect(await page.locator('.announcer').textContent()).toBe('Stopped');
  });

  test('a reload in the middle of an answer gets the rest of it', async () => {
    const rest = gate();
    model.script = async function* () {
      yield { text: 'One, ' };
      await rest.opened;
      yield* [{ text: 'two.' }, END];
    };
    const { send, page, turns } = await opened();
    await (await send(RECOMMEND)).getByText('One,').waitFor();
    await page.reload();
    rest.open();
    await expect.poll(() => turns.locator('.answer').allInnerTexts()).toEqual(['One, two.']);
    expect(model.calls).toHaveLength(1);
  });

  test('a message that failed can be tried again', async () => {
    const working = stack.door.services.get('sqs');
    const refuse = (request) =>
      operationOf(request) === 'SendMessage' ? awsError(400, 'InvalidAddress', 'On purpose.') : working(request);
    const { send, page, turns } = await opened();
    stack.door.services.set('sqs', refuse);
    await send('hello');
    const retry = page.getByRole('button', { name: 'Try again' });
    await retry.waitFor().finally(() => stack.door.services.set('sqs', working));
    await retry.click();
    await answered(turns.first());
    expect(await turns.count()).toBe(1);
  });

  test.each([
    ['Chrome', [['keydown', { isComposing: true, keyCode: 229 }], ['compositionend']]],
    ['Safari', [['compositionend'], ['keydown', { isComposing: false, keyCode: 229 }]]],
  ])("the Enter that confirms a conversion does not send, in %s's order", async (_browser, events) => {
    const { field, turns, page } = await opened();
    await field.fill('こんにちは');
    await field.evaluate((node, steps) => {
      for (const [type, init] of [['compositionstart'], ...steps]) {
        const Kind = type === 'keydown' ? KeyboardEvent : CompositionEvent;
        node.dispatchEvent(new Kind(type, { key: 'Enter', bubbles: true, cancelable: true, ...init }));
      }
    }, events);
    await page.keyboard.type('!');
    await field.press('Enter');
    await expect.poll(() => turns.locator('.question').allInnerTexts()).toEqual(['こんにちは!']);
  });

  test('works by keyboard alone, and keeps a message that is too long in the field', async () => {
    const page = await visit(siteUrl);
    const { field, turns } = widgetOn(page);
    const focused = () => page.locator('manga-assist').evaluate((host) => host.shadowRoot.activeElement?.className);
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    await page.keyboard.insertText('あ'.repeat(2001));
    await page.keyboard.press('Enter');
    expect(await page.getByRole('alert').innerText()).toMatch(/2,000 characters/);
    expect([await turns.count(), (await field.inputValue()).length]).toEqual([0, 2001]);
    await page.keyboard.press('Escape');
    expect(await focused()).toBe('launcher');
  });
});
