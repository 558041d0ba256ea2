import { own, percent } from '../series.ts';
import { contradictions, ofRuns } from '../signals.ts';
import type { Site } from '../site.ts';
import { ENOUGH, when, whenSlow, type Alarm } from './alarm.ts';
import { GO_BACK, setNow } from './steps.ts';

const LOOK = '`mangaassist trace --find reasoning` shows the latest run';
const TURN_OFF = 'To stop an intent from reasoning, set it to `off` in `reasoning.strategies`.';
const PLAIN = "The catalog's own facts about the titles, in place of a model's comparison.";
const confirm = (graph: string): string => `"${graph}" on the reasoning dashboard is under its line.`;

export function reasoningAlarms(site: Site): Alarm[] {
  const alarms: Omit<Alarm, 'severity'>[] = [
    {
      name: 'reasoning-timeouts',
      title: 'Reasoning often runs out of time',
      conditions: when(percent(ofRuns(site, 'ReasoningTimeouts'), ENOUGH), 5, 15),
      runbook: {
        sees: "After a wait, the catalog's own facts about the titles.",
        look: `${LOOK}. Its rounds name the tier that was cut off, and its bars show whether a look-up took the time.`,
        mend: [
          `Sonnet is slow: ${setNow('routing.INTENT=haiku')}.`,
          'Search is slow: go to [search-slow](#search-slow).',
          'No round began: the workflow is slow to start. Set `reasoningRunner` to `orchestrator`, and deploy.',
          TURN_OFF,
        ],
        confirm: confirm('Out of time'),
      },
    },
    {
      name: 'reasoning-answers-slow',
      title: 'Whole answers by the reasoning route are slow',
      conditions: whenSlow(
        own(site, 'turn', 'AnswerLatency', 'p99', { Route: 'reasoning' }),
        site.monitoring.objectivesMs.sonnetAnswer,
      ),
      runbook: {
        sees: 'A long wait on questions that name three or more series.',
        look: `${LOOK}. A run cannot pass \`reasoning.deadlineMs\`, so look at the queue and the save too.`,
        mend: [
          `Sonnet is slow: ${setNow('routing.INTENT=haiku')}.`,
          'Many rounds: lower `reasoning.rounds`, or set `reasoning.deadlineMs` under the objective. A run that meets either gives a plain answer.',
          'The queue: go to [queue-age](#queue-age).',
        ],
        confirm: confirm('Whole answer, p99'),
      },
    },
    {
      name: 'reasoning-contradictions',
      title: "The model often suggests books above a young reader's age",
      conditions: when(percent(contradictions(site), ENOUGH), 5, 15),
      runbook: {
        sees: "A title in the text that is rated above the reader's age. It gets no card.",
        look: '`mangaassist trace --find contradicted` names the release, and what search had found.',
        mend: [
          'Always the same product: its `ageRating` or genres may be wrong. Mend them with `mangaassist import catalog`.',
          GO_BACK,
          'Otherwise route `recommendation` to `sonnet`.',
        ],
        confirm: confirm('Contradictions'),
      },
    },
    {
      name: 'reasoning-retry-storm',
      title: 'Reasoning retries many of its steps',
      conditions: when(percent(ofRuns(site, 'ReasoningRetries'), ENOUGH), 25, 5),
      runbook: {
        sees: 'Slower answers. A run retries twice at most, and then answers from what it has.',
        look: `${LOOK}, and the model call that failed, if one did.`,
        mend: [
          'A model is throttled: go to [model-throttled](#model-throttled).',
          "No model failed: the workflow's function is failing. Read its log, or set `reasoningRunner` to `orchestrator` and deploy.",
          TURN_OFF,
        ],
        confirm: confirm('Retries'),
      },
    },
    {
      name: 'reasoning-runaway',
      title: 'Reasoning often meets its limits on calls, rounds or cost',
      conditions: when(percent(ofRuns(site, 'ReasoningRunaways'), ENOUGH), 5, 15),
      runbook: {
        sees: `${PLAIN} The limits hold, and each such turn costs all that it may.`,
        look: `${LOOK}: the limit that ended it, and how many calls were dropped.`,
        mend: [
          GO_BACK,
          'Ended by `budget` after few rounds: the prompt has outgrown `reasoning.tokens` or `reasoning.usd`.',
          TURN_OFF,
        ],
        confirm: confirm('At a limit'),
      },
    },
    {
      name: 'reasoning-oversized',
      title: 'Tool results are far larger than a model is shown',
      conditions: when(percent(ofRuns(site, 'ReasoningOversized'), ENOUGH), 5, 15),
      runbook: {
        sees: 'Thinner answers: each result is shortened before the model or the workflow gets it.',
        look: `${LOOK}, its largest result, and the products that it was about.`,
        mend: ['Shorten the synopses of those products, and `mangaassist import catalog`.'],
        confirm: confirm('Oversized results'),
      },
    },
  ];
  return alarms.map((alarm) => ({ ...alarm, severity: 'ticket' }));
}
