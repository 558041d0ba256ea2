import { expect, test } from 'vitest';
import { isbn13 } from '../../../services/store/isbn.ts';
import { preorderDate } from '../../../services/store/records.ts';
import { releaseMovedToToday } from '../../../services/store/sample-dates.ts';
import { CATALOG, product } from '../../support/sample.ts';

test.each(['2026-01-01', '2026-12-21', '2032-02-29'])('the sample has the same pre-orders on %s', (today) => {
  const preorders = CATALOG.filter((row) => preorderDate(releaseMovedToToday(row, today), today));
  expect(preorders.map(({ title }) => title)).toEqual([
    'Spy x Family, Vol. 16',
    "Frieren: Beyond Journey's End, Vol. 15",
  ]);
});

test('a series with a status has every paper volume, released in order', () => {
  const names = new Set(CATALOG.filter(({ seriesStatus }) => seriesStatus).map(({ series }) => series));
  expect(names.size).toBe(12);
  for (const name of names) {
    const paper = CATALOG.filter(({ series, format, language }) => series === name && !format && !language);
    const byDate = paper.toSorted((a, b) => a.releaseDate.localeCompare(b.releaseDate));
    expect(byDate.map(({ volume }) => volume)).toEqual(paper.map((_row, at) => at + 1));
    expect(product(name)).toBe(byDate[0]);
  }
});

test('its ISBNs are valid and distinct', () => {
  const isbns = CATALOG.flatMap(({ isbn }) => isbn ?? []);
  expect(isbns.length).toBeGreaterThan(100);
  expect([...new Set(isbns.map(isbn13))]).toEqual(isbns);
});
