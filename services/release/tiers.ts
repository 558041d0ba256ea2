export const TIERS = ['haiku', 'sonnet'] as const;
export type Tier = (typeof TIERS)[number];

export const TASKS = ['classify', 'summarize', 'judge'] as const;
export type Task = (typeof TASKS)[number];

export const PURPOSES = ['answer', 'consent', 'cart', ...TASKS, 'reason', 'refine'] as const;
export type Purpose = (typeof PURPOSES)[number];
