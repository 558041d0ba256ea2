import type { ProductCard } from '../../../services/protocol/server-frames.ts';
import { printable } from '../../terminal.ts';
import type { PlayedTurn } from './play.ts';

export function transcriptOf(played: PlayedTurn[], note: string): string {
  return `${printable(['# Conversations', note, ...played.flatMap(blocksOf)].join('\n\n'))}\n`;
}

function blocksOf({ conversation, number, turn, done, problems, verdict, modelCalls }: PlayedTurn): string[] {
  const { id, language, signedIn } = conversation;
  const facts = [
    ...(done?.products ?? []).map(cardLine),
    done?.offer && `Offer: ${done.offer.kind}`,
    ...(done?.cart ?? []).map(({ action, quantity, productId }) => `Cart: ${action} ${quantity} × ${productId}`),
    done && `Route: ${done.meta.route}${done.meta.degraded ? ', degraded' : ''}; model calls: ${modelCalls}`,
    turn.right && `Right if: ${turn.right}`,
    verdict && `**Judge: ${verdict.grade}.** ${verdict.reason}`,
    ...problems.map((problem) => `**Failed:** \`${problem}\``),
  ];
  return [
    ...(number === 1 ? [`## ${id} (${language}, ${signedIn ? 'signed in' : 'guest'})`] : []),
    `**${number}. Shopper**`,
    quoted(turn.say),
    ...(done ? ['**Assistant**', quoted(done.text)] : []),
    facts.flatMap((fact) => (fact ? `- ${fact.replaceAll('\n', ' ')}` : [])).join('\n'),
  ];
}

function cardLine({ id, title, price, inStock, preorder }: ProductCard): string {
  return `Card ${id}: ${title}, ¥${price}${preorder ? `, pre-order for ${preorder}` : ''}${inStock ? '' : ', not in stock'}`;
}

function quoted(text: string): string {
  return text.replace(/^/gm, '> ');
}
