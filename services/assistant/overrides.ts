import type { TurnRecord } from '../chats/turn-record.ts';
import { forMessage, isAbout, textIn, type Rule } from '../curation/match-override.ts';
import { ACCOUNT_INTENTS, type OverrideKind } from '../curation/override.ts';
import { contentTerms } from '../language/content-terms.ts';
import type { Intent } from '../protocol/server-frames.ts';
import { meets } from '../store/series-search.ts';
import type { Series } from '../store/series.ts';
import type { Facts } from './gather/facts.ts';
import { seriesView } from './gather/series-view.ts';
import { describeStory } from './plain/describe.ts';
import type { Draft, PlainAnswer } from './plain/plain-answer.ts';
import { mayHaveConditions } from './plain/plain-request.ts';
import type { Message } from './read-message.ts';
import type { Answering, RunningTurn, Written } from './running-turn.ts';
import { lines, type Wording } from './wording.ts';

const BLOCKED: Wording = {
  en: "Sorry, I can't help with that just now. Please check the store's help pages, or ask me for a person.",
  ja: '申し訳ありません。その件については、ただいまご案内できません。ヘルプページをご覧いただくか、「オペレーター」とお申し付けください。',
};
const PICKS: Wording = { en: 'Our staff recommend:', ja: 'スタッフのおすすめです。' };
const BROWSING: Intent[] = ['recommendation', 'product_search'];
const NOTHING: Draft = { text: '', productIds: [], sourceIds: [] };
const MAX_HINTS = 3;
/** "Do they expire?" has one, and "Do you wrap gifts?" two. */
const MIN_TERMS_TO_STAND_ALONE = 2;
/** A list for "something like this" is right for one product's page only. */
const POINTS_AT_PAGE = /\b(?:this|it|similar)\b|これ|この|似/i;

/** What curators have set for one turn. The plain answer tells what a message is about. docs/curating.md has the rules. */
export class Overrides {
  private hasBlocked = false;
  private readonly intent: Intent;

  private constructor(
    private readonly turn: RunningTurn,
    private readonly message: Message,
    /** Those that fit the message, the highest first. */
    private readonly rules: Rule[],
  ) {
    this.intent = message.label.intent;
    const corrected = rules.flatMap((rule) => {
      const { sourceId, productId, question, intent = this.intent } = rule.match;
      const text = rule.kind === 'correction' && intent === this.intent && textIn(message.language, rule);
      return text && sourceId && !productId && !question ? { sourceId, text } : [];
    });
    turn.store.withheld = { productIds: [], sourceIds: [], corrected };
  }

  static async of(turn: RunningTurn, message: Message, { overrides }: Answering): Promise<Overrides> {
    return new Overrides(turn, message, forMessage(await overrides.inForce(turn.record.sessionId), message));
  }

  get mayAnswer(): boolean {
    return this.matching('correction', NOTHING).length + this.picks(NOTHING).length > 0;
  }

  /** By the message's question, words or intent. */
  blockOfMessage(): Written | undefined {
    return this.block(NOTHING);
  }

  /** The shopper asks about a blocked book or page, and is told so instead of being given the next best. */
  blockOfSubject(plain: PlainAnswer): Written | undefined {
    // A shopper can still ask about an order of a product that is blocked, and return it.
    if (this.intent !== 'cart' && ACCOUNT_INTENTS.includes(this.intent)) return undefined;
    const named = this.message.mentions.titles.map(({ productId }) => productId);
    return this.block(plain.isList ? { ...NOTHING, productIds: named } : plain);
  }

  blockOfHandoff(): Draft | undefined {
    const rule = this.rules.find(({ kind, match }) => kind === 'block' && match.intent === 'escalation');
    return rule && this.refusal(rule).draft;
  }

  /** Hides what is blocked from the rest of the turn. False if nothing is. */
  withholdBlocked(): boolean {
    const { store } = this.turn;
    const blocks = this.rules.filter(
      ({ kind, match }) => kind === 'block' && (match.intent ?? this.intent) === this.intent,
    );
    const productIds = blocks.flatMap(({ match }) => match.productId ?? []);
    const sourceIds = blocks.flatMap(({ match }) => match.sourceId ?? []);
    store.withheld = { ...store.withheld, productIds, sourceIds };
    return productIds.length + sourceIds.length > 0;
  }

  /** The answer of the highest pick or correction that gives one. */
  async answer(plain: PlainAnswer): Promise<Written | undefined> {
    const { language, marked } = this.message;
    for (const rule of this.picks(plain)) {
      // A pick cannot keep to conditions that only a model can read. `withAdvice` gives it to the model then.
      const series = rule.match.question !== undefined || !mayHaveConditions(marked) ? await this.picked(rule) : [];
      if (series.length === 0) continue;
      const blurbs = lines(series.map((one) => describeStory(seriesView(one, language))));
      const productIds = rule.productIds.filter((id) =>
        series.some(({ books }) => books.some((book) => book.id === id)),
      );
      return this.use(rule, {
        ...NOTHING,
        text: `${textIn(language, rule) ?? PICKS[language]}\n${blurbs[language]}`,
        productIds,
      });
    }
    for (const rule of this.matching('correction', plain)) {
      const { productId, question } = rule.match;
      // A list that only includes the product is still right.
      if (productId && !question && plain.productIds.length !== 1) continue;
      const text = textIn(language, rule) ?? (question && rule.texts[0]);
      // The cards stay only where the correction is about them.
      if (text)
        return this.use(rule, { ...NOTHING, text, productIds: productId && !plain.isList ? plain.productIds : [] });
    }
    return undefined;
  }

