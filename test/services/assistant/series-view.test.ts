import { expect, test } from 'vitest';
import { seriesView } from '../../../services/assistant/gather/series-view.ts';
import { groupSeries } from '../../../services/store/series.ts';

const volumes = (count, fieldsOf) =>
  Array.from({ length: count }, (_none, at) => ({ title: `Kingdom ${at + 1}`, price: 600, ...fieldsOf(at + 1) }));
const viewOf = (rows, options) => seriesView(groupSeries(rows)[0], 'en', options);
const opaqueId = (volume) => `x${((volume * 7919) % 10_007).toString(36)}`;

test('volumes whose ids follow a pattern take one line, and each other edition its own', () => {
  const rows = [
    ...volumes(70, (volume) => ({ id: `K1-${volume}-p`, stock: volume === 12 ? 0 : 9 })),
    { id: 'next', title: 'Kingdom 71', price: 600, releaseDate: '2999-02-04' },
    { id: 'special', title: 'Kingdom 70 Special Edition', price: 2000, stock: 2 },
    { id: 'set', title: 'Kingdom, Vols. 1-10', price: 5500, stock: 0 },
  ];
  const view = viewOf(rows);
  expect(view).toMatchObject({ id: 'K1-1-p', title: 'Kingdom', latestVolume: 70, incomplete: undefined });
  expect(view.editions).toEqual(
    [
      { format: 'paper', volumes: '1-70', id: 'K1-{n}-p', price: 600, total: 42_000, soldOut: [12] },
      { format: 'paper', volumes: '71', id: 'next', price: 600, preorder: '2999-02-04' },
      { format: 'special', volumes: '70', id: 'special', price: 2000, copiesLeft: 2 },
      { format: 'box_set', volumes: '1-10', id: 'set', price: 5500, soldOut: true },
    ].map((edition) => ({ language: 'ja', ...edition })),
  );
});

test.each([
  ['opaque', opaqueId],
  ['padded', (volume) => `K-${String(volume).padStart(3, '0')}`],
])('of %s ids, the ends and the volumes that were asked for are given', (_kind, idOf) => {
  const rows = volumes(70, (volume) => ({ id: idOf(volume) }));
  const [edition] = viewOf(rows, { volumes: [33, 99] }).editions;
  expect([edition.id, edition.ids]).toEqual([undefined, { 1: idOf(1), 33: idOf(33), 70: idOf(70) }]);
});

test('a missing volume and a new price each end a line', () => {
  const rows = volumes(9, (volume) => ({ id: `K-${volume}`, price: volume < 7 ? 600 : 700 })).toSpliced(3, 1);
  expect(viewOf(rows).editions.map((edition) => edition.volumes)).toEqual(['1-3', '5-6', '7-9']);
});

test('a series whose every volume has its own price stays small, and says that it is incomplete', () => {
  const rows = volumes(200, (volume) => ({ id: opaqueId(volume), price: 400 + volume }));
  const view = viewOf(rows, { volumes: [150] });
  expect(view).toMatchObject({ latestVolume: 200, incomplete: true, editions: { length: 16 } });
  expect(view.editions.map(({ id }) => id)).toEqual(expect.arrayContaining([1, 150, 200].map(opaqueId)));
});

test('no volume is called the latest when search was down', () => {
  const [series] = groupSeries(volumes(2, (volume) => ({ id: `K-${volume}` })));
  expect(seriesView({ ...series, isPartial: true }, 'en')).toMatchObject({ latestVolume: undefined, incomplete: true });
});
