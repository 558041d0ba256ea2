import { randomUUID } from 'node:crypto';
import type { Notes, Offer } from '../chats/notes.ts';
import type { TurnRecord } from '../chats/turn-record.ts';
import type { Verdict } from '../intent/classify.ts';
import type { DoneFrame, Source } from '../protocol/server-frames.ts';
import { suits } from '../store/age-rating.ts';
import { cardOf, sourceOf, type Product } from '../store/records.ts';
import { distinctSeries } from './gather/suggest.ts';
import { handOff } from './hand-off.ts';
import { isPlainYes } from './offers/consent.ts';
import { INTENT_OF, type Settlement } from './offers/settle-offer.ts';
import type { Overrides } from './overrides.ts';
import type { Message } from './read-message.ts';
import { showText, type Answering, type RunningTurn, type Written } from './running-turn.ts';
import { paragraphs, REFUSAL, titleIn, type Wording } from './wording.ts';

export interface Answer extends Pick<TurnRecord, 'scope' | 'restriction'> {
  message: Message;
  verdict: Verdict;
  written: Written;
  done: DoneFrame;
  /** The text without a promotion. */
  ownText: string;
  /** Absent if the memory could not be loaded: notes built on nothing would erase the real ones. */
  notes?: Notes;
}

interface Parts {
  message: Message;
  written: Written;
  settled?: Settlement;
  overrides: Overrides;
}

const MAX = { cards: 5, markedIds: 20, sources: 3, focus: 5, lists: 6, title: 60 };
const ADULT = 18;
const STILL_OPEN: Wording = { en: 'My earlier offer is still open.', ja: '先ほどのご提案は、まだ有効です。' };

