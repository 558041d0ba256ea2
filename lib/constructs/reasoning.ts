import { Duration, Stack } from 'aws-cdk-lib';
import {
  Choice,
  Condition,
  DefinitionBody,
  Fail,
  JsonPath,
  LogLevel,
  Pass,
  StateMachine,
  StateMachineType,
  Succeed,
} from 'aws-cdk-lib/aws-stepfunctions';
import { LambdaInvoke } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import { Construct } from 'constructs';
import { LONGEST_DEADLINE_MS } from '../../services/release/reasoning-rules.ts';
import { MOST_WORKFLOW_RETRIES, NO_WORKFLOW } from '../../services/assistant/tool-loop/workflow-state.ts';
import type { Variables } from '../../services/settings/settings.ts';
import { accept, acceptWildcard } from '../checks.ts';
import type { Access } from './access.ts';
import { createLogGroup, type Foundation } from './foundation.ts';
import { Handler } from './handler.ts';
import { allowChatModels, allowEmbedding } from './model-access.ts';
import type { SearchAccess } from './search-access.ts';

interface ReasoningProps {
  foundation: Foundation;
  searchAccess: SearchAccess;
  sources: Omit<Variables<'look-up'>, 'ENVIRONMENT'>;
}

const STEP_SECONDS = LONGEST_DEADLINE_MS / 1000 + 5;

/** The tools outside the orchestrator: a function for `mangaassist mcp`, and the workflow if the environment has one. */
export class Reasoning extends Construct {
  readonly lookUpFunction: string;
  readonly variables: Record<'WORKFLOW_ARN' | 'WORKFLOW_URL', string>;
  private readonly workflow?: StateMachine;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: ReasoningProps,
  ) {
    super(scope, id);
    const { foundation, sources } = props;
    const lookUp = new Handler(this, 'look-up', { foundation, variables: sources, inVpc: true });
    this.allowReadingStore(lookUp);
    this.lookUpFunction = lookUp.function.functionName;
    if (foundation.settings.reasoningRunner === 'workflow') this.workflow = this.createWorkflow();
    const { region, urlSuffix } = Stack.of(this);
    this.variables = {
      WORKFLOW_ARN: this.workflow?.stateMachineArn ?? NO_WORKFLOW,
      WORKFLOW_URL: `https://sync-states.${region}.${urlSuffix}`,
    };
  }

  allowStarting(access: Access): void {
    if (this.workflow) access.allow(['states:StartSyncExecution'], [this.workflow.stateMachineArn]);
  }

  private allowReadingStore(handler: Handler<'look-up' | 'reasoning-step'>): void {
    const { data } = this.props.foundation;
    handler.access.table(data.products, 'BatchGetItem').table(data.faqs, 'BatchGetItem').table(data.control, 'GetItem');
    this.props.searchAccess.allow(handler, 'ReadDocument');
    allowEmbedding(handler);
  }

  private createWorkflow(): StateMachine {
    const { foundation, sources } = this.props;
    const { data, settings } = foundation;
    const variables = { ...sources, DAILY_USD_CEILING: String(settings.dailyUsdCeiling) };
    const size = { seconds: STEP_SECONDS, megabytes: 1024 };
    const handler = new Handler(this, 'reasoning-step', { foundation, variables, inVpc: true, ...size });
    this.allowReadingStore(handler);
    handler.access
      .table(data.chats, 'GetItem', 'UpdateItem', 'Query')
      .table(data.control, 'UpdateItem')
      .table(data.orders, 'Query');
    allowChatModels(handler, settings);

    const step = new LambdaInvoke(this, 'Take a step', {
      lambdaFunction: handler.function,
      payloadResponseOnly: true,
      retryOnServiceExceptions: false,
    });
    // A Retry field counts for each visit to the state, so in a loop it would allow two for every step.
    const count = new Pass(this, 'Count the retry', {
      parameters: {
        ...Object.fromEntries(['run', 'step', 'isOver', 'recent'].map((name) => [`${name}.$`, `$.${name}`])),
        'retries.$': 'States.MathAdd($.retries, 1)',
      },
    });
    const mayRetry = new Choice(this, 'May it retry?')
      .when(Condition.numberLessThan('$.retries', MOST_WORKFLOW_RETRIES), count.next(step))
      .otherwise(new Fail(this, 'Give up', { error: 'TooManyRetries' }));
    const isOver = new Choice(this, 'Is it over?')
      .when(Condition.booleanEquals('$.isOver', true), new Succeed(this, 'Done'))
      .otherwise(step);
    step.addCatch(mayRetry, { resultPath: JsonPath.DISCARD }).next(isOver);

    const workflow = new StateMachine(this, 'Workflow', {
      stateMachineType: StateMachineType.EXPRESS,
      definitionBody: DefinitionBody.fromChainable(step),
      timeout: Duration.seconds(STEP_SECONDS),
      // The state holds the start of a shopper's orders, so it stays out of the log.
      logs: { destination: createLogGroup(this, foundation), level: LogLevel.ALL, includeExecutionData: false },
    });
    accept(workflow, {
      SF2: "The turn's own trace has the run, and its log line has each round.",
      'IAM5[Resource::*]': 'Log delivery has no resource-level permissions.',
    });
    acceptWildcard(workflow, `${handler.function.functionArn}:*`, 'The versions of its one function.');
    return workflow;
  }
}
