import { expect, test } from 'vitest';
import { awsError } from '../../local/aws/aws-request.ts';
import { json } from '../../local/http.ts';
import { run } from '../support/command.ts';
import { fakeService } from '../support/fake-service.ts';

const xml = (action, fields) => ({
  status: 200,
  body: `<${action}Response><${action}Result>${fields}</${action}Result></${action}Response>`,
});
const quota = (model, Value) => ({
  QuotaName: `Cross-region model inference tokens per minute for Anthropic Claude ${model}`,
  QuotaCode: 'L-0000',
  Value,
});

/** AWS's answers to the doctor, for an account that is ready or one that is new. */
function account(isReady) {
  return ({ url, headers, body }) => {
    const operation = headers['x-amz-target'] ?? /Action=(\w+)/.exec(body)?.[1] ?? url;
    if (operation === 'GetCallerIdentity') return xml(operation, '<Account>000000000000</Account><Arn>me</Arn>');
    if (operation === 'DescribeType') return xml(operation, `<Schema>${isReady ? 'NEXTGEN' : ''}</Schema>`);
    if (operation.endsWith('GetParameter')) {
      return isReady ? json(200, { Parameter: { Value: '30' } }) : awsError(400, 'ParameterNotFound', '');
    }
    if (operation.endsWith('ListServiceQuotas')) {
      return JSON.parse(body).NextToken
        ? json(200, { Quotas: [quota('Sonnet 4.6', 2_000_000)] })
        : json(200, { Quotas: [quota('Haiku 5.5', isReady ? 5_000_000 : 0)], NextToken: 'more' });
    }
    if (url.startsWith('/use-case')) return awsError(404, 'ResourceNotFoundException', '');
    return json(200, {
      modelDetails: { modelLifecycle: { status: 'ACTIVE' } },
      agreementAvailability: { status: isReady ? 'AVAILABLE' : 'NOT_AVAILABLE' },
      authorizationStatus: 'AUTHORIZED',
      entitlementAvailability: 'AVAILABLE',
    });
  };
}

async function doctor(name, answer, CDK_DOCKER) {
  const env = { AWS_ENDPOINT_URL: await fakeService(answer), CDK_DOCKER };
  const { code, stdout } = await run(['doctor', '--env', name, '--json'], { env });
  const failed = JSON.parse(stdout).checks.filter(({ status }) => status !== 'ok');
  return { code, failed: Object.fromEntries(failed.map((one) => [one.name, `${one.detail} ${one.fix}`])) };
}

test("an account that is ready for dev passes, and lacks the quotas for prod's peak", async () => {
  expect(await doctor('dev', account(true), 'true')).toEqual({ code: 0, failed: {} });
  expect(await doctor('prod', account(true), 'true')).toEqual({
    code: 1,
    failed: {
      'quota, haiku tokens a minute': expect.stringContaining('--desired-value 66861000'),
      'quota, sonnet tokens a minute': expect.stringContaining('--desired-value 2859188'),
    },
  });
});

test('a new account is told how to mend each thing', async () => {
  const { code, failed } = await doctor('dev', account(false), 'no-such-docker');
  expect(code).toBe(1);
  expect(failed).toEqual({
    docker: expect.stringContaining('not installed'),
    bootstrap: expect.stringContaining('npx cdk bootstrap'),
    search: expect.stringContaining('NextGen'),
    'model access, jp.anthropic.claude-haiku-5-5': expect.stringContaining('use-case form'),
    'model access, jp.anthropic.claude-sonnet-4-6': expect.stringContaining('use-case form'),
    'quota, haiku tokens a minute': expect.stringContaining('request-service-quota-increase'),
  });
});

test('with bad credentials nothing else is asked of AWS', async () => {
  const { code, failed } = await doctor('dev', () => ({ status: 403 }), 'true');
  expect([code, failed.credentials, failed.quotas]).toEqual([
    1,
    expect.stringContaining('aws sso login'),
    expect.stringContaining('needs credentials'),
  ]);
});
