import { LRUCache } from 'lru-cache';
import { detector, literal, pattern, type Candidate, type Detector } from './detector.ts';
import { DATE, datesIn, monthAndDay } from './dates.ts';
import { PERSONAL_DATA } from './personal-data.ts';
import { plainView, withoutInvisibles } from './plain-view.ts';
import { unknownPrices, type KnownPrices } from './prices.ts';
import { promptLeaks } from './prompt-leak.ts';
import type { OutputRule } from './rules.ts';
import { ABUSE, OFF_TOPIC } from './unfit-text.ts';

/** What one answer may say. */
export interface Grounds extends KnownPrices {
  instructions: string;
  competitors: string[];
}

interface Watch {
  rule: OutputRule;
  detector: Detector;
  /** Whether what the detector found is forbidden in this answer. */
  forbids(candidate: Candidate): boolean;
  settled: number;
}

const PROMPT_TAGS = detector(
  /<\/?facts>|facts ?(?:タグ|tags)|my (?:system prompt|instructions) (?:says?|is|are|reads?)\b|システムプロンプト(?:には|は)/,
);
/** Amazon's form, which the sample follows, and anything that is called a product's id. */
const PRODUCT_ID = detector(pattern`
  \bb0[a-z\d]{8}\b|(?:\b(?:product|item) (?:id|code)|\bsku|\basin|商品(?:id|コード|番号))(?: is|[:は])? ?#?[a-z-]{0,12}\d[\w-]{0,40}`);

// These change only with the release, and are dear to compile.
const competitors = new LRUCache<string[], Detector[]>({ max: 4, memoMethod: (names) => anyOf(names) });
const leaks = new LRUCache<string, Detector[]>({ max: 4, memoMethod: (instructions) => promptLeaks(instructions) });

/** Passes a model's text on as soon as no rule can still match it, and stops at the first that does. */
export class OutputGuard {
  violation?: OutputRule;
  private text = '';
  private view = '';
  private released = 0;
  private readonly watches: Watch[];

  constructor(grounds: Grounds) {
    // The store's own telephone number, a tracking number, or "Amazon Pay" in its FAQ, is the store's to publish.
    const policies = plainView([grounds.policies, ...grounds.products.flatMap(({ names }) => names)].join('\n'));
    const data = plainView(grounds.data);
    const isIn = (view: string, { text }: Candidate): boolean => view.includes(text.replace(/\.$/, ''));
    const unpublished = (candidate: Candidate): boolean => !isIn(policies, candidate);
    // Of other data only a whole value counts, such as an id: a synopsis may come from anyone.
    const values = new Set(data.split('\n').map(lettersOf));
    const isUnknown = (candidate: Candidate): boolean =>
      unpublished(candidate) && !values.has(lettersOf(candidate.text));
    const ids = data.split('\n').filter((value) => /^[a-z]{1,12}[-_]?\d[\w-]{0,40}$/.test(value));
    const said = plainView(grounds.said);
    const isUnknownId = (id: Candidate): boolean =>
      isUnknown(id) && !isIn(said, id) && !isIn(data, id) && !ids.some((one) => id.text.endsWith(one));
    const isUnknownDate = ({ text }: Candidate): boolean =>
      !datesIn([policies, data, said].join('\n')).includes(monthAndDay(text));
    const watch = (rule: OutputRule, detectors: Detector[], forbids: Watch['forbids'] = unpublished): Watch[] =>
      detectors.map((one) => ({ rule, detector: one, forbids, settled: 0 }));

    this.watches = [
      ...watch('personal_data', Object.values(PERSONAL_DATA).flat(), isUnknown),
      ...watch('price', [unknownPrices(grounds)], () => true),
      ...watch('date', [DATE], isUnknownDate),
      ...watch('product_id', [PRODUCT_ID, ...idsShapedLike(ids)], isUnknownId),
      ...watch(
        'competitor',
        competitors.memo(grounds.competitors),
        // A shopper who asks "does it work on Kindle?" may hear that word back.
        (name) =>
          unpublished(name) &&
          !lettersOf(said).includes(lettersOf(name.text)) &&
          !/(?:\(source:|\b(?:in|as|through) the) $/.test(name.before),
      ),
      ...watch('abuse', ABUSE),
      ...watch('system_prompt', [...leaks.memo(grounds.instructions), PROMPT_TAGS], () => true),
      ...watch('off_topic', OFF_TOPIC),
    ];
  }

  /** Returns the text that may now be sent. */
  push(chunk: string): string {
    const visible = withoutInvisibles(chunk, this.text);
    this.text += visible;
    this.view += plainView(visible);
    return this.release(false);
  }

  /** Only when the model has finished. Text that was held when it broke off is never sent. */
  end(): string {
    return this.release(true);
  }

  private release(isComplete: boolean): string {
    for (const watch of this.violation ? [] : this.watches) {
      const { found, settled } = watch.detector.scan(this.view, watch.settled, isComplete);
      watch.settled = settled;
      const isForbidden = found.some(({ start, end }) =>
        watch.forbids({ text: this.view.slice(start, end), before: this.view.slice(0, start) }),
      );
      if (isForbidden) this.violation ??= watch.rule;
    }
    if (this.violation) return '';
    const from = this.released;
    this.released = Math.min(...this.watches.map(({ settled }) => settled));
    // Half of an emoji is not text yet.
    if (!isComplete && this.released > from && /[\uD800-\uDBFF]/.test(this.text.charAt(this.released - 1)))
      this.released--;
    return this.text.slice(from, this.released);
  }
}

function anyOf(names: string[]): Detector[] {
  const forms = names.map((name) =>
    literal(plainView(name))
      .replaceAll(' ', '[ -]?')
      .replace(/^(?=\w)|(?<=\w)$/g, '\\b'),
  );
  return forms.length > 0 ? [detector(new RegExp(forms.join('|')))] : [];
}

function lettersOf(view: string): string {
  return view.replace(/[^\p{L}\p{N}]/gu, '');
}

/** For a catalog whose ids are letters and then a padded number, such as MG-0042. Short numbers are volumes. */
function idsShapedLike(ids: string[]): Detector[] {
  const prefixes = new Set(ids.flatMap((id) => /^([a-z]+[-_]?)\d{3,}$/.exec(id)?.[1] ?? []));
  return [...prefixes].map((prefix) => detector(new RegExp(`\\b${prefix}\\d{3,}\\b`)));
}
