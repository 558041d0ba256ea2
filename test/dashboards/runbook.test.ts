import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProgram } from '../../cli/main.ts';
import { alarmsOf, OUTAGE } from '../../dashboards/alarms.ts';
import { QUERIES } from '../../dashboards/queries.ts';
import { generatedDocs } from '../../lib/generated-docs.ts';
import { offlineSite } from '../../lib/offline-site.ts';
import { resolveEnvironment } from '../../lib/resolve-environment.ts';
import { runbookPage } from '../../lib/runbook-page.ts';
import { overrideRelease } from '../../services/release/override-release.ts';
import { readReleaseFile } from '../../services/release/release-file.ts';
import { LOG_EVENTS, LOG_FIELDS } from '../../services/telemetry/catalogue.ts';

const prod = resolveEnvironment({ environment: 'prod' });
const site = offlineSite(prod);
const runbook = generatedDocs()['docs/runbook.md'];
const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);

/** The first word of a command line that the command does not take. */
function unknownWordIn(line) {
  let command = createProgram();
  const words = line.split(' ');
  for (let word, at = 0; (word = words.shift());) {
    const option = command.options.find(({ long }) => long === word);
    const subcommand = command.commands.find((one) => one.name() === word);
    if (subcommand) command = subcommand;
    else if (option) {
      const value = option.required && words.shift();
      if (option.argChoices?.includes(value) === false) return value;
    } else {
      const argument = command.registeredArguments[at++];
      if (!argument || word.startsWith('-') || argument.argChoices?.includes(word) === false) return word;
    }
  }
}

test.each(Object.entries(generatedDocs()))('%s is what "npm run docs" writes', (path, text) => {
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test('every alarm has an entry on the page that it links to, and every link there leads to one', () => {
  const page = runbookPage(site);
  const names = new Set([OUTAGE, ...alarmsOf(site)].map(({ name }) => name));
  expect(new Set(matches(page, /<h2 id="(.+?)"/g))).toEqual(names);
  expect(matches(page, /<a href="(.+?)"/g).filter((link) => !names.has(link.slice(1)))).toEqual([]);
});

test('every command in the runbook exists, with its flags and values', () => {
  const lines = matches(runbook, /`mangaassist ([^`]+)`/g);
  expect(lines.length).toBeGreaterThan(30);
  expect(lines.filter(unknownWordIn)).toEqual([]);
  expect(['stats', 'trace --find odd', 'models check --mend'].map(unknownWordIn)).toEqual(['stats', 'odd', '--mend']);
});

test('every setting and saved query in the runbook exists', () => {
  const settings = { ...prod, ...overrideRelease(readReleaseFile('releases/default.json'), ['prompts.assistant=x']) };
  const exists = (path) =>
    [prod, settings].some((root) => path.split('.').reduce((value, key) => value?.[key], root) !== undefined);
  const paths = [...matches(runbook, /`(\w+\.\w+)`/g), ...matches(runbook, /--set ([\w.]+)=/g)].map((path) =>
    path.replace('INTENT', 'comparison'),
  );
  expect(paths).toContain('budgets.storeDailyUsd');
  expect(paths.filter((path) => !exists(path))).toEqual([]);
  expect(Object.keys(QUERIES)).toEqual(expect.arrayContaining(matches(runbook, /saved query `(.+?)`/g)));
});

test.each(Object.entries(QUERIES))(
  'the saved query %s names only fields and events of the catalogue',
  (_name, lines) => {
    const query = lines.join(' ');
    const keywords = 'filter fields stats sort limit by as and desc asc message program'.split(' ');
    const known = [...keywords, ...Object.keys(LOG_FIELDS.shape), ...matches(query, / as (\w+)/g)];
    const names = matches(query.replace(/".*?"/g, ''), /(?<![@\w])([a-z]\w*)\b(?!\()/g);
    expect(names.filter((name) => !known.includes(name))).toEqual([]);
    expect(Object.keys(LOG_EVENTS)).toEqual(expect.arrayContaining(matches(query, /message = "(.*?)"/g)));
  },
);
