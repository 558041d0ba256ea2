const LONGEST_SUMMARY = 400;
const ROTE_RULE = 'Answer the question in the first sentence. (The simulated model always proposes this.)';
const AGREES = /\b(?:yes|yeah|yep|sure|go ahead|go for it|do it|sounds good|confirm)\b|^はい|^おけ|お願い|それで/i;
const OBJECTS = /\b(?:but|instead|if|not)\b|n['’]t\b|でも|けど|ではなく|じゃなく/i;
const DECLINES = /(?:^|actually )(?:no|nah)\b|never ?mind|^いや|いいえ|やめ/i;

/** Does an internal task by rote. Undefined for a task that it does not know. */
export function simulatedTask(task: unknown, message: string): string | undefined {
  if (task === 'refine') return `<rule>${ROTE_RULE}</rule>`;
  if (task === 'summarize') {
    const said = message.match(/(?<=^(?:Notes|Shopper): ).*/gm) ?? [];
    return said.join(' / ').slice(-LONGEST_SUMMARY).toWellFormed();
  }
  if (task !== 'consent') return undefined;
  const yes = OBJECTS.test(message) ? undefined : AGREES.exec(message)?.[0];
  const no = DECLINES.exec(message)?.[0];
  return JSON.stringify({
    verdict: yes ? 'accepts' : no ? 'declines' : 'neither',
    quote: yes ?? no ?? '',
    more: /[?？]|[.。!].{12}/.test(message),
  });
}
