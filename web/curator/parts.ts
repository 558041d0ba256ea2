import type { DoneFrame } from '../../services/protocol/server-frames.ts';
import { element, type Child } from '../dom/element.ts';
import { guessLanguage } from '../widget/language.ts';
import { availability, yen } from '../widget/product-text.ts';

const IN_JAPAN = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short', timeZone: 'Asia/Tokyo' });

export const timeOf = (at: number): string => IN_JAPAN.format(at);
export const spoken = (name: string): string => name.replaceAll('_', ' ');
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function said(className: string, text: string): HTMLElement {
  return element('p', { class: className, lang: guessLanguage(text) }, text);
}

export function tag(text: string, className = ''): HTMLElement {
  return element('span', { class: `tag ${className}` }, text);
}

export function answerOf({ text, products, meta }: DoneFrame): HTMLElement {
  const cards = products.map((product) =>
    element(
      'li',
      {},
      element('b', {}, product.title),
      ` ${yen(product.price)}, ${availability('en', product)} `,
      element('code', {}, product.id),
    ),
  );
  return element(
    'div',
    { class: 'reply' },
    said('bubble answer', text),
    cards.length > 0 && element('ul', { class: 'cards' }, ...cards),
    element(
      'p',
      { class: 'meta' },
      [spoken(meta.intent), `by ${meta.route}`, meta.release, ...(meta.degraded ? ['degraded'] : [])].join(' · '),
    ),
  );
}

export function field(name: string, control: HTMLElement, help?: string): HTMLElement {
  return element('label', { class: 'field' }, element('span', {}, name), control, help && element('small', {}, help));
}

export function choice(control: HTMLInputElement, text: string): HTMLElement {
  return element('label', { class: 'choice' }, control, text);
}

export function select(options: [value: string, text: string][], chosen?: string): HTMLSelectElement {
  const control = element('select', {}, ...options.map(([value, text]) => element('option', { value }, text)));
  if (chosen !== undefined) control.value = chosen;
  return control;
}

export function textArea(text = '', rows = 3): HTMLTextAreaElement {
  return element('textarea', { rows: String(rows) }, text);
}

/** Buttons that run one at a time. A failure is shown beside them, and what was typed stays. */
export function actions(work: Record<string, () => Promise<unknown>>, main?: string): HTMLElement {
  const problem = element('p', { class: 'problem', role: 'alert' });
  const row = element('div', { class: 'actions' });
  const buttons = Object.entries(work).map(([text, run]) => {
    const control = element('button', { type: 'button', class: text === main ? 'main' : '' }, text);
    control.addEventListener('click', () => {
      if (row.ariaBusy === 'true') return;
      [row.ariaBusy, problem.textContent] = ['true', ''];
      run()
        .catch((error: unknown) => (problem.textContent = messageOf(error)))
        .finally(() => (row.ariaBusy = 'false'));
    });
    return control;
  });
  row.append(...buttons, problem);
  return row;
}

export function table(columns: string[], rows: Child[][], ifEmpty: string): HTMLElement {
  if (rows.length === 0) return element('p', { class: 'empty' }, ifEmpty);
  const head = element('thead', {}, element('tr', {}, ...columns.map((name) => element('th', { scope: 'col' }, name))));
  const body = element(
    'tbody',
    {},
    ...rows.map((cells) => element('tr', {}, ...cells.map((cell) => element('td', {}, cell)))),
  );
  return element('div', { class: 'scrolls', tabindex: '0' }, element('table', {}, head, body));
}

export function panel(title: string, ...children: Child[]): HTMLElement {
  return element('section', { class: 'panel' }, element('h2', {}, title), ...children);
}
