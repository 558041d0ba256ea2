import type { Language } from '../../../services/protocol/server-frames.ts';
import type { ShowcaseProduct } from '../../../services/protocol/showcase.ts';
import { element, type Child } from '../../dom/element.ts';
import { guessLanguage } from '../../widget/language.ts';
import { availability, titleIn, yen } from '../../widget/product-text.ts';
import { authorsIn, related } from '../catalog.ts';
import { HOME } from '../route.ts';
import { STRINGS } from '../strings.ts';
import { cover } from './cover.ts';
import { questions } from './hero.ts';
import { tiles } from './tiles.ts';

export function productPage(
  product: ShowcaseProduct,
  products: ShowcaseProduct[],
  language: Language,
  ask: (text: string) => void,
): Child[] {
  const strings = STRINGS[language];
  const others = related(product, products, 6);
  const details = element(
    'div',
    { class: 'details' },
    ...facts(product, language),
    element('h2', {}, strings.askAbout),
    questions(strings.productQuestions, ask),
  );
  return [
    element('a', { class: 'back', href: HOME }, strings.back),
    element('article', { class: 'product' }, element('div', { class: 'stand' }, cover(product, language)), details),
    others.length > 0 &&
      element('section', { class: 'related' }, element('h2', {}, strings.related), tiles(others, language)),
  ];
}

function facts(product: ShowcaseProduct, language: Language): Child[] {
  const strings = STRINGS[language];
  const { genres, inStock, price, score } = product;
  const title = titleIn(language, product);
  const otherTitle = titleIn(language === 'ja' ? 'en' : 'ja', product);
  const synopsis =
    language === 'ja' ? (product.synopsisJa ?? product.synopsis) : (product.synopsis ?? product.synopsisJa);
  return [
    element('ul', { class: 'genres' }, ...genres.map((genre) => element('li', {}, genre[language]))),
    element('h1', { tabindex: '-1' }, title),
    otherTitle.toLowerCase() !== title.toLowerCase() &&
      element('p', { class: 'other-title', lang: guessLanguage(otherTitle) }, otherTitle),
    element('p', { class: 'byline' }, authorsIn(language, product)),
    synopsis && element('p', { class: 'synopsis', lang: guessLanguage(synopsis) }, synopsis),
    element(
      'p',
      { class: 'tag' },
      element('strong', {}, yen(price)),
      element('span', { class: inStock ? 'available' : 'sold-out' }, availability(language, product)),
      score !== undefined && element('span', {}, `${strings.score} ${score.toFixed(1)}`),
    ),
  ];
}
