import { connectDatabase } from '../services/aws-clients/dynamodb.ts';
import { secretReader } from '../services/aws-clients/secrets.ts';
import { Breakers } from '../services/breakers/breakers.ts';
import { Budgets, NO_COUNTERS } from '../services/budgets/budgets.ts';
import { Ledger } from '../services/budgets/ledger.ts';
import { StoreBudget } from '../services/budgets/store-budget.ts';
import { TurnStore } from '../services/chats/turn-store.ts';
import { refine, type Refinement } from '../services/curation/refine.ts';
import { Scores } from '../services/feedback/scores.ts';
import { Hosts } from '../services/hosts/hosts.ts';
import { guestSubject } from '../services/identity/subject.ts';
import { ChatModels } from '../services/models/chat-models.ts';
import { TurnReferences } from '../services/privacy/turn-reference.ts';
import { servedRelease } from '../services/rollout/served-release.ts';
import { TurnModels } from '../services/models/turn-models.ts';
import { readSettings } from '../services/settings/settings.ts';
import { Stages } from '../services/telemetry/stages.ts';
import { Telemetry } from '../services/telemetry/telemetry.ts';

const settings = readSettings('refine');
const telemetry = new Telemetry('refine', settings.ENVIRONMENT);
const database = connectDatabase();
const store = new StoreBudget(new Ledger(database, settings.CONTROL_TABLE), settings.DAILY_USD_CEILING);
const services = {
  telemetry,
  models: new ChatModels(),
  hosts: new Hosts(telemetry),
  breakers: new Breakers(telemetry),
  budgets: new Budgets(store, NO_COUNTERS, () => undefined),
};
const sources = {
  curation: { database, TableName: settings.CURATION_TABLE },
  scores: new Scores({ database, TableName: settings.FEEDBACK_TABLE }),
  turns: new TurnStore(database, settings.CHATS_TABLE),
  references: new TurnReferences(secretReader(settings.LOG_KEY_SECRET)),
};

export async function handler(): Promise<Refinement> {
  const release = await servedRelease(settings, database, telemetry);
  // On demand: the other hosts are sized for shoppers.
  const onDemand = { ...release, models: { ...release.models, sonnet: { ...release.models.sonnet, hosts: [] } } };
  const record = { subject: guestSubject('refine'), sessionId: 'refine', text: '' };
  const models = (): TurnModels =>
    new TurnModels(services, { release: onDemand, record, ids: {}, stages: new Stages(Date.now()) });
  const refinement = await refine({ ...sources, release, models }).finally(() => store.giveBack());
  telemetry.log('refined', { release: release.name, proposal: refinement.proposal?.name });
  return refinement;
}
