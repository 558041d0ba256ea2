import { App, Stack } from 'aws-cdk-lib';
import { Annotations, Match, Template } from 'aws-cdk-lib/assertions';
import { expect, test } from 'vitest';
import { ModelEndpoint } from '../../lib/constructs/model-endpoint.ts';
import { LOCAL_HOSTS } from '../../local/templates/synthesize.ts';

const LMI = '763104351884.dkr.ecr.ap-northeast-1.amazonaws.com/djl-inference:0.32.0-lmi14.0.0-cu126';
const PARSER = { OPTION_TOOL_CALL_PARSER: 'hermes' };

test.each([
  ['LMI with a parser has tool calls turned on', LMI, PARSER, { ...PARSER, OPTION_ENABLE_AUTO_TOOL_CHOICE: 'true' }, 0],
  ['LMI without a parser is warned of', LMI, {}, {}, 1],
  ['another image is left alone', LOCAL_HOSTS.sageMaker.image, {}, {}, 0],
])('%s', (_, image, variables, expected, warnings) => {
  const stack = new Stack(new App(), 'Test');
  new ModelEndpoint(stack, 'Model', 'dev', { ...LOCAL_HOSTS.sageMaker, image, variables });
  const [model] = Object.values(Template.fromStack(stack).findResources('AWS::SageMaker::Model'));
  expect(model.Properties.PrimaryContainer.Environment).toEqual(expected);
  expect(Annotations.fromStack(stack).findWarning('*', Match.stringLikeRegexp('TOOL_CALL_PARSER'))).toHaveLength(
    warnings,
  );
});
