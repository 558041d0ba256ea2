import { connectDatabase } from '../services/aws-clients/dynamodb.ts';
import { connectSources } from '../services/orchestrator/connect-parts.ts';
import { lookUpForOperator } from '../services/orchestrator/public-look-up.ts';
import type { ToolResult } from '../services/assistant/tools/call-tool.ts';
import { readSettings } from '../services/settings/settings.ts';
import { Telemetry } from '../services/telemetry/telemetry.ts';

const settings = readSettings('look-up');
const telemetry = new Telemetry('look-up', settings.ENVIRONMENT);
const sources = { ...connectSources(settings, connectDatabase(), telemetry), telemetry };

export function handler(event: unknown): Promise<ToolResult> {
  return lookUpForOperator(event, sources);
}
