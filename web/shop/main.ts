import type { ShopSettings, ShowcaseResponse } from '../../services/protocol/showcase.ts';
import { element, fill } from '../dom/element.ts';
import { savedLanguage } from './preferences.ts';
import { Shop } from './shop.ts';
import { STRINGS } from './strings.ts';

async function getJson<Body>(url: string): Promise<Body> {
  const response = await fetch(url, { signal: AbortSignal.timeout(15_000) });
  if (!response.ok) throw new Error(`${url} answered ${response.status}.`);
  return (await response.json()) as Body;
}

async function start(): Promise<void> {
  const settings = await getJson<ShopSettings>('shop.json');
  const shop = new Shop(settings);
  // The chat still works when the shelves cannot be loaded.
  const showcase = await getJson<ShowcaseResponse>(settings.productsUrl).catch((error: unknown) =>
    console.error(error),
  );
  shop.stock(showcase ?? 'failed');
}

start().catch((error: unknown) => {
  console.error(error);
  fill(document.body, element('p', { class: 'message', role: 'alert' }, STRINGS[savedLanguage()].failed));
});
