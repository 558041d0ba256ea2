import * as z from 'zod';
import { Recent } from '../cache/recent.ts';
import { contentTerms, shareIn } from '../language/content-terms.ts';
import { detectLanguage } from '../language/detect-language.ts';
import { usualWording } from '../language/shop-wording.ts';
import type { Catalog } from '../store/catalog.ts';
import type { Faq } from '../store/records.ts';
import { passagesOf } from './documents.ts';
import { textClauses, type Fused, type HybridSearch, type SearchScope } from './hybrid.ts';

export interface FaqMatch {
  faq: Faq;
  /** The part of the answer that matched: all of it, unless it is long. */
  passage: string;
  chunkId: string;
  score: number;
  /** Above the relevance floor. */
  isRelevant: boolean;
  /** It asks what the shopper asked, no more and no less, so its answer can be given as it stands. */
  isCertain: boolean;
}

const hitSchema = z.object({ itemId: z.string(), passage: z.int() });
const RERANKED = 12;
const LONGEST_READ = 2000;
const FLOOR = { ofQuestionAsked: 0.5, ofAskedCovered: 0.34, ofAskedInAnswerAlone: 0.5 };
const CERTAIN = { ofAskedCovered: 0.99, ofAskedInQuestion: 0.66, ofQuestionAsked: 0.66 };

const TOPIC_KEPT_LONGER = 30;

export class FaqSearch {
  private readonly topics = new Recent<string[]>(100);

  constructor(
    private readonly hybrid: HybridSearch,
    private readonly catalog: Catalog,
  ) {}

  /** The id of the store's page on a fixed topic, such as shipping fees, if it has one. Many turns ask the same. */
  async pageOn(topic: string, scope: SearchScope): Promise<string | undefined> {
    const search = async (): Promise<string[]> =>
      (await this.find(topic, scope)).filter(({ isRelevant }) => isRelevant).map(({ faq }) => faq.id);
    const seconds = TOPIC_KEPT_LONGER * scope.keepSeconds;
    return (await this.topics.get(`${scope.version} ${topic}`, seconds, search, (ids) => ids.length > 0))[0];
  }

  /** Best first, with those under the floor too. */
  async find(question: string, scope: SearchScope): Promise<FaqMatch[]> {
    const worded = usualWording(question);
    const should = textClauses(worded, { head: 1.5, body: 1 });
    if (should.length === 0) return [];
    const words = { query: { bool: { should } } };
    const meaning = { text: question };
    const fused = await this.hybrid.run({ kind: 'faqs', schema: hitSchema, collapse: 'itemId', words, meaning }, scope);
    const hits = new Map(fused.slice(0, RERANKED).map((hit) => [hit.document.itemId, hit]));
    const faqs = await this.catalog.faqs([...hits.keys()], scope);
    const asked = weighted(contentTerms(worded), faqs);
    return faqs
      .flatMap((faq) => {
        const hit = hits.get(faq.id);
        return hit ? judge(faq, hit, asked, question, scope) : [];
      })
      .sort((a, b) => b.score - a.score);
  }
}

/** A term that most of the candidates have does little to tell them apart. The weights add up to 1. */
function weighted(asked: Set<string>, candidates: Faq[]): Map<string, number> {
  const texts = candidates.map(({ question, answer }) =>
    contentTerms(usualWording(`${question}\n${answer.slice(0, LONGEST_READ)}`)),
  );
  const rarities = [...asked].map((term) => {
    const having = texts.filter((terms) => terms.has(term)).length;
    return [term, having === 0 ? 0 : Math.log(1 + texts.length / having)] as const;
  });
  const total = rarities.reduce((sum, [, rarity]) => sum + rarity, 0) || 1;
  return new Map(rarities.map(([term, rarity]) => [term, rarity / total]));
}

function judge(
  faq: Faq,
  hit: Fused<z.infer<typeof hitSchema>>,
  weights: Map<string, number>,
  question: string,
  scope: SearchScope,
): FaqMatch {
  const passages = passagesOf(faq.answer);
  const passage = (passages[hit.document.passage] ?? passages[0] ?? '').trim();
  const asked = new Set(weights.keys());
  const itsQuestion = contentTerms(usualWording(faq.question));
  const ofQuestionAsked = shareIn(itsQuestion, asked);
  const ofAskedInQuestion = shareIn(asked, itsQuestion);
  const itsTerms = new Set([...itsQuestion, ...contentTerms(usualWording(passage))]);
  const ofAskedCovered = shareIn(asked, itsTerms);
  const weightIn = (terms: Set<string>): number =>
    [...weights].reduce((sum, [term, weight]) => sum + (terms.has(term) ? weight : 0), 0);
  const isInLanguage = detectLanguage(faq.question) === detectLanguage(question);
  const sharesEnough =
    ofQuestionAsked >= FLOOR.ofQuestionAsked ||
    ofAskedCovered >= (ofAskedInQuestion > 0 ? FLOOR.ofAskedCovered : FLOOR.ofAskedInAnswerAlone);
  const asksTheSame =
    ofAskedCovered >= CERTAIN.ofAskedCovered &&
    ofAskedInQuestion >= CERTAIN.ofAskedInQuestion &&
    ofQuestionAsked >= CERTAIN.ofQuestionAsked;
  return {
    faq,
    passage,
    chunkId: `${faq.id}#${hit.document.passage}`,
    score:
      hit.rank +
      hit.wordScore +
      0.5 * ofQuestionAsked +
      weightIn(itsTerms) +
      0.5 * weightIn(itsQuestion) +
      (isInLanguage ? 0.5 : 0),
    isRelevant: sharesEnough || hit.similarity >= scope.minSimilarity,
    isCertain: isInLanguage && passages.length === 1 && asksTheSame,
  };
}
