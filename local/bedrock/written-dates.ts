const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const MONTH = `(?<month>${MONTHS.join('|')}|Sept|${MONTHS.map((name) => name.slice(0, 3)).join('|')})`;
const DAY = String.raw`(?<day>\d{1,2})(?<ordinal>st|nd|rd|th)?`;
const YEAR = String.raw`(?:,? (?<year>\d{4}))?`;
const ISO_DATE = /\d{4}-\d{2}-\d{2}/g;

/** 2027-02-04, 2027年2月4日, 4th February 2027, Feb 4, 2027 and 2027/2/4. All but the first may lack the year. */
const FORMS = [
  String.raw`(?<year>\d{4})(?<dash>-)(?<month>\d{2})-(?<day>\d{2})`,
  String.raw`(?:(?<year>\d{4})年)?(?<month>\d{1,2})月(?<day>\d{1,2})日`,
  String.raw`(?<!\d)${DAY} (?:of )?${MONTH}\b${YEAR}`,
  String.raw`${MONTH}\.? ${DAY}(?!\d)${YEAR}`,
  String.raw`(?<!\d)(?:(?<year>\d{4})/)?(?<month>\d{1,2})/(?<day>\d{1,2})(?!\d)`,
].map((form) => new RegExp(form, 'dg'));

export function isoDatesIn(text: string): string[] {
  return text.match(ISO_DATE) ?? [];
}

export function withoutDates(text: string): string {
  return FORMS.reduce((rest, form, at) => rest.replace(form, `<date ${at}>`), text);
}

/** Rewrites each date that `moves` has, from ISO date to ISO date, in the form that it was written in. */
export function moveDates(text: string, moves: Map<string, string>): string {
  const edits = new Map<number, { end: number; text: string }>();
  for (const match of FORMS.flatMap((form) => [...text.matchAll(form)])) {
    const parts = movedParts(match.groups ?? {}, moves);
    for (const [name, part] of Object.entries(parts)) {
      const span = match.indices?.groups?.[name];
      if (span) edits.set(span[0], { end: span[1], text: part });
    }
  }
  return [...edits]
    .sort(([a], [b]) => b - a)
    .reduce((whole, [start, edit]) => whole.slice(0, start) + edit.text + whole.slice(edit.end), text);
}

function movedParts(written: Record<string, string | undefined>, moves: Map<string, string>): Record<string, string> {
  const { year = '', month = '', day = '' } = written;
  const monthNumber = Number(month) || MONTHS.findIndex((name) => name.startsWith(month)) + 1;
  const ending = `${year}-${String(monthNumber).padStart(2, '0')}-${day.padStart(2, '0')}`;
  const moved = [...moves].find(([from]) => from.endsWith(ending))?.[1];
  if (moved === undefined) return {};

  const [newYear = '', newMonth = '', newDay = ''] = moved.split('-');
  const isPadded = written.dash !== undefined || month.startsWith('0') || day.startsWith('0');
  const digits = (padded: string): string => (isPadded ? padded : String(Number(padded)));
  const monthName = MONTHS[Number(newMonth) - 1] ?? '';
  return {
    year: newYear,
    month: Number(month) ? digits(newMonth) : MONTHS.includes(month) ? monthName : monthName.slice(0, 3),
    day: digits(newDay),
    ordinal: (!newDay.startsWith('1') && ['th', 'st', 'nd', 'rd'][Number(newDay) % 10]) || 'th',
  };
}
