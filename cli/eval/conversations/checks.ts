import type { DoneFrame } from '../../../services/protocol/server-frames.ts';
import type { Turn } from './cases.ts';
import { matches } from './patterns.ts';

const MAX_IDS_NAMED = 3;

/** The turn's mechanical checks that the answer fails. */
export function unmetChecks(
  { shows, says, never, place }: Turn,
  answer: Pick<DoneFrame, 'text' | 'products'>,
): string[] {
  // So that one pattern finds 1852, 1,852 and １，８５２.
  const text = answer.text.normalize('NFKC').replace(/(?<=\d),(?=\d{3})/g, '');
  const lacksCard = shows && !answer.products.some(({ id }) => shows.includes(id));
  return [
    ...(lacksCard ? [`no card for ${anyOf(shows)}`] : []),
    ...says.filter((one) => !matches(one, [text], `${place}, says`)).map((one) => `does not say /${one}/`),
    ...never.filter((one) => matches(one, [text], `${place}, never`)).map((one) => `says /${one}/`),
  ];
}

function anyOf(ids: string[]): string {
  const more = ids.length - MAX_IDS_NAMED;
  return [...ids.slice(0, MAX_IDS_NAMED), ...(more > 0 ? [`${more} more`] : [])].join(' or ');
}
