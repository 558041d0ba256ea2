import type { Language, ProductCard } from '../../../services/protocol/server-frames.ts';
import { element } from '../../dom/element.ts';
import { availability, coverColor, titleIn, yen } from '../product-text.ts';

export function productCard(product: ProductCard, language: Language, urlPattern?: string): HTMLElement {
  const title = titleIn(language, product);
  const href = urlPattern && productLink(urlPattern, product.id);
  const cover = element('span', { class: 'cover', 'aria-hidden': 'true' }, Array.from(title)[0]);
  cover.style.backgroundColor = coverColor(product.id);
  return element(
    href ? 'a' : 'div',
    { class: 'card', 'data-product-id': product.id, ...(href && { href }) },
    cover,
    element('span', { class: 'title' }, title),
    element('span', { class: product.inStock ? 'stock' : 'stock out' }, availability(language, product)),
    element('span', { class: 'price' }, yen(product.price)),
  );
}

function productLink(pattern: string, id: string): string | undefined {
  try {
    const url = new URL(pattern.replaceAll('{id}', encodeURIComponent(id)), document.baseURI);
    return /^https?:$/.test(url.protocol) ? url.href : undefined;
  } catch {
    return undefined;
  }
}
