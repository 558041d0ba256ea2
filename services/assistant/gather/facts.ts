import type { Notes } from '../../chats/notes.ts';
import type { Intent, Language } from '../../protocol/server-frames.ts';
import type { OrderView } from './order-view.ts';
import type { SeriesView } from './series-view.ts';

export interface PolicyView {
  id: string;
  question: string;
  answer: string;
}

/** What the code has gathered for one message. The instructions explain each field to the model. */
export interface Facts {
  language: Language;
  today: string;
  /** The classifier's label, which may be wrong. */
  intent: Intent;
  signedIn: boolean;
  readerAge?: number;
  /** Those that the message names, and then those of the page and of the latest exchanges. */
  series: SeriesView[];
  /** The books whose ISBNs the message has. One without an id is not in the catalog. */
  isbns?: { isbn: string; id?: string; title?: string }[];
  pageProduct?: { id: string; title: string };
  suggestions?: SeriesView[];
  suggestionsAre?: 'best_sellers' | 'only_popular';
  policies: PolicyView[];
  orders?: OrderView[];
  olderOrders?: number;
  cart?: { lines: { id: string; title: string; quantity: number; price: number }[]; total: number };
  /** An offer that the shopper has not answered yet. */
  openOffer?: string;
  /** What the store has just told the shopper, about the offer that this message answered. */
  justTold?: string;
  staffNotes?: string[];
  /** The summary of the exchanges that are no longer sent, and their cards. */
  earlier?: string;
  earlierCards?: Notes['lists'];
  /** Look-ups that failed, so that nothing found does not pass for nothing there. */
  unavailable?: string[];
}
