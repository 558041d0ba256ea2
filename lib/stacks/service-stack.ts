import { Fn } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { CHATS_IN_ORDER } from '../../services/chats/turn-record.ts';
import { NO_BUCKET } from '../../services/privacy/transcripts.ts';
import type { Release } from '../../services/release/release.ts';
import { acceptWildcard } from '../checks.ts';
import { createAggregator, createRefiner } from '../constructs/feedback-jobs.ts';
import type { Foundation } from '../constructs/foundation.ts';
import { Guardrail } from '../constructs/guardrail.ts';
import { Handler } from '../constructs/handler.ts';
import { HttpApi } from '../constructs/http-api.ts';
import { Indexing } from '../constructs/indexing.ts';
import { InvocationLogging } from '../constructs/invocation-logging.ts';
import { Lanes } from '../constructs/lanes.ts';
import { allowChatModels, allowEmbedding } from '../constructs/model-access.ts';
import { ModelEndpoint } from '../constructs/model-endpoint.ts';
import { createPrecomputing } from '../constructs/precomputing.ts';
import { Reasoning } from '../constructs/reasoning.ts';
import { ReleaseConfig } from '../constructs/release-config.ts';
import { SearchAccess } from '../constructs/search-access.ts';
import { SocketApi } from '../constructs/socket-api.ts';
import { allowTracing } from '../constructs/trace-access.ts';
import type { OutputsOf } from '../names.ts';
import { EnvironmentStack } from './environment-stack.ts';

/** All that runs. It holds no shopper's data, and can be destroyed and deployed again. */
export class ServiceStack extends EnvironmentStack {
  readonly socket: SocketApi;
  readonly http: HttpApi;
  readonly lanes: Lanes;
  readonly releases: ReleaseConfig;

  constructor(scope: Construct, foundation: Foundation, release: Release) {
    super(scope, 'Service', foundation.settings);
    const { settings, data } = foundation;
    this.socket = new SocketApi(this, 'Socket', foundation);
    this.http = new HttpApi(this, 'Http', foundation);
    const searchAccess = new SearchAccess(this, 'SearchAccess', data.search);
    const indexing = new Indexing(this, 'Indexing', { foundation, searchAccess, version: release.searchIndex });
    const releases = (this.releases = new ReleaseConfig(this, 'Release', settings));
    const guardrail = new Guardrail(this, 'Guardrail', settings);

    const sources = {
      CHATS_TABLE: data.chats.tableName,
      PRODUCTS_TABLE: data.products.tableName,
      FAQS_TABLE: data.faqs.tableName,
      ORDERS_TABLE: data.orders.tableName,
      CONTROL_TABLE: data.control.tableName,
      STORE_EVENTS_URL: data.storeEvents.queueUrl,
      SEARCH_URL: data.search.url,
    };
    const reasoning = new Reasoning(this, 'Reasoning', { foundation, searchAccess, sources });
    const lanes = (this.lanes = new Lanes(this, 'Lanes', {
      foundation,
      releases,
      release,
      variables: {
        ...releases.variables,
        ...guardrail.variables,
        ...reasoning.variables,
        ...sources,
        ...data.feedbackVariables,
        EVENTS_STREAM: data.events.streamName,
        TRACE_SHARE: String(settings.monitoring.traceShare),
        SAMPLE_EVERY_MS: String(settings.monitoring.sampleEveryMs),
        TRANSCRIPTS_BUCKET: data.transcripts?.bucketName ?? NO_BUCKET,
        SHADOW_QUEUE_URL: data.shadowTurns.queueUrl,
        CHORES_QUEUE_URL: data.chores.queueUrl,
        DEAD_TURNS_URL: data.deadTurns.queueUrl,
        DAILY_USD_CEILING: String(settings.dailyUsdCeiling),
        CONNECTIONS_URL: this.socket.connectionsUrl,
        CACHE_URL: data.cache.url,
        CACHE_SECRET: data.cache.password.secretArn,
      },
    }));
    lanes.access
      .table(data.chats, 'GetItem', 'BatchGetItem', 'PutItem', 'UpdateItem', 'Query')
      .index(data.chats, CHATS_IN_ORDER.indexName)
      .table(data.products, 'BatchGetItem')
      .table(data.faqs, 'BatchGetItem')
      .table(data.orders, 'Query')
      .table(data.control, 'GetItem', 'UpdateItem')
      .table(data.feedback, 'Query')
      .table(data.curation, 'GetItem', 'Query')
      .stream(data.events, 'PutRecords')
      .queue(data.deadTurns, 'SendMessage')
      .queue(data.storeEvents, 'SendMessage')
      .secret(data.cache.password);
    this.socket.allowPosting(lanes);
    releases.allowReading(lanes.access);
    searchAccess.allow(lanes, 'ReadDocument');
    guardrail.allowApplying(lanes.access);
    reasoning.allowStarting(lanes.access);
    allowTracing(lanes);
    if (data.transcripts) {
      // By its output, since cdk-nag cannot match a wildcard that follows a reference between stacks.
      const objects = `arn:${this.partition}:s3:::${Fn.getStackOutput(data.stackName, 'TranscriptsBucket')}/*`;
      lanes.access.allow(['s3:PutObject'], [objects]).useKeyThrough('s3', true);
      acceptWildcard(lanes.role, objects, 'Each turn is an object of its own.');
    }
    allowEmbedding(lanes);
    allowChatModels(lanes, settings);
    const { sageMaker } = settings.modelHosts;
    if (sageMaker) new ModelEndpoint(this, 'ModelEndpoint', settings.name, sageMaker).allowInvoking(lanes.access);
    for (const service of lanes.services) service.node.addDependency(indexing);

    createAggregator(this, foundation);
    if (data.invocationLogs) new InvocationLogging(this, 'InvocationLogging', foundation, data.invocationLogs);
    if (settings.sampleStore) this.loadSample(foundation, indexing);
    this.publish({
      SocketUrl: this.socket.url,
      TokenUrl: this.http.tokenUrl,
      IngressLogs: this.socket.ingressLogs.logGroupName,
      OrchestratorLogs: lanes.logs.logGroupName,
      IndexerLogs: indexing.indexerLogs,
      PrecomputeFunction: createPrecomputing(this, foundation),
      RefineFunction: createRefiner(this, foundation, releases),
      LookUpFunction: reasoning.lookUpFunction,
      ReindexFunction: indexing.reindexFunction,
      ReleaseApplication: releases.variables.RELEASE_APPLICATION,
      ReleaseEnvironments: releases.environmentsJson,
      ReleaseStrategy: releases.strategy,
      BuiltImage: lanes.builtImage,
      RolloutController: lanes.controller.function.functionName,
      ReleaseProfile: releases.variables.RELEASE_PROFILE,
    } satisfies OutputsOf<'Service'>);
  }

  private loadSample(foundation: Foundation, indexing: Indexing): void {
    const { products, faqs, orders } = foundation.data;
    const variables = {
      PRODUCTS_TABLE: products.tableName,
      FAQS_TABLE: faqs.tableName,
      ORDERS_TABLE: orders.tableName,
    };
    const loader = new Handler(this, 'load-sample', { foundation, variables, seconds: 120 });
    for (const table of [products, faqs, orders]) loader.access.table(table, 'Scan', 'BatchWriteItem');
    loader.asDeployStep('SampleStore').node.addDependency(indexing);
  }
}
