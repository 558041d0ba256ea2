import { describe, expect, test } from 'vitest';
import { accessibilityFaults, hasBrowser, PHONE, useBrowser } from '../support/browser.ts';
import { CATALOG, FAQS, ORDERS, product } from '../support/sample.ts';
import { useStack } from '../support/stack.ts';
import { widgetOn } from '../support/widget.ts';

describe.runIf(hasBrowser)('the demo shop in Chromium', () => {
  const stack = useStack();
  const visit = useBrowser();

  test('recommends, refines without repeats, gives the price, and keeps it all over a reload', async () => {
    const page = await visit(stack.url);
    const { open, ask, turns } = widgetOn(page);
    await open();
    const [first, darker] = [await ask('Something like Berserk?'), await ask('darker, please')];
    expect(new Set([...first.ids, ...darker.ids]).size).toBe(6);
    const { answer, turn } = await ask('how much is the second one?');
    expect(answer).toContain(`¥${product(darker.ids[1]).price.toLocaleString('en-US')}`);
    const before = await turns.allInnerTexts();
    await turn.getByRole('button', { name: 'Not helpful' }).click();
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.reload();
    await expect.poll(() => turns.allInnerTexts()).toEqual(before);
    expect(await turns.last().getByRole('button', { name: 'Not helpful' }).getAttribute('aria-pressed')).toBe('true');
  });

  test('answers in Japanese on a phone, with the source, and fits the screen', async () => {
    const page = await visit(stack.url, { ...PHONE, locale: 'ja-JP' });
    const { open, ask } = widgetOn(page);
    await open();
    const { answer, turn } = await ask('送料はいくらですか？');
    const faq = FAQS.find(({ id }) => id === 'faq-ja-01');
    expect(answer).toBe(faq.answer);
    expect(await turn.locator('.sources').innerText()).toContain(faq.question);
    expect(await page.getByRole('dialog').boundingBox()).toEqual({ x: 0, y: 0, ...PHONE.viewport });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  test('a guest is asked to sign in, and a customer sees their order and nobody else’s chat', async () => {
    const page = await visit(stack.url);
    const { open, ask, turns } = widgetOn(page);
    await open();
    expect((await ask('Where is my order?')).answer).toMatch(/sign in/);

    await page.getByLabel('Shopping as').selectOption('c1');
    await expect.poll(() => turns.count()).toBe(0);
    const shipped = ORDERS.find(({ customerId, status }) => customerId === 'c1' && status === 'shipped');
    expect((await ask('Where is my order?')).answer).toContain(shipped.trackingNumber);

    await page.getByLabel('Shopping as').selectOption('');
    await expect.poll(() => turns.locator('.answer').allInnerTexts()).toEqual([expect.stringMatching(/sign in/)]);
  });

  test("a confirmed cart change reaches the page's own cart", async () => {
    const page = await visit(stack.url);
    const { open, ask } = widgetOn(page);
    await open();
    await ask('Add 2 copies of Naruto to my cart');
    expect(await page.locator('.cart').count()).toBe(0);
    await ask('yes');
    expect(await page.locator('.cart').innerText()).toBe('Cart: 2');
  });

  test('the shelves have one tile for each series', async () => {
    const page = await visit(stack.url);
    const titles = new Set(CATALOG.map(({ series, title }) => series ?? title));
    await expect
      .poll(async () => (await page.locator('.tile h3').allTextContents()).sort())
      .toEqual([...titles].sort());
  });

  test("a pre-order's page and card give its date, and do not call it in stock", async () => {
    const page = await visit(`${stack.url}/#/product/${product('Spy x Family, Vol. 16').id}`);
    const preorder = /^Pre-order, out \d+ \w+ \d{4}$/;
    expect(await page.locator('.details .available').innerText()).toMatch(preorder);
    await page.locator('main').getByRole('button', { name: 'How much is this?' }).click();
    expect(await page.locator('.card .stock').first().innerText()).toMatch(preorder);
  });

  test('"this" is the product whose page is open', async () => {
    const { id, price } = product('Naruto');
    const page = await visit(`${stack.url}/#/product/${id}`);
    await page.locator('main').getByRole('button', { name: 'How much is this?' }).click();
    expect(await page.locator('.card .price').innerText()).toBe(`¥${price}`);
    expect(await page.locator('.card').getAttribute('data-product-id')).toBe(id);
  });
});
