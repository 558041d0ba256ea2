import { withCartChange } from '../chats/notes.ts';
import { triesToOverride } from '../guardrails/injection.ts';
import { isPleasantry } from '../intent/rules.ts';
import type { Intent } from '../protocol/server-frames.ts';
import { completeAnswer, type Answer } from './complete-answer.ts';
import { gather } from './gather/gather.ts';
import { plainlyWantsPerson } from './hand-off.ts';
import { settleOffer, type Settlement } from './offers/settle-offer.ts';
import { Overrides } from './overrides.ts';
import { greeting, plainAnswer } from './plain/plain-answer.ts';
import { readMessage, type Message } from './read-message.ts';
import type { Answering, RunningTurn, Written } from './running-turn.ts';
import { writeAnswer } from './write-answer.ts';

/** One turn, from the shopper's message to its whole text and cards. The caller stores and sends the result. */
export async function answerTurn(turn: RunningTurn, deps: Answering): Promise<Answer> {
  const { record, release, stream } = turn;
  let message = await readMessage(turn, deps);
  const overrides = await Overrides.of(turn, message, deps);
  let settled: Settlement | undefined = undefined;
  const finish = (written: Written): Promise<Answer> =>
    completeAnswer(turn, { message, written, settled, overrides }, deps);

  // A turn that is cancelled, refused or blocked reaches no model and has no effect.
  if (record.cancelRequested) return finish({ route: 'template', cancelled: true });
  if (triesToOverride(record.text)) return finish({ route: 'blocked', guardrail: 'injection', intent: 'out_of_scope' });
  const blocked = overrides.blockOfMessage();
  if (blocked) return finish(blocked);

  // An offer is answered before the store's text is read, and before this turn can make another.
  settled = await settleOffer(turn, message, deps);
  if (settled) {
    turn.lead = settled.wording[message.language];
    stream.write(turn.lead);
    message = afterSettlement(message, settled);
    if (!settled.saysMore) return finish(certain('', settled.intent));
  }

  // A greeting needs nothing gathered, unless a curator or the release has other plans for it.
  if (isPleasantry(record.text) && release.routing.greeting === 'template' && !overrides.mayAnswer)
    return finish(certain(greeting(record.text)[message.language]));

  let gathered = await gather(turn, message);
  let plain = plainAnswer(gathered, message);
  const blockedSubject = overrides.blockOfSubject(plain);
  if (blockedSubject) return finish(blockedSubject);
  if (overrides.withholdBlocked()) {
    gathered = await gather(turn, message);
    plain = plainAnswer(gathered, message);
  }
  if (!plain.isCertain && plainlyWantsPerson(message)) return finish({ ...certain(''), handoff: true });

  const curated = await overrides.answer(plain);
  const { facts } = gathered;
  const advised = curated ? facts : await overrides.withAdvice(facts, plain);
  return finish({
    ...(curated ?? (await writeAnswer(turn, message, { ...gathered, facts: advised }, plain, deps))),
    plain,
    facts: advised,
  });
}

function certain(text: string, intent?: Intent): Written {
  return { route: 'template', isCertain: true, intent, draft: { text, productIds: [], sourceIds: [] } };
}

function afterSettlement(message: Message, { cart = [], staysOpen }: Settlement): Message {
  const { notes } = message.memory;
  const changed = { cart: cart.reduce(withCartChange, notes.cart), openOffer: staysOpen ? notes.openOffer : undefined };
  return { ...message, memory: { ...message.memory, notes: { ...notes, ...changed } } };
}
