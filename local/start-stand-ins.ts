import * as z from 'zod';
import type { Dictionary } from '../services/search/japanese-dictionary.ts';
import { AppConfig } from './aws/appconfig.ts';
import { Callers } from './aws/callers.ts';
import { startDynamoDb } from './aws/dynamodb.ts';
import { startFauxqs } from './aws/fauxqs.ts';
import { FrontDoor } from './aws/front-door.ts';
import { Kinesis } from './aws/kinesis.ts';
import { startRedisServer } from './aws/redis-server.ts';
import { startRedis } from './aws/redis.ts';
import { startS3 } from './aws/s3.ts';
import { sageMakerApi } from './aws/sagemaker.ts';
import { generateSecrets, resolveSecret, secretsManager } from './aws/secrets.ts';
import { startSqs } from './aws/sqs.ts';
import { TableStreams } from './aws/table-streams.ts';
import { XRay } from './aws/xray.ts';
import { bedrockControlPlane } from './bedrock/control-plane.ts';
import type { ModelSource } from './bedrock/model-source.ts';
import { startBedrock } from './bedrock/server.ts';
import { simulatedModel } from './bedrock/simulated-model.ts';
import { Upstream } from './bedrock/upstream.ts';
import type { Cleanup } from './cleanup.ts';
import type { DataFolder } from './data-folder.ts';
import { Faults } from './faults/faults.ts';
import { startRedisProxy } from './faults/redis-proxy.ts';
import { Cognito } from './gateway/cognito.ts';
import { Issuer } from './gateway/issuer.ts';
import { json } from './http.ts';
import { Collection } from './opensearch/collection.ts';
import type { Endpoints } from './runtime/host.ts';
import type { Deployment } from './templates/deployment.ts';
import { LOCAL_ISSUER } from './templates/synthesize.ts';

interface Ingredients {
  deployment: Deployment;
  folder: DataFolder;
  model: ModelSource;
  dictionary: Dictionary;
  redisServer?: boolean;
  stopping: AbortSignal;
  cleanup: Cleanup;
}

export interface StandIns {
  door: FrontDoor;
  callers: Callers;
  faults: Faults;
  endpoints: Endpoints;
  streams: TableStreams;
  appConfig: AppConfig;
  issuer: Issuer;
  xray: XRay;
  kinesis: Kinesis;
  cognito: Cognito;
  /** The index was erased, and must be filled from the tables. */
  needsReindex: boolean;
}

/** Raise it when the indexer would write other documents, or another mapping, for the same rows. */
const INDEX_FORMAT = 3;

/** Each managed service in the templates, on a free port of this machine. */
export async function startStandIns({
  deployment,
  folder,
  model,
  dictionary,
  redisServer,
  stopping,
  cleanup,
}: Ingredients): Promise<StandIns> {
  const callers = new Callers(folder.openLog('aws-calls.jsonl'));
  const faults = new Faults();
  const streams = new TableStreams(deployment, folder);
  const secrets = await generateSecrets(deployment, folder);
  const appConfig = new AppConfig(deployment);
  const issuer = await Issuer.open(folder);

  // The index is derived from the tables. One that missed changes, or holds another model's vectors, is made anew.
  const madeBy = `${INDEX_FORMAT} ${model.embeddings ? 'titan' : 'simulated'}`;
  const needsReindex = (await streams.wereLeftBehind()) || (await folder.state.get('index-made-by')) !== madeBy;
  if (needsReindex) {
    await streams.markBehind();
    await Collection.erase(folder.state);
    await folder.state.put('index-made-by', madeBy);
  }
  const search = deployment.one('AWS::OpenSearchServerless::Collection', { Name: z.string() });
  const collection = await new Collection(
    { name: search.properties.Name, arn: search.get('Arn') },
    folder.state,
    dictionary,
  ).load();

  const dynamoDb = await startDynamoDb(
    deployment,
    folder.path,
    (table, items) => streams.record(table, items),
    cleanup,
  );
  const fauxqs = await startFauxqs(cleanup);
  const xray = new XRay();
  const kinesis = await Kinesis.start(deployment, cleanup);
  const door = await new FrontDoor(callers, faults).open(cleanup);
  door.services
    .set('dynamodb', dynamoDb)
    .set('sqs', await startSqs(deployment, fauxqs, stopping))
    .set('s3', await startS3(deployment, fauxqs))
    .set('sagemaker', sageMakerApi(model.chat instanceof Upstream ? simulatedModel() : model.chat))
    .set('kinesis', kinesis.serve)
    .set('xray', xray.serve)
    .set('bedrock', bedrockControlPlane)
    .set('aoss', collection.serve)
    .set('appconfig', appConfig.serve)
    .set('secretsmanager', secretsManager(secrets));
  door.unsigned.set(new URL(LOCAL_ISSUER.jwksUri).pathname, () => json(200, issuer.publicKeys));

  const { AuthToken } = deployment.one('AWS::ElastiCache::ReplicationGroup', { AuthToken: z.string() }).properties;
  const redisPort = await (redisServer ? startRedisServer : startRedis)(resolveSecret(AuthToken, secrets), cleanup);
  const endpoints = {
    aws: door.url,
    bedrock: await startBedrock(model, callers, faults, cleanup),
    redisPort: await startRedisProxy(redisPort, faults, cleanup),
  };
  const cognito = new Cognito(deployment, issuer, door);
  return { kinesis, cognito, door, callers, faults, endpoints, streams, appConfig, issuer, xray, needsReindex };
}
