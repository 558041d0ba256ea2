import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { within } from '../../services/deadline/within.ts';
import type { ShopSettings } from '../../services/protocol/showcase.ts';
import { REGION } from '../../services/settings/region.ts';
import { InputError, messageOf } from '../../services/validation/input-error.ts';
import { OPERATOR_CREDENTIALS } from '../aws/callers.ts';
import type { Model } from './converse-reply.ts';
import { ollamaModel, ollamaUrl } from './ollama.ts';
import { simulatedModel, type Pace } from './simulated-model.ts';
import type { Tape } from './tape.ts';
import { Upstream } from './upstream.ts';

export interface ModelOptions {
  modelEndpoint?: string;
  bedrock?: boolean;
  ollama?: string;
  /** Of the simulated model. */
  pace?: Pace;
  /** In place of the simulated model. */
  model?: Model;
  /** Whether the guardrail stand-in blocks a text. */
  guardrail?: (text: string) => boolean;
  tape?: Tape;
}

/** What answers behind the Bedrock stand-in. */
export interface ModelSource extends Pick<ModelOptions, 'guardrail' | 'tape'> {
  kind: ShopSettings['model'];
  /** For the banner and for reports. */
  description: string;
  chat: Model | Upstream;
  /** Absent where embeddings are simulated. */
  embeddings?: Upstream;
}

const CREDENTIALS_WITHIN_MS = 15_000;

export async function chooseModel(options: ModelOptions): Promise<ModelSource> {
  const { guardrail, tape } = options;
  const source = await sourceOf(options);
  return {
    ...source,
    guardrail,
    tape,
    description: tape?.isPlaying ? `a recording of ${tape.model}` : source.description,
  };
}

async function sourceOf({ modelEndpoint, bedrock, ollama, pace, model }: ModelOptions): Promise<ModelSource> {
  if ([modelEndpoint, bedrock, ollama].filter((option) => option !== undefined && option !== false).length > 1) {
    throw new InputError('Use only one of --model-endpoint, --bedrock and --ollama.');
  }
  if (bedrock) return realBedrock();
  if (modelEndpoint !== undefined) {
    if (!URL.canParse(modelEndpoint) || !/^https?:\/\//.test(modelEndpoint))
      throw new InputError(`--model-endpoint must be an http URL, not "${modelEndpoint}".`);
    const chat = new Upstream(new URL(modelEndpoint), () => Promise.resolve(OPERATOR_CREDENTIALS));
    return { kind: 'endpoint', chat, description: `the endpoint at ${modelEndpoint}; embeddings are simulated` };
  }
  if (ollama !== undefined) {
    const url = ollamaUrl(process.env.OLLAMA_HOST);
    return {
      kind: 'ollama',
      chat: ollamaModel(url, ollama),
      description: `${ollama} on Ollama at ${url}; embeddings are simulated`,
    };
  }
  return {
    kind: 'simulated',
    chat: model ?? simulatedModel(pace),
    description: 'simulated: it follows a few fixed rules, and is not a language model',
  };
}

async function realBedrock(): Promise<ModelSource> {
  const credentials = defaultProvider();
  await within(CREDENTIALS_WITHIN_MS, () => credentials()).catch((error: unknown) => {
    throw new InputError(`--bedrock needs AWS credentials: ${messageOf(error).split('\n')[0]}`);
  });
  const url = process.env.AWS_ENDPOINT_URL_BEDROCK_RUNTIME ?? `https://bedrock-runtime.${REGION}.amazonaws.com`;
  const upstream = new Upstream(new URL(url), credentials);
  return {
    kind: 'bedrock',
    chat: upstream,
    embeddings: upstream,
    description: `Amazon Bedrock in ${REGION}, billed to your account`,
  };
}
