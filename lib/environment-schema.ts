import * as z from 'zod';
import { monitoringSchema } from '../dashboards/site.ts';
import { provisionedArnSchema } from '../services/hosts/host.ts';
import { REASONING_RUNNERS } from '../services/release/reasoning-rules.ts';
import { customerIssuerSchema } from '../services/settings/settings.ts';

const count = z.int().min(1);
/** The steps that a collection group accepts. */
const ocu = z
  .int()
  .refine(
    (units) => [0, 2, 4, 8].includes(units) || (units > 0 && units % 16 === 0),
    'must be 0, 2, 4, 8 or a multiple of 16',
  );

/** With `mangaassist-` before it, a name fits OpenSearch's 32 characters uncut. */
export const environmentNameSchema = z
  .string()
  .regex(
    /^(?=.{1,20}$)[a-z](?:-?[a-z0-9])*$/,
    'must be 1 to 20 of a-z, 0-9 and single hyphens, and start with a letter',
  );

export const settingsSchema = z
  .strictObject({
    /** Pins the environment to one account. Without it, the credentials in use decide. */
    account: z
      .string()
      .regex(/^\d{12}$/, 'must be 12 digits')
      .optional(),
    network: z.strictObject({
      zones: z.int().min(1).max(3),
      natGateways: count,
      /** Reach SQS, Bedrock and the rest over PrivateLink, and not through the NAT gateways. */
      privateEndpoints: z.boolean(),
    }),
    /** Retained and deletion-protected data, with point-in-time recovery. Otherwise `cdk destroy` deletes it all. */
    keepData: z.boolean(),
    chatRetentionDays: count.max(3650),
    logRetentionDays: z.literal([7, 14, 30, 60, 90, 180, 365]),
    cache: z.strictObject({
      nodeType: z.string().regex(/^cache\.\w+\.\w+$/, 'must be such as cache.t4g.micro'),
      replicas: z.int().min(0).max(5),
    }),
    search: z.strictObject({ leastOcu: ocu, mostOcu: ocu }),
    /** With two, each lane's image is pinned, and a release or an image reaches shoppers only by a rollout. */
    lanes: z.literal([1, 2]),
    /** For each lane. */
    tasks: z.strictObject({
      vcpu: z.literal([0.25, 0.5, 1, 2]),
      least: count,
      /** From 19:00 to 23:00 JST. */
      leastInEvening: count,
      most: count,
      mostTurnsInFlight: count.max(1000),
    }),
    /** For models, in a day in Japan. A release may set less, and none can set more. */
    dailyUsdCeiling: z.int().min(0),
    /** What `mangaassist plan` sizes the environment for, and `doctor` checks the quotas against. */
    messagesPerDay: count,
    peakTurnsPerSecond: z.number().positive(),
    /** The store's OIDC issuer. With null, everyone is a guest. */
    customerIssuer: customerIssuerSchema.nullable(),
    tokenRequestsPerAddress: z.int().min(10).max(1_000_000),
    /** The release that a deploy puts in force, or with two lanes the first one. The path is relative to the package unless it is absolute. */
    releaseFile: z.string().min(1),
    /** What a release's `hosts` may name. */
    modelHosts: z.strictObject({
      provisioned: z.array(provisionedArnSchema),
      /** An endpoint named `mangaassist-NAME`. Its image must speak the chat completions API. */
      sageMaker: z
        .strictObject({
          image: z.string().regex(/^\d{12}\.dkr\.ecr\.[\w-]+\.amazonaws\.com\/\S+$/, 'must be an image in ECR'),
          weights: z.string().regex(/^s3:\/\/[\w.-]+\/(?:[^*]+\/)?$/, 'must be an S3 folder, ending in /'),
          variables: z.record(z.string(), z.string()),
          instanceType: z.string().regex(/^ml\.\w+\.\w+$/, 'must be such as ml.g5.2xlarge'),
          least: count,
          most: count,
          streamsPerInstance: count,
        })
        .refine(({ least, most }) => most >= least, 'most must not be less than least')
        .nullable(),
    }),
    /** Where a hard question's steps run. A workflow is a Step Functions Express state machine. */
    reasoningRunner: z.enum(REASONING_RUNNERS),
    /** Fills the cache on schedules. That keeps search from scaling to zero. */
    precomputes: z.boolean(),
    sampleStore: z.boolean(),
    demoShop: z.boolean(),
    /** Both let shoppers' text leave Japan. */
    outsideJapan: z.strictObject({ globalModels: z.boolean(), standardGuardrailTier: z.boolean() }),
    /** Logs every Bedrock call of the account in this region, not only ours. At most one environment may set it. */
    accountWideInvocationLogging: z.boolean(),
    monitoring: monitoringSchema,
    /** Keeps each turn's text and answer in an encrypted bucket for this many days. Null keeps none. */
    transcriptDays: count.max(3650).nullable(),
    /** Subscribed to the topics of the alarms that wake somebody, and of those that can wait. */
    alertEmails: z.strictObject({ page: z.array(z.email()), ticket: z.array(z.email()) }),
    tags: z.record(z.string().min(1).max(128), z.string().max(256)),
  })
  .superRefine(({ network, cache, search, tasks }, context) => {
    const demand = (holds: boolean, path: string, message: string): void => {
      if (!holds) context.addIssue({ code: 'custom', path: path.split('.'), message });
    };
    demand(network.natGateways <= network.zones, 'network.natGateways', 'must not be more than network.zones');
    demand(cache.replicas === 0 || network.zones > 1, 'cache.replicas', 'needs a second zone to fail over to');
    demand(
      search.mostOcu >= Math.max(2, search.leastOcu),
      'search.mostOcu',
      'must be at least 2, and at least search.leastOcu',
    );
    demand(tasks.leastInEvening >= tasks.least, 'tasks.leastInEvening', 'must not be less than tasks.least');
    demand(tasks.most >= tasks.leastInEvening, 'tasks.most', 'must not be less than tasks.leastInEvening');
  });

export type EnvironmentSettings = z.infer<typeof settingsSchema>;
export type Environment = EnvironmentSettings & { name: string };

/** Any of the settings. A group such as `tasks` needs only the fields that change. */
export type SettingsChanges = {
  [Key in keyof EnvironmentSettings]?: Key extends 'customerIssuer'
    ? EnvironmentSettings[Key]
    : Partial<EnvironmentSettings[Key]>;
};