/** Carries out what the answer asked for, adds the code's own words, and fills the cards and the notes. */
export async function completeAnswer(turn: RunningTurn, parts: Parts, deps: Answering): Promise<Answer> {
  const { record, release, store, stream } = turn;
  const { written, settled, overrides } = parts;
  const { draft, route, fallback, cancelled, preferences } = written;
  const language = preferences?.language ?? parts.message.language;
  const message = { ...parts.message, language };
  const before = message.memory.notes;
  const readerAge = preferences?.readerAge ?? before.readerAge;

  const blockedHandoff = written.handoff ? overrides.blockOfHandoff() : undefined;
  const handoff = blockedHandoff ?? (written.handoff ? await handOff(turn, message, deps, draft) : undefined);
  const offer: Offer | undefined = written.offer && {
    id: randomUUID(),
    change: written.offer.change,
    text: written.offer.text,
    madeAt: Date.now(),
    isAdult: store.hasShownAdult || undefined,
  };
  // Or a "yes" to the model's own question would accept the offer.
  const reminded = !offer && /[?？][^\n]{0,200}$/.test(draft?.text.slice(-400) ?? '') ? before.openOffer : undefined;
  const refusal = written.guardrail === 'injection' || written.guardrail === 'bedrock' ? REFUSAL[language] : undefined;
  const reminder = reminded && `${STILL_OPEN[language]}\n${reminded.text}`;
  const text = paragraphs(refusal, draft?.text, handoff?.text, offer?.text, reminder);
  if (!cancelled) await showText(turn, deps, text);

  const accepted = settled?.cart?.flatMap(({ action, productId }) => (action === 'add' ? productId : [])) ?? [];
  const ids = [...(written.offer?.productIds ?? []), ...(draft?.productIds ?? [])];
  const [rows = [], sources] = await Promise.all([
    store.products((ids.length > 0 ? ids : accepted).slice(0, MAX.markedIds)),
    sourcesOf(turn, written, [...(draft?.sourceIds ?? []), ...(handoff?.sourceIds ?? [])]),
  ]);
  const products = rows.filter((product) => suits(product, readerAge)).slice(0, MAX.cards);
  if (readerAge !== undefined && rows.length > 0 && turn.models.total.calls > 0) {
    const discussed = written.facts?.series.map(({ id }) => id) ?? [];
    turn.facts.contradicted = rows.some((product) => !suits(product, readerAge) && !discussed.includes(product.id));
  }

  const intent = written.intent ?? (offer ? INTENT_OF[offer.change.kind] : handoff ? 'escalation' : undefined);
  const verdict: Verdict =
    intent && intent !== message.label.intent
      ? { intent, confidence: 1, by: written.intent ? 'conversation' : 'model' }
      : message.label;
  const ownText = stream.text;
  if (draft && route !== 'blocked')
    overrides.promote(verdict.intent, { ...draft, productIds: products.map(({ id }) => id) });

  // An answer is no worse for having missed the cache, or the second guardrail.
  const lacksData = [...store.failed].some((branch) => branch !== 'cache' && branch !== 'guardrail');
  const shown = offer ?? reminded;
  const done = stream.finish({
    products: products.map(cardOf),
    sources,
    cart: settled?.cart,
    offer: shown && { id: shown.id, kind: shown.change.kind },
    meta: {
      requestId: record.requestId,
      intent: verdict.intent,
      language,
      route,
      degraded: fallback !== undefined || (lacksData && route !== 'blocked' && !written.isCertain),
      release: release.name,
      cancelled,
    },
  });

  // A later prompt will hold this message, so it is screened even if no model saw it now.
  const isFixedWording = written.isCertain && !handoff && (record.confirm === undefined || isPlainYes(record.text));
  const isRefused = written.isRefused || (!isFixedWording && !refusal && (await turn.isBlocked()));
  // A model may repeat what an earlier exchange showed it.
  const isAdult = store.hasShownAdult || message.memory.recent.some((exchange) => exchange.isAdult);
  const notes: Notes = {
    ...before,
    ...(await withCards(turn, message, written, products)),
    readerAge: readerAge !== undefined && readerAge < ADULT ? readerAge : undefined,
    language: preferences?.language ?? before.language,
    openOffer: offer ?? before.openOffer,
  };
  return {
    message,
    verdict,
    written,
    done,
    ownText,
    scope: overrides.scopeOf(written.plain),
    restriction: isRefused ? 'refused' : isAdult ? 'adult' : undefined,
    notes: store.failed.has('memory') ? undefined : notes,
  };
}

/** A model that answers a question about a policy and cites no page is taken to have used the best one. */
async function sourcesOf(
  { store }: RunningTurn,
  { facts, plain, draft, route }: Written,
  cited: string[],
): Promise<Source[]> {
  const isUncited = cited.length === 0 && facts?.intent === 'faq' && draft !== undefined && route !== 'override';
  const ids = [...new Set(isUncited ? plain?.sourceIds : cited)].slice(0, MAX.sources);
  const given = facts?.policies.filter(({ id }) => ids.includes(id)) ?? [];
  const others = await store.policies(ids.filter((id) => !given.some((page) => page.id === id)));
  const pages = [...given, ...others.map(({ faq }) => faq)];
  return ids.flatMap((id) => pages.find((page) => page.id === id) ?? []).map(sourceOf);
}

async function withCards(
  { store }: RunningTurn,
  { memory: { notes }, mentions, language }: Message,
  { facts }: Written,
  cards: Product[],
): Promise<Pick<Notes, 'focus' | 'lists'>> {
  if (!facts) return notes;
  const named = mentions.titles.map(({ productId }) => productId);
  const others = (await store.products([...named, ...notes.focus])) ?? [];
  const list = cards.map((card) => ({
    id: card.id,
    title: titleIn(language, card).slice(0, MAX.title).toWellFormed(),
  }));
  return {
    focus: distinctSeries([...cards, ...others])
      .slice(0, MAX.focus)
      .map(({ id }) => id),
    lists: list.length > 1 && !store.hasShownAdult ? [...notes.lists, list].slice(-MAX.lists) : notes.lists,
  };
}
