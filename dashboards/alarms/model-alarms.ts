import { own, percent } from '../series.ts';
import { ofModelCalls, tokenRatio } from '../signals.ts';
import type { Site } from '../site.ts';
import { ENOUGH, when, type Alarm } from './alarm.ts';
import { setNow } from './steps.ts';

const OUTPUT_OF_A_FEW_TURNS = 2500;
/** Three times the planner's usual turn. The instructions and the tools count in every call, cached or not. */
const MAX_TOKEN_RATIO = 100;
const REROUTE = setNow('routing.INTENT=TIER');
const RAISE_THE_CAP = `If the traffic is real, raise \`dailyUsdCeiling\` in \`lib/environments.ts\` and deploy, and then ${setNow('budgets.storeDailyUsd=DOLLARS')}.`;
const WHO_SPENDS =
  "`mangaassist status` shows the day's spend, and the guests' part. The cost dashboard shows when it rose, and on which tier.";

export function modelAlarms(site: Site): Alarm[] {
  return [
    {
      name: 'model-throttled',
      title: 'Bedrock is throttling model calls',
      severity: 'outage',
      conditions: when(percent(ofModelCalls(site, 'ModelThrottles'), ENOUGH), 5, 5),
      runbook: {
        sees: "Slower starts, and plain answers, or Haiku's in place of Sonnet's.",
        look: "`mangaassist status` lists each tier's calls, throttles and timeouts.",
        mend: [
          '`mangaassist doctor` compares the quotas with the peak, and prints the command that asks for more.',
          `Until then, route that tier's busiest intent to the other tier: ${REROUTE}. Or lower \`models.TIER.maxTokens\` likewise.`,
        ],
        confirm: 'Throttles on the models dashboard are under their line.',
      },
    },
    {
      name: 'model-timeouts',
      title: 'Model calls are timing out',
      severity: 'outage',
      conditions: when(percent(ofModelCalls(site, 'ModelTimeouts'), ENOUGH), 5, 5),
      runbook: {
        sees: 'A wait of seconds, and then an answer that starts again.',
        look: "`mangaassist status` lists each tier's calls, throttles and timeouts.",
        mend: [
          `One tier: route its intents to the other with ${REROUTE}.`,
          'Both: check AWS Health for Bedrock, and the NAT gateways or VPC endpoints. Routing the intents about books and policies to `template` spares most shoppers the wait.',
        ],
        confirm: 'Timeouts on the models dashboard are under their line.',
      },
    },
    {
      name: 'breaker-open',
      title: 'A circuit breaker stays open',
      severity: 'outage',
      conditions: when(own(site, 'breaker', 'BreakerOpen', 'Maximum'), 0, 1, [3, 3]),
      runbook: {
        sees: 'Degraded answers if it is a model, search or embeddings. Nothing if it is the cache or the guardrail.',
        look: '`mangaassist status` names the breaker, and prints the latest error behind it.',
        mend: [
          'A model that is denied or not found: `mangaassist models check`, and then `mangaassist doctor`.',
          `A model that is unavailable: check AWS Health for Bedrock. If only one tier is down, route its intents to the other with ${REROUTE}.`,
          'Throttles: go to [model-throttled](#model-throttled). Search or embeddings: go to [search-slow](#search-slow).',
          'Do not restart the tasks. A breaker closes by itself after two good calls.',
        ],
        confirm: '`mangaassist status` shows every breaker closed.',
      },
    },
    {
      name: 'token-ratio',
      title: `Prompts are over ${MAX_TOKEN_RATIO} times as long as their answers`,
      severity: 'ticket',
      conditions: when(tokenRatio(site, OUTPUT_OF_A_FEW_TURNS), MAX_TOKEN_RATIO, 15),
      runbook: {
        sees: 'Nothing, or answers that are too short. The store pays more for each.',
        look: 'The saved query `token-growth-by-intent`, and whether it began with a release.',
        mend: [
          'Input grew: shorten `prompts.assistant`, or lower `budgets.promptTokens`.',
          'Output shrank: `mangaassist eval golden --bedrock` shows what the answers have lost.',
        ],
        confirm: 'The ratio on the cost dashboard is under its line.',
      },
    },
    {
      name: 'budget-nearly-spent',
      title: "80% of the day's model budget is spent",
      severity: 'ticket',
      conditions: when(own(site, 'task', 'BudgetUsed', 'Maximum'), 80, 1),
      runbook: {
        sees: "Haiku's answers in place of Sonnet's.",
        look: WHO_SPENDS,
        mend: [RAISE_THE_CAP, 'If it is guests, lower `budgets.guestShare` or `tokenRequestsPerAddress`.'],
        confirm: '`mangaassist status` shows under 80%. The budget starts again at midnight in Japan.',
      },
    },
    {
      name: 'budget-spent',
      title: "The day's model budget is spent",
      severity: 'page',
      // The last few cents buy no call, so the gauge may never show a whole 100.
      conditions: when(
        {
          label: 'spent',
          inputs: {
            used: own(site, 'task', 'BudgetUsed', 'Maximum'),
            refused: own(site, 'refusal', 'BudgetRefusals', 'Sum', { Budget: 'store' }),
          },
          expression: 'IF(FILL(refused, 0) > 0, 100, FILL(used, 0))',
        },
        99,
        5,
      ),
      runbook: {
        sees: 'Cards, prices, orders and FAQs as usual, under plain texts, until midnight in Japan.',
        look: WHO_SPENDS,
        mend: [RAISE_THE_CAP, 'Otherwise leave it: the cap is doing its job.'],
        confirm: '`mangaassist smoke` passes.',
      },
    },
    {
      name: 'model-retiring',
      title: 'A model of the live release is legacy or has ended',
      severity: 'ticket',
      conditions: when(own(site, 'lifecycle', 'RetiringModels', 'Maximum'), 0, 1440),
      runbook: {
        sees: 'Nothing until its end of life, and then degraded answers.',
        look: '`mangaassist models check` gives the date.',
        mend: [
          '`mangaassist models check --fix`, deploy so that the tasks may call the new model, and then `mangaassist rollout start releases/default.json --bedrock`.',
        ],
        confirm: '`mangaassist models check` exits with 0. The alarm clears within two days.',
      },
    },
  ];
}
