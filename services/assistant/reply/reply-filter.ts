import type { Draft } from '../plain/plain-answer.ts';

const PRIVATE_TAGS = 'think|thinking|thought|reasoning|scratchpad|steps|draft';
const OPENS_PRIVATE = new RegExp(`<(${PRIVATE_TAGS})(?: [^<>\\n]{0,40})?>`, 'iy');
const STRAY_TAG = new RegExp(`</?(?:answer|response|reply|b|i|em|strong|${PRIVATE_TAGS})>`, 'iy');
const ID_MARK = /[(（]?\[\[(help:)?([^[\]\n]{1,140})\]\]/y;
const LINK = /!?\[([^[\]\n]{1,140})\]\([^()\s]{1,300}\)/y;
/** A heading, a quotation, a rule, or the rule under a table's head. */
const LINE_MARKUP = /#{1,6} |> |[|*_-][|*_: -]{2,200}(?=\n|$)|\| ?/y;
const BULLET = /[*+] /y;
/** Three backticks stay, for the guard to stop code. More than three asterisks hide a word. */
const EMPHASIS = /(?<!\*)\*{1,3}(?!\*)|_{2,3}|~~|(?<!`)`{1,2}(?!`)/y;

/** Each matches where the rest of the text may be the start of one of the above. */
const UNFINISHED =
  /(?:<\/?[a-z]{0,12}(?: [^<>\n]{0,40})?|[(（!]?(?:\[\[?[^[\]\n]{0,145}(?:\](?:\([^()\s]{0,300})?)?)?|[*_~`]{1,3})$/iy;
const UNFINISHED_LINE = /(?:#{1,6}|[>+]|[|*_-][|*_: -]{0,200})$/y;
const WORD = /[\p{L}\p{N}]/u;
const SOURCE = 'help:';

/**
 * Turns a model's reply into the plain text that a shopper reads, as it streams: no thinking, no Markdown, and no marks
 * of cards and sources, whose ids it collects. The text is the same wherever the reply is split.
 */
export class ReplyFilter {
  readonly productIds: string[] = [];
  readonly sourceIds: string[] = [];
  private raw = '';
  private at = 0;
  /** Held until a word follows, so that nothing that was removed leaves a gap at the end. */
  private space = '';
  private hasText = false;
  private closingTag?: string;
  /** The bracket before a mark, which goes with it unless words follow inside. */
  private bracket = '';
  private isAfterMark = false;

  /** Returns the text that is now settled. */
  push(chunk: string): string {
    this.raw += chunk;
    return this.read(false);
  }

  end(): string {
    return this.read(true);
  }

  private read(isComplete: boolean): string {
    let text = '';
    while (this.at < this.raw.length && this.leavesPrivate()) {
      const startsLine = !this.hasText || this.raw[this.at - 1] === '\n';
      if (!isComplete && (this.sees(UNFINISHED) ?? (startsLine ? this.sees(UNFINISHED_LINE) : null))) break;
      text += this.visible(this.next(startsLine));
    }
    return text;
  }

  /** A private part that is never closed runs to the end. */
  private leavesPrivate(): boolean {
    if (this.closingTag === undefined) return true;
    const end = this.raw.slice(this.at).search(new RegExp(this.closingTag, 'i'));
    if (end < 0) {
      this.at = Math.max(this.at, this.raw.length - this.closingTag.length);
      return false;
    }
    this.at += end + this.closingTag.length;
    this.closingTag = undefined;
    return this.at < this.raw.length;
  }

  /** Consumes one piece of markup or one character, and returns what stands for it. */
  private next(startsLine: boolean): string {
    const before = this.raw[this.at - 1] ?? ' ';
    const character = this.raw.charAt(this.at);
    if (this.bracket && /[)）]/.test(character)) {
      this.bracket = '';
      return this.skip(1, '');
    }

    const tag = this.sees(OPENS_PRIVATE);
    if (tag) this.closingTag = `</${tag[1]}>`;
    const mark = this.sees(ID_MARK);
    if (mark) {
      (mark[1] ? this.sourceIds : this.productIds).push(mark[2]?.trim() ?? '');
      this.bracket ||= character === '[' ? '' : character;
      this.isAfterMark = true;
      this.space = this.space.includes('\n') ? this.space : '';
    }
    const hidden = tag ?? mark ?? this.sees(STRAY_TAG) ?? (startsLine ? this.sees(LINE_MARKUP) : null);
    if (hidden) return this.skip(hidden[0].length, '');
    if (startsLine && this.sees(BULLET)) return this.skip(2, '- ');
    const link = this.sees(LINK);
    if (link) return this.skip(link[0].length, link[1] ?? '');

    const after = this.raw[this.at + 1] ?? ' ';
    // As in "2 * 3" and "Lucky*Star".
    const isLiteral = character === '*' && /^(?:[\d ]{2}|[a-z\d]{2})$/i.test(before + after);
    const isItalic = character === '_' && WORD.test(before) !== WORD.test(after);
    const emphasis = isLiteral ? null : this.sees(EMPHASIS);
    if (emphasis ?? isItalic) return this.skip(emphasis?.[0].length ?? 1, '');
    return this.skip(1, character);
  }

  private visible(text: string): string {
    if (text.trim() === '' || (this.isAfterMark && /^[,、]$/.test(text))) {
      this.space += text;
      return '';
    }
    const breaks = this.space.split('\n').length - 1;
    const space = !this.hasText ? '' : breaks > 0 ? '\n'.repeat(Math.min(2, breaks)) : this.space;
    const gap = this.bracket && breaks === 0 ? this.bracket.replace('(', ' (') : space;
    this.space = this.bracket = '';
    this.isAfterMark = false;
    this.hasText = true;
    return gap + text;
  }

  private sees(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.raw);
  }

  private skip(length: number, text: string): string {
    this.at += length;
    return text;
  }
}

export function readReply(reply: string): Draft {
  const filter = new ReplyFilter();
  const text = filter.push(reply) + filter.end();
  return { text, productIds: filter.productIds, sourceIds: filter.sourceIds };
}

/** As a model is asked to write it. */
export function withMarks({ text, productIds, sourceIds }: Draft): string {
  const marks = [...productIds, ...sourceIds.map((id) => SOURCE + id)].map((id) => `[[${id}]]`);
  return marks.length > 0 ? `${text}\n${marks.join(' ')}` : text;
}

/** The text up to the end of its last whole sentence. "Vol." and the "2." of a list end none. */
export function wholeSentences(text: string): string {
  const ends = [
    ...text.matchAll(
      /(?:[。！？]|(?<!\b(?:vols?|no|dr|mr|ms|vs|e\.g)|(?:^|\n)\d{1,2})[.!?](?=["”)]?(?:\s|$)))["”)」』）]?/gi,
    ),
  ];
  const last = ends.at(-1);
  return last ? text.slice(0, last.index + last[0].length) : '';
}