  /** The facts with the curators' hints, and their picks ahead of the other suggestions. */
  async withAdvice(facts: Facts, plain: PlainAnswer): Promise<Facts> {
    const { language } = this.message;
    const hints = this.matching('hint', plain).slice(0, MAX_HINTS);
    const [pick] = this.picks(plain);
    const picked = pick ? (await this.picked(pick)).map((one) => seriesView(one, language, { isBrief: true })) : [];
    hints.forEach((rule) => this.note(rule));
    const staffNotes = [
      ...hints.flatMap((rule) => textIn(language, rule) ?? rule.texts.slice(0, 1)),
      ...picked.map(({ title }) => `Our staff recommend ${title}, where it fits the request.`),
    ];
    const others = facts.suggestions?.filter(({ id }) => !picked.some((one) => one.id === id)) ?? [];
    return staffNotes.length > 0
      ? { ...facts, staffNotes, suggestions: facts.suggestions && [...picked, ...others] }
      : facts;
  }

  /** Adds the newest promotion that the chat has not just seen. */
  promote(intent: Intent, answer: Draft): void {
    const { language, memory } = this.message;
    for (const rule of this.hasBlocked ? [] : this.matching('promotion', answer, intent)) {
      const text = textIn(language, rule);
      if (!text || memory.recent.some((exchange) => exchange.answer.includes(text))) continue;
      this.note(rule);
      return this.turn.stream.write(`\n\n${text}`);
    }
  }

  /** What a question meant besides its words. A correction of "who wrote this?" is right for one product only. */
  scopeOf(plain: PlainAnswer = NOTHING): NonNullable<TurnRecord['scope']> {
    const { text, mentions, memory, plainRequest } = this.message;
    const liked = !plainRequest && POINTS_AT_PAGE.test(text) ? this.turn.record.page?.productId : undefined;
    const [productId, ...others] = plain.isList ? [liked] : plain.productIds;
    const namesNothing = mentions.titles.length + mentions.authors.length === 0;
    const isOpenToChat = !plain.isCertain && !plainRequest && contentTerms(text).size < MIN_TERMS_TO_STAND_ALONE;
    const mayPointBack = productId !== undefined || (memory.recent.length > 0 && isOpenToChat);
    const dependsOnChat = namesNothing && mayPointBack;
    // "How much is it?" is about the page that was just quoted, whichever page its own words find.
    const followed = dependsOnChat && !productId && !plain.isList ? memory.recent.at(-1)?.sourceIds[0] : undefined;
    return {
      dependsOnChat,
      sourceId: followed ?? plain.sourceIds[0],
      productId: others.length === 0 || !dependsOnChat ? productId : undefined,
    };
  }

  private block(subjects: Draft): Written | undefined {
    // The refusal offers a person, so only a block that names the intent stands in the way of one.
    const mayBlock = ({ kind, match }: Rule): boolean =>
      kind === 'block' && (this.intent !== 'escalation' || match.intent !== undefined);
    const rule = this.rules.find((one) => mayBlock(one) && isAbout(one, { ...subjects, intent: this.intent }));
    return rule && this.refusal(rule);
  }

  private refusal(rule: Rule): Written {
    const { language } = this.message;
    this.hasBlocked = true;
    return this.use(rule, { ...NOTHING, text: textIn(language, rule) ?? BLOCKED[language] });
  }

  private picks(plain: PlainAnswer): Rule[] {
    const { titles, authors } = this.message.mentions;
    const seeksByName = this.intent === 'product_search' && titles.length + authors.length > 0;
    return this.matching('pick', plain).filter(
      ({ match: { question, words, productId } }) =>
        question !== undefined ||
        (BROWSING.includes(this.intent) && (!seeksByName || (words ?? productId) !== undefined)),
    );
  }

  /** Those that are on sale, new to the chat, and within the reader's age. */
  private async picked({ productIds }: Rule): Promise<Series[]> {
    const { memory, mentions } = this.message;
    const seen = [
      ...memory.recent.flatMap((exchange) => exchange.productIds),
      ...memory.notes.focus,
      ...mentions.titles.map(({ productId }) => productId),
    ];
    const series = (await this.turn.store.seriesOf(productIds)) ?? [];
    return series.filter(
      (one) =>
        !one.books.some(({ id }) => seen.includes(id)) &&
        meets(
          { ...one, books: one.books.filter(({ id }) => productIds.includes(id)) },
          { inStockOnly: true, readerAge: memory.notes.readerAge },
        ),
    );
  }

  private matching(kind: OverrideKind, answer: PlainAnswer, intent = this.intent): Rule[] {
    if (ACCOUNT_INTENTS.includes(intent)) return [];
    const scope = this.scopeOf(answer);
    const named = answer.isList ? this.message.mentions.titles.map(({ productId }) => productId) : [];
    const subjects = { intent, productIds: [...answer.productIds, ...named], sourceIds: answer.sourceIds };
    return this.rules.filter((rule) => {
      const { question, productId, sourceId } = rule.match;
      if (rule.kind !== kind) return false;
      if (question === undefined || !scope.dependsOnChat) return isAbout(rule, subjects);
      // "And the second one?" is another question in each chat, so the rule must name what this one refers to.
      const meant = { intent, productIds: [scope.productId ?? []].flat(), sourceIds: [scope.sourceId ?? []].flat() };
      return (productId ?? sourceId) !== undefined && isAbout(rule, meant);
    });
  }

  private use(rule: Rule, draft: Draft): Written {
    this.note(rule);
    return { route: 'override', draft };
  }

  private note({ id }: Rule): void {
    (this.turn.facts.override_ids ??= []).push(id);
  }
}
