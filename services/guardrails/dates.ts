import { detector, findAll, pattern } from './detector.ts';
import { plainView } from './plain-view.ts';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MONTH = `(?:${MONTHS.flatMap((month) => [month, month.slice(0, 3)]).join('|')}|sept)`;
const DAY = String.raw`\d{1,2}(?:st|nd|rd|th)?\b`;

/** A day of a month. "Volume 5 may" is none, so a day before "may" needs a word of time before it. */
export const DATE = detector(
  pattern`\b\d{4}-\d\d-\d\d\b|(?<!\d)\d{1,2}月 ?\d{1,2}日|\b${MONTH}\.? ${DAY}|\b${DAY} (?:of )?${MONTH}\b`,
  ({ text, before }) => !/\d (?:may|march comes)$/.test(text) || /\b(?:on|by|until|from|is|due) $/.test(before),
);

/** As "2-14", since a year is often left out. */
export function datesIn(text: string): string[] {
  const view = plainView(text);
  return findAll([DATE], view).map(({ start, end }) => monthAndDay(view.slice(start, end)));
}

export function monthAndDay(date: string): string {
  const numbers = date.match(/\d+/g)?.map(Number) ?? [];
  const month = MONTHS.findIndex((name) => date.includes(name.slice(0, 3))) + 1;
  return (month > 0 ? [month, ...numbers] : numbers.slice(-2)).join('-');
}
