import { own, percent } from '../series.ts';
import { blocked, escalations, intentDrift, searchMisses, wrongLanguage } from '../signals.ts';
import type { Site } from '../site.ts';
import { ENOUGH, when, type Alarm } from './alarm.ts';
import { GO_BACK, setNow, UNDO } from './steps.ts';

export function qualityAlarms(site: Site): Alarm[] {
  const alarms: Omit<Alarm, 'severity'>[] = [
    {
      name: 'guardrail-blocks',
      title: 'Guardrails block many turns',
      conditions: when(percent(blocked(site), ENOUGH), 10, 5, [3, 3]),
      runbook: {
        sees: "Refusals, or the store's plain answer in place of a model's.",
        look: '`mangaassist trace --find blocked` names the rule, and whether the question or the answer broke it. The quality dashboard shows blocks by rule.',
        mend: [
          '`injection`: somebody is probing, and is being refused. If the saved query `guardrail-blocks-by-intent` shows few shoppers, nothing is needed.',
          `\`bedrock\`, if it blocks honest questions: ${setNow('guardrails.bedrock=false')}.`,
          `Any other rule: the model is writing what it should not. ${GO_BACK}`,
        ],
        confirm: 'Blocks on the quality dashboard are under their line.',
      },
    },
    {
      name: 'unknown-product-ids',
      title: 'A model is inventing product ids',
      conditions: when(own(site, 'guardrail', 'GuardrailBlocks', 'Sum', { Rule: 'product_id' }), 4, 15),
      runbook: {
        sees: "The store's plain answer. The invented ids are stopped.",
        look: '`mangaassist trace --find blocked` names the model and the release.',
        mend: [GO_BACK, 'Otherwise look for ids in the synopses of the products that the trace lists.'],
        confirm: 'No `product_id` blocks on the quality dashboard.',
      },
    },
    {
      name: 'escalations',
      title: 'Many shoppers ask for a person',
      conditions: when(percent(escalations(site), ENOUGH), 15, 15),
      runbook: {
        sees: 'A handoff, and then a wait for the support team.',
        look: 'The summaries of the latest `HandoffRequested` events say what they had asked.',
        mend: ['Tell the support team.', 'If they ask the same thing, add a FAQ for it with `mangaassist import faq`.'],
        confirm: 'Escalations on the quality dashboard are under their line.',
      },
    },
    {
      name: 'intent-drift',
      title: 'The mix of intents is far from the usual one',
      conditions: when(intentDrift(site, 100), 35, 15),
      runbook: {
        sees: 'Perhaps nothing. If the classifier is at fault, answers to another question than theirs.',
        look: 'The intent mix on the quality dashboard: which intent grew, and whether it began with a rollout.',
        mend: [
          `With a rollout: check \`mangaassist eval intents\`, and undo it with ${UNDO}.`,
          'If shoppers have really changed, set `monitoring.intentMix` to the new shares. The default is a guess.',
        ],
        confirm: 'Drift on the quality dashboard is under its line.',
      },
    },
    {
      name: 'japanese-search-misses',
      title: 'Japanese searches often find nothing',
      conditions: when(percent(searchMisses(site, 'ja'), ENOUGH), 5, 15),
      runbook: {
        sees: '「見つかりませんでした」 for things that the store may have.',
        look: '`mangaassist trace --find missed` gives the intent of the latest miss, and what came nearest. The quality dashboard shows whether English misses too.',
        mend: [
          'Both languages miss, or nothing was retrieved: `mangaassist reindex`.',
          'Japanese product searches miss: give the catalog its `titleJa` and `aliases`, and `mangaassist import catalog`.',
          'FAQs miss, or the names are there: shoppers are asking for something that the store lacks. Logs hold no text, so only transcripts say what.',
        ],
        confirm: '`mangaassist chat` finds a title by its Japanese name.',
      },
    },
    {
      name: 'wrong-language',
      title: "Answers are not in the shopper's language",
      conditions: when(percent(wrongLanguage(site), ENOUGH), 2, 15),
      runbook: {
        sees: 'English answers to Japanese questions, or the reverse.',
        look: '`mangaassist trace --find wrong-language` shows whether a model wrote it, or a FAQ was quoted.',
        mend: [
          `A model: see whether \`prompts.assistant\` has lost the rule on language. ${GO_BACK}`,
          'A FAQ: it exists in one language only. Add the other with `mangaassist import faq`.',
        ],
        confirm: 'The wrong-language graph on the quality dashboard is under its line.',
      },
    },
  ];
  return alarms.map((alarm) => ({ ...alarm, severity: 'ticket' }));
}
