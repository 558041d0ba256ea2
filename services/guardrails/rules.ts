const OUTPUT_RULES = [
  'personal_data',
  'price',
  'date',
  'product_id',
  'competitor',
  'abuse',
  'system_prompt',
  'off_topic',
] as const;
export const GUARDRAIL_RULES = ['injection', 'bedrock', ...OUTPUT_RULES] as const;

export type OutputRule = (typeof OUTPUT_RULES)[number];
export type GuardrailRule = (typeof GUARDRAIL_RULES)[number];
