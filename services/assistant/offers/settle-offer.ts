import type { Change, Offer } from '../../chats/notes.ts';
import { customerIdOf } from '../../identity/subject.ts';
import type { CartChange, Intent } from '../../protocol/server-frames.ts';
import { whyNotCancellable, whyNotReturnable } from '../../store/order-rules.ts';
import type { StoreRequest } from '../../store/store-events.ts';
import { orderViews } from '../gather/order-view.ts';
import { describeOrder, orderName } from '../plain/describe.ts';
import type { Message } from '../read-message.ts';
import type { Answering, RunningTurn } from '../running-turn.ts';
import { CANNOT_LOOK, lines, sentences, type Wording } from '../wording.ts';
import { checkCartChanges, describeCartChanges } from './cart-changes.ts';
import { consentIn } from './consent.ts';

export interface Outcome {
  wording: Wording;
  cart?: CartChange[];
  /** It could not be checked just now, so the shopper can try again. */
  staysOpen?: boolean;
}

export interface Settlement extends Outcome {
  intent: Intent;
  /** The rest of the message still needs an answer. */
  saysMore: boolean;
}

export const INTENT_OF: Record<Change['kind'], Intent> = {
  cart: 'cart',
  cancel_order: 'order_status',
  return: 'return_request',
};

const NOT_OPEN: Wording = {
  en: 'That offer is no longer open, so nothing has changed. Tell me again what you would like.',
  ja: 'そのご提案はすでに無効のため、何も変更しておりません。ご希望をもう一度お知らせください。',
};
const DECLINED: Wording = { en: 'All right, I have changed nothing.', ja: '承知しました。何も変更しておりません。' };

/** Carries out or drops the open offer, if the button or the message answers it. It runs before the turn can make one. */
export async function settleOffer(
  turn: RunningTurn,
  message: Message,
  deps: Answering,
): Promise<Settlement | undefined> {
  const { confirm } = turn.record;
  const offer = message.memory.notes.openOffer;
  if (confirm !== undefined && confirm !== offer?.id) {
    const wording = turn.store.failed.has('memory') ? CANNOT_LOOK : NOT_OPEN;
    return { wording, intent: offer ? INTENT_OF[offer.change.kind] : 'cart', saysMore: false, staysOpen: true };
  }
  if (!offer) return undefined;
  const consent = confirm === undefined ? await consentIn(turn, message, offer) : { agrees: true, saysMore: false };
  if (!consent) return undefined;
  const outcome = consent.agrees ? await carryOut(offer, turn, message, deps) : { wording: DECLINED };
  return { ...outcome, intent: INTENT_OF[offer.change.kind], saysMore: consent.saysMore };
}

async function carryOut({ id, change }: Offer, turn: RunningTurn, message: Message, deps: Answering): Promise<Outcome> {
  const { record, store, stages, release } = turn;
  const { language, memory } = message;
  const cannotLook = { wording: CANNOT_LOOK, staysOpen: true };
  const claim = (): Promise<boolean> => stages.time('file', () => deps.requests.claimOffer(record, id));
  if (change.kind === 'cart') {
    const shopper = { ...memory.notes, isCartKnown: record.pageCart !== undefined };
    const checked = await checkCartChanges(change.changes, shopper, store);
    if (!checked) return cannotLook;
    if (!(await claim())) return { wording: NOT_OPEN };
    const wording = lines([...checked.obstacles, ...describeCartChanges(checked, 'done')]);
    return { wording, cart: checked.changes.length > 0 ? checked.changes : undefined };
  }

  const customerId = customerIdOf(record.subject);
  const orders = await store.orders();
  if (!orders) return cannotLook;
  const order = orders.find((one) => one.id === change.orderId);
  if (!order || customerId === undefined) return { wording: NOT_OPEN };
  const items = change.kind === 'return' ? change.items : order.items;
  const [view] = (await orderViews([{ ...order, items }], { store, language, returnDays: release.returnDays })) ?? [];
  if (!view) return cannotLook;
  const obstacle =
    change.kind === 'return' ? whyNotReturnable(order, items, release.returnDays) : whyNotCancellable(order);
  if (obstacle) {
    const changed = { en: 'That can no longer be requested.', ja: '状況が変わったため、申請できませんでした。' };
    return { wording: sentences([changed, describeOrder(view)]) };
  }

  const about = { language, customerId, orderId: order.id };
  const request: StoreRequest =
    change.kind === 'return'
      ? { ...about, type: 'ReturnRequested', items, reason: change.reason }
      : { ...about, type: 'CancellationRequested' };
  // Two chats that found the order in the same state get the same key, so they cannot both return its last copy.
  const key = change.kind === 'return' ? `${order.id}#${order.returnedItems.length}` : order.id;
  const isNew = (await claim()) && (await stages.time('file', () => deps.requests.file(record, request, key)));
  return { wording: isNew ? sentences([orderName(view), REQUESTED[change.kind]]) : NOT_OPEN };
}

/** The store carries a request out later, so the shopper never hears that it is done. */
const REQUESTED: Record<'return' | 'cancel_order', Wording> = {
  return: {
    en: 'now has a return request. The store will send you the next steps.',
    ja: 'の返品を受け付けました。今後の手順はストアからご連絡します。',
  },
  cancel_order: {
    en: 'now has a cancellation request. The store will confirm it once it is carried out.',
    ja: 'のキャンセルを申請しました。手続きが済みましたら、ストアからご連絡します。',
  },
};
