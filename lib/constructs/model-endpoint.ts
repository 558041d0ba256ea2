import { Annotations, Stack } from 'aws-cdk-lib';
import { CfnScalableTarget, CfnScalingPolicy } from 'aws-cdk-lib/aws-applicationautoscaling';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { CfnEndpoint, CfnEndpointConfig, CfnModel } from 'aws-cdk-lib/aws-sagemaker';
import { Construct } from 'constructs';
import { accept, acceptWildcard } from '../checks.ts';
import type { Environment } from '../environment-schema.ts';
import { physicalName } from '../names.ts';
import type { Access } from './access.ts';

const VARIANT = 'all';
const LMI_REPOSITORY = 'djl-inference';
/** Under the share at which tasks spill, so that an instance is added before they must. */
const SCALES_AT = 0.7;

/** A model of the store's own on SageMaker, behind a server that speaks the chat completions API. */
export class ModelEndpoint extends Construct {
  private readonly arn: string;

  constructor(
    scope: Construct,
    id: string,
    environment: string,
    settings: NonNullable<Environment['modelHosts']['sageMaker']>,
  ) {
    super(scope, id);
    const { image, weights, variables, instanceType, least, most, streamsPerInstance } = settings;
    const [stack, endpointName] = [Stack.of(this), physicalName(environment)];
    const role = new Role(this, 'Role', { assumedBy: new ServicePrincipal('sagemaker.amazonaws.com') });
    const allow = (actions: string[], resources: string[]): void =>
      void role.addToPolicy(new PolicyStatement({ actions, resources }));
    const [, account, region, repository] = /^(\d+)\.dkr\.ecr\.([\w-]+)\.amazonaws\.com\/([^:@]+)/.exec(image) ?? [];
    const [bucket, objects] = [weights.split('/')[2], `${weights.slice('s3://'.length)}*`].map(
      (name) => `arn:${stack.partition}:s3:::${name}`,
    ) as [string, string];
    const logs = `arn:${stack.partition}:logs:${stack.region}:${stack.account}:log-group:/aws/sagemaker/Endpoints/${endpointName}:*`;
    allow(['ecr:GetAuthorizationToken', 'cloudwatch:PutMetricData'], ['*']);
    allow(
      ['ecr:BatchCheckLayerAvailability', 'ecr:BatchGetImage', 'ecr:GetDownloadUrlForLayer'],
      [`arn:${stack.partition}:ecr:${region}:${account}:repository/${repository}`],
    );
    allow(['s3:ListBucket', 's3:GetObject'], [bucket, objects]);
    allow(['logs:CreateLogGroup', 'logs:CreateLogStream', 'logs:DescribeLogStreams', 'logs:PutLogEvents'], [logs]);
    accept(role, { 'IAM5[Resource::*]': 'Those two actions take no resource.' });
    acceptWildcard(role, objects, "The model's files.");
    acceptWildcard(role, logs, "The endpoint's log streams.");

    // The parser depends on the model, so it has no default. Other images have settings of their own.
    const hasToolParser = 'OPTION_TOOL_CALL_PARSER' in variables;
    if (!hasToolParser && repository === LMI_REPOSITORY)
      Annotations.of(this).addWarningV2(
        'mangaassist:toolCallParser',
        'Answer calls carry tools. Set OPTION_TOOL_CALL_PARSER in modelHosts.sageMaker.variables, unless serving.properties sets it: see docs/planning.md.',
      );
    const model = new CfnModel(this, 'Model', {
      executionRoleArn: role.roleArn,
      // Shoppers' text cannot leave the container.
      enableNetworkIsolation: true,
      primaryContainer: {
        image,
        environment: hasToolParser ? { OPTION_ENABLE_AUTO_TOOL_CHOICE: 'true', ...variables } : variables,
        modelDataSource: { s3DataSource: { s3Uri: weights, s3DataType: 'S3Prefix', compressionType: 'None' } },
      },
    });
    model.node.addDependency(role);
    const config = new CfnEndpointConfig(this, 'Config', {
      productionVariants: [
        {
          variantName: VARIANT,
          modelName: model.attrModelName,
          instanceType,
          initialInstanceCount: least,
          containerStartupHealthCheckTimeoutInSeconds: 1200,
          routingConfig: { routingStrategy: 'LEAST_OUTSTANDING_REQUESTS' },
        },
      ],
    });
    const endpoint = new CfnEndpoint(this, 'Endpoint', {
      endpointName,
      endpointConfigName: config.attrEndpointConfigName,
    });
    this.arn = stack.formatArn({ service: 'sagemaker', resource: 'endpoint', resourceName: endpointName });

    const target = new CfnScalableTarget(this, 'Instances', {
      serviceNamespace: 'sagemaker',
      scalableDimension: 'sagemaker:variant:DesiredInstanceCount',
      resourceId: `endpoint/${endpointName}/variant/${VARIANT}`,
      minCapacity: least,
      maxCapacity: most,
    });
    target.addResourceDependency(endpoint);
    new CfnScalingPolicy(this, 'Streams', {
      policyName: 'StreamsPerInstance',
      policyType: 'TargetTrackingScaling',
      scalingTargetId: target.ref,
      targetTrackingScalingPolicyConfiguration: {
        predefinedMetricSpecification: {
          predefinedMetricType: 'SageMakerVariantConcurrentRequestsPerModelHighResolution',
        },
        targetValue: SCALES_AT * streamsPerInstance,
        scaleOutCooldown: 120,
        scaleInCooldown: 900,
      },
    });
  }

  /** A streamed call needs the same action as a plain one. */
  allowInvoking(access: Access): void {
    access.allow(['sagemaker:InvokeEndpoint'], [this.arn]);
  }
}
