import { storeDay } from '../store/store-day.ts';
import { meansNoValue, narrow, ValueError } from './read-values.ts';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const YEAR_BEFORE_ERA = { 令和: 2018, 平成: 1988, 昭和: 1925 };
const TIME_OF_DAY = /(?:T|,\s+|(?<!\s)\s+)\d{1,2}[:時]\d{2}[\d:.分秒]*(?:\s*[ap]m)?$/i;
const WITH_ZONE = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.]*\s?(?:Z|[+-]\d\d:?\d\d)$/;

/** As YYYY-MM-DD. A moment with a time zone becomes its date in Japan. */
export function readDate(value: unknown): string | undefined {
  const text = narrow(value);
  if (meansNoValue(text)) return undefined;
  const hasZone = WITH_ZONE.test(text) && !Number.isNaN(Date.parse(text));
  const day = hasZone
    ? text.slice(0, 10)
    : text.replace(TIME_OF_DAY, '').replace(/(?<!\s)\s*\([日月火水木金土]\)$/, '');
  const parts = yearMonthDay(westernYear(day));
  if (!parts) throw new ValueError('must be a date with its year first, such as 2026-01-05 or 2026年1月5日');
  const date = parts.map((part) => String(part).padStart(2, '0')).join('-');
  if (Number.isNaN(Date.parse(date)) || !new Date(date).toISOString().startsWith(date)) {
    throw new ValueError('is not a day of the calendar');
  }
  return hasZone ? storeDay(Date.parse(text)) : date;
}

function westernYear(text: string): string {
  return text.replace(/^(令和|平成|昭和)(\d+|元)/, (_match, era: keyof typeof YEAR_BEFORE_ERA, year: string) =>
    String(YEAR_BEFORE_ERA[era] + (Number(year) || 1)),
  );
}

function yearMonthDay(text: string): number[] | undefined {
  const yearFirst =
    /^(\d{4})\s*[-/.年]\s*(\d\d?)\s*[-/.月]\s*(\d\d?)日?$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return yearFirst.slice(1).map(Number);

  const named = /^(?:(\d\d?)[ -]+)?([a-z]{3})[a-z]*\.?[ -]+(?:(\d\d?),?\s+)?(\d{4})$/i.exec(text);
  const month = MONTHS.indexOf(named?.[2]?.toLowerCase() ?? '') + 1;
  if (named && month > 0 && (named[1] ?? named[3])) return [Number(named[4]), month, Number(named[1] ?? named[3])];

  const [first = 0, second = 0, year] = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (year === undefined) return undefined;
  if (first !== second && Math.max(first, second) <= 12) {
    throw new ValueError('is ambiguous: the day or the month may come first. Write the year first, as in 2026-01-05');
  }
  return [year, Math.min(first, second), Math.max(first, second)];
}
