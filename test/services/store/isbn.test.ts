import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maskPersonalData } from '../../../services/guardrails/personal-data.ts';
import { isbn13, isbnsIn } from '../../../services/store/isbn.ts';

const wide = (text) => text.replace(/[!-~]/g, (sign) => String.fromCharCode(sign.charCodeAt(0) + 0xfee0));

test.each([
  ['9780306406157', '9780306406157'],
  ['978-0-306-40615-7', '9780306406157'],
  ['ISBN 978 0 306 40615 7', '9780306406157'],
  ['ISBN-13: 978‐0306406157', '9780306406157'],
  ['ＩＳＢＮ９７８ー０ー３０６ー４０６１５ー７', '9780306406157'],
  ['0-306-40615-2', '9780306406157'],
  ['isbn10:0306406152', '9780306406157'],
  ['0-8044-2957-x', '9780804429573'],
  ['979-10-90636-07-1', '9791090636071'],
])('%s is %s', (spelling, isbn) => {
  expect(isbn13(spelling)).toBe(isbn);
  expect(isbnsIn(`Vol. 3, ${spelling}, 2 copies`)).toEqual([isbn]);
  expect(isbnsIn(`${spelling}を2冊`)).toEqual([isbn]);
});

test.each(['9780306406158', '0306406153', '4901234567894', '97803064061570', '249-1234567-1234567'])(
  '%s is no ISBN',
  (text) => {
    expect([isbn13(text), isbnsIn(text)]).toEqual([undefined, []]);
  },
);

test('two ISBNs in a message are both found, and one book is found once', () => {
  expect(isbnsIn('9780306406157 080442957X 0306406152')).toEqual(['9780306406157', '9780804429573']);
});

test('any Japanese ISBN, in any spelling, is read as itself after personal data is masked', () => {
  const gaps = fc.constantFrom('', '-', ' ');
  const labels = fc.constantFrom('', 'ISBN', 'ISBN ', 'isbn: ');
  const parts = fc.tuple(fc.stringMatching(/^\d{8}$/), fc.integer({ min: 2, max: 5 }), gaps, labels);
  fc.assert(
    fc.property(parts, fc.boolean(), fc.constantFrom(String, wide), ([digits, cut, gap, label], isShort, width) => {
      const groups = ['4', digits.slice(0, cut), digits.slice(cut)];
      const spellings = [...'0123456789X'].map((check) => [...(isShort ? [] : ['978']), ...groups, check].join(gap));
      const text = `この本 ${width(label + spellings.find(isbn13))} はありますか`;
      const [long] = [...'0123456789'].flatMap((check) => isbn13(`9784${digits}${check}`) ?? []);
      expect(maskPersonalData(text)).toBe(text);
      expect(isbnsIn(text)).toEqual([long]);
    }),
    { numRuns: 2000, seed: 1 },
  );
});
