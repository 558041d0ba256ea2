import type { Language } from '../../services/protocol/server-frames.ts';
import type { ShopSettings, ShowcaseResponse } from '../../services/protocol/showcase.ts';
import { element, fill } from '../dom/element.ts';
import { titleIn } from '../widget/product-text.ts';
import type { Filter } from './catalog.ts';
import { ChatWidget } from './chat-widget.ts';
import { saveCustomer, savedCustomer, savedLanguage, saveLanguage } from './preferences.ts';
import { currentProductId, HOME } from './route.ts';
import { STRINGS } from './strings.ts';
import { hero } from './view/hero.ts';
import { masthead } from './view/masthead.ts';
import { productPage } from './view/product-page.ts';
import { shelves } from './view/shelves.ts';

/** The page's state, and which view it calls for. */
export class Shop {
  private language = savedLanguage();
  private customerId: string;
  private showcase: ShowcaseResponse | 'loading' | 'failed' = 'loading';
  private readonly filter: Filter = { query: '', genre: '' };
  private readonly widget: ChatWidget;
  private readonly cart = new Map<string, number>();
  private shelfScroll = 0;

  constructor(private readonly settings: ShopSettings) {
    this.customerId = settings.customers.find(({ id }) => id === savedCustomer())?.id ?? '';
    this.widget = new ChatWidget(settings);
    this.widget.setCustomer(this.customerId);
    this.draw();
    history.scrollRestoration = 'manual';
    window.addEventListener('hashchange', ({ oldURL }) => this.navigated(oldURL));
    window.addEventListener('mangaassist:cart', ({ detail }) => {
      for (const { action, productId, quantity } of detail.changes) {
        this.cart.set(productId, action === 'add' ? (this.cart.get(productId) ?? 0) + quantity : 0);
      }
      this.draw();
    });
  }

  stock(showcase: ShowcaseResponse | 'failed'): void {
    this.showcase = showcase;
    this.drawMain();
  }

  private navigated(from: string): void {
    if (!from.includes('#/product/')) this.shelfScroll = scrollY;
    this.drawMain();
    scrollTo(0, currentProductId() ? 0 : this.shelfScroll);
    // The link that was followed is gone, unless it is in the chat or the masthead.
    if (document.activeElement === document.body) document.querySelector('h1')?.focus({ preventScroll: true });
  }

  private setLanguage(language: Language): void {
    this.language = language;
    saveLanguage(language);
    this.draw();
    document.querySelector<HTMLElement>('.languages [aria-pressed="true"]')?.focus();
  }

  private setCustomer(customerId: string): void {
    this.customerId = customerId;
    saveCustomer(customerId);
    this.widget.setCustomer(customerId);
  }

  private draw(): void {
    const { language, settings, customerId } = this;
    document.documentElement.lang = language;
    this.widget.setLanguage(language);
    const top = masthead({
      language,
      settings,
      customerId,
      inCart: [...this.cart.values()].reduce((total, quantity) => total + quantity, 0),
      onLanguage: (chosen) => this.setLanguage(chosen),
      onCustomer: (chosen) => this.setCustomer(chosen),
    });
    fill(region('header'), ...top);
    fill(region('footer'), element('p', {}, STRINGS[language].footer));
    this.drawMain();
  }

  private drawMain(): void {
    const { language, showcase } = this;
    const strings = STRINGS[language];
    const main = region('main');
    const ask = (text: string): void => this.widget.ask(text);
    const id = currentProductId();
    this.widget.setProduct(id ?? null);
    document.title = strings.pageTitle;

    if (typeof showcase === 'string') return fill(main, message(strings[showcase]));
    const { products, otherVolumes } = showcase;
    if (!id) return fill(main, hero(products, language, ask), shelves(products, language, this.filter));
    const product = [...products, ...otherVolumes].find((candidate) => candidate.id === id);
    if (!product) return fill(main, message(strings.notFound, element('a', { href: HOME }, strings.back)));
    document.title = `${titleIn(language, product)} | ${strings.pageTitle}`;
    fill(main, ...productPage(product, products, language, ask));
  }
}

function region(tag: 'header' | 'main' | 'footer'): HTMLElement {
  const found = document.querySelector(tag);
  if (!found) throw new Error(`index.html has no <${tag}>.`);
  return found;
}

function message(text: string, link?: HTMLElement): HTMLElement {
  return element('p', { class: 'message', role: 'status' }, text, link);
}
