import * as z from 'zod';
import { searchableText } from '../../search/name-search.ts';
import { sourceOf } from '../../store/records.ts';
import { needed, tool } from './tool.ts';

const MAX_PAGES = 4;

export const searchFaq = tool({
  name: 'search_faq',
  description: "Finds the store's policies in its help pages. Ask as such a page would be titled.",
  input: z.strictObject({ query: z.string().trim().min(1).max(500) }),
  async run({ query }, { store }) {
    const matches = needed(await store.findFaqs(searchableText(query))).filter(({ isRelevant }) => isRelevant);
    return {
      data: { policies: matches.slice(0, MAX_PAGES).map(({ faq, passage }) => ({ ...sourceOf(faq), passage })) },
    };
  },
});
