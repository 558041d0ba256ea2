// The browser bundle imports this file, so it must import nothing.

export const LIMITS = {
  /** In Unicode code points: an emoji or a rare kanji counts once. */
  textCharacters: 2000,
  chatsPerMinute: 30,
  /** API Gateway closes the socket on a larger frame, in either direction. */
  frameBytes: 32 * 1024,
  /** Of the answer as JSON, which leaves room in a frame for cards and sources. */
  answerBytes: 16_000,
  historyPageTurns: 20,
  cartLines: 200,
} as const;

export const ID_PATTERN = /^[A-Za-z0-9_-]{1,64}$/;

export function characterCount(text: string): number {
  return Array.from(text).length;
}

const encoder = new TextEncoder();

export function jsonBytes(value: unknown): number {
  return encoder.encode(JSON.stringify(value)).length;
}
