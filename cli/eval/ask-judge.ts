import { OPERATOR_CREDENTIALS } from '../../local/aws/callers.ts';
import type { LocalStack } from '../../local/start-stack.ts';
import { connectBedrock } from '../../services/models/bedrock-client.ts';
import { ChatModels } from '../../services/models/chat-models.ts';
import { REGION } from '../../services/settings/region.ts';

/** No shopper waits for a grade, so the release's deadlines do not apply. */
const DEADLINE_MS = 60_000;

/** The reply of the release's judge tier. It goes through the stack's stand-in, so a tape has it too. */
export async function askJudge(
  { release, endpoints }: LocalStack,
  { instructions, subject, maxTokens }: { instructions: string; subject: object; maxTokens: number },
): Promise<string> {
  const client = connectBedrock(3, { endpoint: endpoints.bedrock, region: REGION, credentials: OPERATOR_CREDENTIALS });
  const reply = await new ChatModels(client)
    .call({
      model: { id: release.models[release.tasks.judge].id, maxTokens },
      prompt: { system: [instructions], messages: [{ role: 'user', text: JSON.stringify(subject) }] },
      deadlines: { ...release.deadlines, wholeMs: DEADLINE_MS },
    })
    .finally(() => client.destroy());
  return reply.text;
}
