import type { Language, ProductCard } from './server-frames.ts';

/** `GET /products`, which exists only where the demo shop is switched on. */
export interface ShowcaseResponse {
  /** One for each series. */
  products: ShowcaseProduct[];
  /** The other volumes and editions. They have no tile, but a card in the chat may link to their page. */
  otherVolumes: ShowcaseProduct[];
}

export interface ShowcaseProduct extends ProductCard {
  authors: string[];
  authorsJa: string[];
  genres: Record<Language, string>[];
  synopsis?: string;
  synopsisJa?: string;
  score?: number;
}

/** `shop.json`, served beside the demo shop's page. URLs may be relative to the page. */
export interface ShopSettings {
  tokenUrl: string;
  socketUrl: string;
  productsUrl: string;
  /** Whom the page may sign in as. Empty on AWS, where only the store's own issuer signs customers in. */
  customers: { id: string; label: Record<Language, string> }[];
  model: 'simulated' | 'endpoint' | 'ollama' | 'bedrock';
}
