import { defineConfig } from 'vitest/config';

/** Each of these takes up to a minute. `npm run test:long` runs them, and so does CI. */
const LONG = [
  'test/cli/{start,drill}.test.ts',
  'test/curation/overrides.test.ts',
  'test/dashboards/emitted-metrics.test.ts',
  'test/end-to-end/{caching,format-1,offers,store-jobs,transcripts,under-pressure}.test.ts',
  'test/reasoning/in-workflow.test.ts',
  'test/rollouts/*.test.ts',
];

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'long' ? { include: LONG } : { include: ['test/**/*.test.ts'], exclude: mode === 'all' ? [] : LONG }),
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/setup.ts',
    // Generous, because no test asserts a time: these only end a test that hangs.
    testTimeout: 90_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
    maxWorkers: 2,
    env: {
      AWS_REGION: 'ap-northeast-1',
      AWS_ACCESS_KEY_ID: 'LOCALTEST',
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_PROFILE: '',
      // Nothing listens there, so a client that was given no endpoint fails instead of leaving the machine.
      AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
      CDK_DISABLE_CLI_TELEMETRY: 'true',
      CDK_NOTICES: 'false',
    },
  },
}));
