import * as z from 'zod';

/** What a curator has blocked. A turn's searches do not find it, so the shopper gets the next best. */
export const withheldSchema = z.object({
  productIds: z.array(z.string()),
  sourceIds: z.array(z.string()),
  /** By source: a curator's text, which is found in place of the page's. */
  corrected: z.array(z.object({ sourceId: z.string(), text: z.string() })),
});
export type Withheld = z.infer<typeof withheldSchema>;

export const NOTHING_WITHHELD: Withheld = { productIds: [], sourceIds: [], corrected: [] };
