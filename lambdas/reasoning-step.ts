import { connectDatabase } from '../services/aws-clients/dynamodb.ts';
import { Hosts } from '../services/hosts/hosts.ts';
import { ChatModels } from '../services/models/chat-models.ts';
import { connectBudgets, connectSources } from '../services/orchestrator/connect-parts.ts';
import { takeWorkflowStep } from '../services/orchestrator/workflow-step.ts';
import { RunStore } from '../services/assistant/tool-loop/run-store.ts';
import { workflowStateSchema, type WorkflowState } from '../services/assistant/tool-loop/workflow-state.ts';
import { readSettings } from '../services/settings/settings.ts';
import { Telemetry } from '../services/telemetry/telemetry.ts';

const settings = readSettings('reasoning-step');
const telemetry = new Telemetry('reasoning-step', settings.ENVIRONMENT);
const database = connectDatabase();
const deps = {
  ...connectSources(settings, database, telemetry),
  telemetry,
  runs: new RunStore(database, settings.CHATS_TABLE),
  models: new ChatModels(),
  hosts: new Hosts(telemetry),
  budgets: connectBudgets(settings, database, telemetry),
};

export function handler(event: unknown): Promise<WorkflowState> {
  return takeWorkflowStep(workflowStateSchema.parse(event), deps);
}
