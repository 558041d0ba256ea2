import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { InputError, messageOf } from '../validation/input-error.ts';

const SNIFF_BYTES = 4096;
/** Other code pages often decode as these too, into rare or lone kanji. Japanese has kana, or words of common kanji. */
const LEGACY_ENCODINGS = {
  'euc-jp': /[ぁ-ゖァ-ヶ]/,
  shift_jis: new RegExp(`[ぁ-ゖァ-ヶ]|[${commonKanji()}]{2}`),
};
const UNREADABLE: [signature: string, what: string][] = [
  ['504b0304', 'a workbook or a zip archive'],
  ['d0cf11e0', 'an Excel workbook'],
  ['1f8b', 'compressed'],
  ['fffe0000', 'in UTF-32'],
  ['0000feff', 'in UTF-32'],
];

/** The file's text in pieces, without a byte-order mark, and with every line ending as \n. */
export async function* decodeFile(file: string, encoding: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  let held = '';
  for await (const bytes of createReadStream(file)) {
    const text = held + decoder.decode(bytes as Buffer, { stream: true });
    // A carriage return at the end may be half of a CRLF.
    held = /\r{1,2}$/.exec(text.slice(-2))?.[0] ?? '';
    yield oneLineEnding(text.slice(0, text.length - held.length));
  }
  yield oneLineEnding(held + decoder.decode());
}

function oneLineEnding(text: string): string {
  return text.replace(/\r\r?\n|\r/g, '\n').replaceAll('\uFEFF', '');
}

/** Reads the whole file, since a first odd byte can come on its last line. */
export async function detectEncoding(file: string, given?: string): Promise<string> {
  const start = await firstBytes(file);
  const unreadable = UNREADABLE.find(([signature]) => start.toString('hex').startsWith(signature));
  if (unreadable) throw new InputError(`${file} is ${unreadable[1]}. Save it as CSV in UTF-8.`);
  const declared = markedEncoding(start) ?? (given && knownEncoding(given));
  if (await decodes(file, declared ?? 'utf-8')) return declared ?? 'utf-8';
  for (const [encoding, japanese] of declared ? [] : Object.entries(LEGACY_ENCODINGS)) {
    if (await decodes(file, encoding, japanese)) return encoding;
  }
  const line = await firstBadLine(file, declared ?? 'utf-8');
  throw new InputError(
    `${file}, line ${line}: not valid ${declared ?? 'UTF-8, UTF-16 or Shift_JIS'} text. ` +
      'Save it as UTF-8, or name its encoding, as in --encoding windows-1252.',
  );
}

async function firstBytes(file: string): Promise<Buffer> {
  try {
    if (!(await stat(file)).isFile()) throw new Error('it is not a regular file');
    const handle = await open(file);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(SNIFF_BYTES)).finally(() => handle.close());
    return buffer.subarray(0, bytesRead);
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${messageOf(error)}`);
  }
}

function markedEncoding(start: Buffer): string | undefined {
  const mark = start.toString('hex', 0, 3);
  if (mark === 'efbbbf') return 'utf-8';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of each comma and line break.
  const zerosAt = (parity: number): number => start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (Math.max(zerosAt(0), zerosAt(1)) <= start.length / 50) return undefined;
  return zerosAt(1) > zerosAt(0) ? 'utf-16le' : 'utf-16be';
}

function knownEncoding(label: string): string {
  try {
    return new TextDecoder(/^cp932$/i.test(label) ? 'shift_jis' : label).encoding;
  } catch {
    throw new InputError(`--encoding ${label}: no such encoding. Try utf-8, shift_jis or windows-1252.`);
  }
}

async function decodes(file: string, encoding: string, mustHold = /(?:)/): Promise<boolean> {
  let holds = false;
  try {
    for await (const text of decodeFile(file, encoding)) holds ||= mustHold.test(text);
    return holds;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

async function firstBadLine(file: string, encoding: string): Promise<number> {
  const decoder = new TextDecoder(encoding);
  let line = 1;
  for await (const bytes of createReadStream(file)) {
    const [good = '', bad] = decoder.decode(bytes as Buffer, { stream: true }).split('\uFFFD', 2);
    line += good.split('\n').length - 1;
    if (bad !== undefined) break;
  }
  return line;
}

/** The first level of JIS X 0208. */
function commonKanji(): string {
  const bytes: number[] = [];
  for (let lead = 0x88; lead <= 0x97; lead++) for (let trail = 0x40; trail <= 0xfc; trail++) bytes.push(lead, trail);
  return new TextDecoder('shift_jis').decode(Uint8Array.from(bytes)).replace(/\P{sc=Han}/gu, '');
}
