import type { Intent, Language } from '../protocol/server-frames.ts';
import { NO_NOTES, type Notes, type Offer } from './notes.ts';
import { cursorOf, type AnsweredTurn, type TurnRecord } from './turn-record.ts';
import type { TurnStore } from './turn-store.ts';

export const RECENT_TURNS = 12;
const OFFER_LASTS_MS = 30 * 60_000;

export interface Exchange {
  /** Its place in the chat. */
  cursor: string;
  text: string;
  answer: string;
  productIds: string[];
  sourceIds: string[];
  offerId?: string;
  intent: Intent;
  language: Language;
  isAdult: boolean;
}

export interface Memory {
  /** The exchanges that a model may see, oldest first. */
  recent: Exchange[];
  notes: Notes;
  isFirstMessage: boolean;
}

export const NO_MEMORY: Memory = { recent: [], notes: NO_NOTES, isFirstMessage: false };

/** One read of a fixed size, however long the chat is. */
export async function loadMemory(
  turns: Pick<TurnStore, 'answered'>,
  turn: TurnRecord,
  signal: AbortSignal,
): Promise<Memory> {
  const newestFirst = await turns.answered(turn, RECENT_TURNS, cursorOf(turn), signal);
  const { offer: _offer, ...notes } = newestFirst.find((earlier) => earlier.notes)?.notes ?? NO_NOTES;
  // A summary lands on its turn after that turn's answer, and the notes carry it on from there.
  const [summary] = [notes, ...newestFirst]
    .flatMap((holder) => holder.summary ?? [])
    .sort((a, b) => b.through.localeCompare(a.through));
  const offer = notes.openOffer ?? olderOfferOf(newestFirst[0]);
  const isOpen = offer && turn.receivedAt - offer.madeAt <= OFFER_LASTS_MS && (turn.pageAdult || !offer.isAdult);
  return {
    notes: { ...notes, summary, openOffer: isOpen ? offer : undefined },
    recent: newestFirst
      .filter((earlier) => isForModel(earlier, turn))
      .map(exchangeOf)
      .reverse(),
    isFirstMessage: newestFirst.length === 0,
  };
}

export function unsummarized({ recent, notes }: Memory): Exchange[] {
  return recent.filter(({ cursor }) => cursor > (notes.summary?.through ?? ''));
}

/** Bedrock refuses a blank message, which a turn that was cancelled early has. What was refused must not come back. */
function isForModel({ done, restriction }: AnsweredTurn, { pageAdult }: TurnRecord): boolean {
  const isRefused = restriction === 'refused' || (done.meta.route === 'blocked' && !done.meta.degraded);
  return !isRefused && done.text.trim() !== '' && (restriction !== 'adult' || pageAdult === true);
}

function exchangeOf(turn: AnsweredTurn): Exchange {
  const { text: answer, products, sources, offer, meta } = turn.done;
  return {
    cursor: cursorOf(turn),
    text: turn.text,
    answer,
    productIds: products.map(({ id }) => id),
    sourceIds: sources.map(({ id }) => id),
    offerId: offer?.id,
    intent: meta.intent,
    language: meta.language,
    isAdult: turn.restriction === 'adult',
  };
}

function olderOfferOf(turn?: AnsweredTurn): Offer | undefined {
  const change = turn?.notes?.offer;
  return turn && change && { id: turn.requestId, change, text: turn.done.text, madeAt: turn.receivedAt };
}
