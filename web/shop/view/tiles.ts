import type { Language } from '../../../services/protocol/server-frames.ts';
import type { ShowcaseProduct } from '../../../services/protocol/showcase.ts';
import { element } from '../../dom/element.ts';
import { availability, titleIn, yen } from '../../widget/product-text.ts';
import { authorsIn } from '../catalog.ts';
import { productHref } from '../route.ts';
import { cover } from './cover.ts';

export function tiles(products: ShowcaseProduct[], language: Language): HTMLElement {
  return element('ul', { class: 'tiles' }, ...products.map((product) => element('li', {}, tile(product, language))));
}

function tile(product: ShowcaseProduct, language: Language): HTMLElement {
  return element(
    'a',
    { class: 'tile', href: productHref(product.id) },
    cover(product, language),
    element('h3', {}, titleIn(language, product)),
    element('p', { class: 'byline' }, authorsIn(language, product)),
    element(
      'p',
      { class: 'tag' },
      element('strong', {}, yen(product.price)),
      (!product.inStock || product.preorder) &&
        element('span', { class: product.inStock ? 'available' : 'sold-out' }, availability(language, product)),
    ),
  );
}
