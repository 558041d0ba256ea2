import { quantityIn, withCartChange, type Cart } from '../../chats/notes.ts';
import { MOST_IN_CART, type CartChange } from '../../protocol/server-frames.ts';
import { leastAgeOf } from '../../store/age-rating.ts';
import { isInStock, preorderDate, type Product } from '../../store/records.ts';
import type { StoreReader } from '../gather/store-reader.ts';
import { dateOf, titleOf, yen, type Wording } from '../wording.ts';

interface Shopper {
  cart: Cart;
  isCartKnown: boolean;
  readerAge?: number;
}

export interface CheckedChanges {
  changes: CartChange[];
  products: Product[];
  /** Why the others are left out, and what the shopper should know of these. */
  obstacles: Wording[];
}

const ADULT = 18;
const MAX_LISTED = 12;

/** Both when the offer is made and when it is accepted, since the last copy may be sold in between. */
export async function checkCartChanges(
  wanted: CartChange[],
  shopper: Shopper,
  store: StoreReader,
): Promise<CheckedChanges | undefined> {
  const ids = wanted.map(({ productId }) => productId);
  const products = await store.products(ids, { evenBlocked: true });
  if (!products) return undefined;
  const obstacles = new Map<string, Wording>();
  let { cart } = shopper;
  for (const change of wanted) {
    const { productId: id } = change;
    const isSold = change.action === 'remove' || !store.withheld.productIds.includes(id);
    const product = isSold ? products.find((one) => one.id === id) : undefined;
    const obstacle = obstacleTo(change, product, { ...shopper, cart });
    if (obstacle) obstacles.set(id, obstacle);
    else cart = withCartChange(cart, change);
  }
  // A product's changes stand or fall together, or a new quantity that is refused would still empty its line.
  const changes = wanted.filter(({ productId }) => !obstacles.has(productId));
  const added = products.filter(({ id }) => changes.some((one) => one.productId === id && one.action === 'add'));
  const tooOld = added.find((product) => leastAgeOf(product) > (shopper.readerAge ?? Infinity));
  const warning = tooOld && {
    en: `${titleOf(tooOld).en} is meant for readers of ${leastAgeOf(tooOld)} and over.`,
    ja: `${titleOf(tooOld).ja}は${leastAgeOf(tooOld)}歳以上向けの作品です。`,
  };
  return {
    changes,
    products,
    obstacles: [...[...obstacles.values()].slice(0, MAX_LISTED), ...(warning ? [warning] : [])],
  };
}

function obstacleTo(
  { action, quantity }: CartChange,
  product: Product | undefined,
  shopper: Shopper,
): Wording | undefined {
  if (!product) return { en: 'One of those is not in our catalog.', ja: 'お取り扱いのない商品がありました。' };
  const title = titleOf(product);
  const inCart = quantityIn(shopper.cart, product.id);
  if (action === 'remove') {
    const isAbsent = shopper.isCartKnown && inCart === 0;
    return isAbsent
      ? { en: `${title.en} is not in your cart.`, ja: `${title.ja}はカートに入っていません。` }
      : undefined;
  }
  if (!isInStock(product)) {
    return {
      en: `${title.en} is out of stock, so I can't add it.`,
      ja: `${title.ja}は在庫切れのため、追加できません。`,
    };
  }
  if (leastAgeOf(product) >= ADULT && (shopper.readerAge ?? ADULT) < ADULT) {
    return {
      en: `${title.en} is for adults, so I can't add it.`,
      ja: `${title.ja}は18歳以上向けのため、追加できません。`,
    };
  }
  const max = Math.min(product.stock ?? MOST_IN_CART, MOST_IN_CART);
  if (quantity >= 1 && inCart + quantity <= max) return undefined;
  return {
    en: `Your cart can hold from 1 to ${max} of ${title.en}.`,
    ja: `${title.ja}をカートに入れられるのは${max}冊までです。`,
  };
}

const HEADINGS = {
  offer: {
    add: { en: 'I can add this to your cart:', ja: '次の商品をカートに追加します。' },
    set: { en: 'I can change the quantity to:', ja: '数量を次のとおり変更します。' },
    remove: { en: 'I can remove this from your cart:', ja: '次の商品をカートから削除します。' },
  },
  done: {
    add: { en: 'Added to your cart:', ja: '次の商品をカートに追加しました。' },
    set: { en: 'The quantity is now:', ja: '数量を次のとおり変更しました。' },
    remove: { en: 'Removed from your cart:', ja: '次の商品をカートから削除しました。' },
  },
};

export function describeCartChanges({ changes, products }: CheckedChanges, stage: keyof typeof HEADINGS): Wording[] {
  const has = (action: string, id: string): boolean =>
    changes.some((one) => one.productId === id && one.action === action);
  const rows = changes.flatMap(({ action, productId, quantity }) => {
    const product = products.find(({ id }) => id === productId);
    const kind = has('add', productId) && has('remove', productId) ? 'set' : action;
    return product && !(kind === 'set' && action === 'remove') ? { kind, product, quantity } : [];
  });
  return (['remove', 'set', 'add'] as const).flatMap((kind) => {
    const own = rows.filter((row) => row.kind === kind);
    if (own.length === 0) return [];
    const total = yen(own.reduce((sum, { product, quantity }) => sum + product.price * quantity, 0));
    const hasTotal = kind !== 'remove' && (own.length > 1 || own.some(({ quantity }) => quantity > 1));
    return [
      HEADINGS[stage][kind],
      ...own.map(({ product, quantity }) => lineOf(product, kind === 'remove' ? undefined : quantity)),
      ...(hasTotal
        ? [{ en: `That is ${total.en} before any shipping.`, ja: `小計は${total.ja}（送料別）です。` }]
        : []),
    ];
  });
}

function lineOf(product: Product, quantity?: number): Wording {
  const title = titleOf(product);
  if (quantity === undefined) return { en: `- ${title.en}`, ja: `・${title.ja}` };
  const price = yen(product.price);
  const release = preorderDate(product);
  const day = release === undefined ? undefined : dateOf(release);
  return {
    en: `- ${quantity} × ${title.en} (${price.en}${quantity > 1 ? ' each' : ''}${day ? `, a pre-order for ${day.en}` : ''})`,
    ja: `・${title.ja}${quantity}点（1点${price.ja}${day ? `、${day.ja}発売予定の予約` : ''}）`,
  };
}
