import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import importX from 'eslint-plugin-import-x';
import regexp from 'eslint-plugin-regexp';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const FOLDERS = ['bench', 'bin', 'cli', 'dashboards', 'lambdas', 'lib', 'local', 'services', 'test', 'web'];

/** What each folder may import besides itself. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  bench: ['cli', 'lib', 'local', 'services'],
  bin: ['cli', 'dashboards', 'lambdas', 'lib', 'local', 'services', 'web'],
  cli: ['dashboards', 'lambdas', 'lib', 'local', 'services', 'web'],
  local: ['dashboards', 'lambdas', 'lib', 'services', 'web'],
  lib: ['dashboards', 'services', 'web/build.ts'],
  dashboards: ['services/telemetry/catalogue.ts', 'services/planning/prices.ts'],
  lambdas: ['services', 'web/client'],
  services: [],
  web: ['services'],
};

const zones = Object.entries(MAY_IMPORT).flatMap(([target, allowed]) =>
  FOLDERS.filter((from) => from !== target && !allowed.includes(from)).map((from) => ({
    target,
    from,
    except: allowed.filter((path) => path.startsWith(`${from}/`)).map((path) => path.slice(from.length + 1)),
  })),
);

const BEDROCK = { group: ['@aws-sdk/client-bedrock-runtime'], message: 'Only services/models talks to a model.' };
const ONLY_TYPES = {
  regex: '/services/(?!protocol/limits\\.ts$)',
  allowTypeImports: true,
  message: 'The browser gets types and the limits from services/, and no other code.',
};
const WHOLE_ZOD = {
  selector: 'ImportDeclaration[source.value="zod"] > ImportSpecifier[imported.name="z"]',
  message: 'Write "import * as z". This form keeps all of zod, with every locale, in each bundle.',
};

export default defineConfig(
  { ignores: ['dist', 'cdk.out', '.mangaassist'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, linterOptions: { reportUnusedDisableDirectives: 'error' } },
  { files: ['test/**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/resolver-next': [createTypeScriptImportResolver()],
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/no-restricted-imports': ['error', { patterns: [BEDROCK] }],
      'no-restricted-syntax': ['error', WHOLE_ZOD],
      'import-x/no-restricted-paths': ['error', { zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  {
    // One slow match blocks every shopper on a task. These rules miss patterns that are built at run time, which
    // `npm run bench -- fuzz` covers.
    files: ['{cli,lambdas,local,services,web}/**/*.ts'],
    plugins: { regexp },
    rules: {
      'regexp/no-super-linear-backtracking': ['error', { report: 'potential' }],
      'regexp/no-super-linear-move': ['error', { report: 'potential' }],
    },
  },
  { files: ['services/models/**/*.ts', 'bench/**/*.ts'], rules: { '@typescript-eslint/no-restricted-imports': 'off' } },
  {
    files: ['web/**/*.ts'],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: [BEDROCK, ONLY_TYPES] }] },
  },
);
