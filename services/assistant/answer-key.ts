// An answer is kept under all that it was made from. So a change of price, stock, policy or release is another key,
// and nothing is ever stale.
import { createHash } from 'node:crypto';
import { MASKS } from '../guardrails/personal-data.ts';
import { questionKey, unpunctuated } from '../language/question-key.ts';
import type { Release } from '../release/release.ts';
import type { Facts } from './gather/facts.ts';
import type { Message } from './read-message.ts';

const digests = new WeakMap<Release, string>();
const hashOf = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('base64url');

export function answerKey(release: Release, facts: Facts, { text, plainRequest }: Message): string {
  const digest = digests.get(release) ?? hashOf(release);
  digests.set(release, digest);
  const asked = facts.intent === 'faq' ? questionKey(text) : (plainRequest ?? unpunctuated(text));
  // How a title was typed is in `asked`, and the order of the pages depends on words that the key leaves out.
  const series = facts.series.map((one) => ({ ...one, mention: undefined }));
  const policies = facts.policies.toSorted((a, b) => a.id.localeCompare(b.id));
  return hashOf([digest, { ...facts, series, policies }, asked]);
}

/** Such an answer is not stored, since `forget` could not reach it. */
export function isPersonal({ text }: Message, { orders, cart }: Facts): boolean {
  return (
    (orders ?? cart) !== undefined || /[a-z]-?\d{3}|\d{6}/i.test(text.normalize('NFKC')) || text.search(MASKS) >= 0
  );
}
