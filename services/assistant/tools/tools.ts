import * as z from 'zod';
import type { Tool as ToolSpec } from '../../models/prompt.ts';
import { addUp } from './add-up.ts';
import { handOff, remember } from './chat.ts';
import { offerCartChange } from './offer-cart-change.ts';
import { myOrders, offerCancellation, offerReturn } from './orders.ts';
import { checkStock, getRatings, getSeries, productDetails } from './products.ts';
import { searchCatalog } from './search-catalog.ts';
import { searchFaq } from './search-faq.ts';
import type { Tool } from './tool.ts';

/** The one list that the turn, the reasoning workflow and MCP use. */
export const TOOLS: Tool[] = [
  searchCatalog,
  getSeries,
  productDetails,
  checkStock,
  getRatings,
  searchFaq,
  addUp,
  myOrders,
  offerCartChange,
  offerCancellation,
  offerReturn,
  remember,
  handOff,
];

/** These hold nothing of any shopper's. */
export const PUBLIC_TOOLS = TOOLS.filter((one) => !one.needsCustomer && !one.needsConsent && !one.needsChat);

/** Bounds are checked when a tool is called. In the prompt they would only cost tokens. */
const LEFT_OUT = ['$schema', 'additionalProperties', 'minimum', 'maximum', 'minLength', 'maxLength', 'minItems'];

/** The same for every shopper, so that Bedrock caches them. */
export const TOOL_SPECS: ToolSpec[] = TOOLS.map(({ name, description, input }) => {
  const json = JSON.stringify(z.toJSONSchema(input, { io: 'input' }), (key, value: unknown) =>
    LEFT_OUT.includes(key) ? undefined : value,
  );
  return { name, description, input: JSON.parse(json) as object };
});
