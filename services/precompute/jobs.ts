import * as z from 'zod';

const HOUR = 3600;

/** The times are UTC: 18:00 is 03:00 in Japan. */
export const JOBS = {
  trending: { cron: { minute: '5' }, everySeconds: HOUR },
  genres: { cron: { minute: '0', hour: '18' }, everySeconds: 24 * HOUR },
  faqs: { cron: { minute: '0', hour: '19' }, everySeconds: 24 * HOUR },
} as const;

export type Job = keyof typeof JOBS;
export const JOB_NAMES = Object.keys(JOBS) as Job[];

/** A question for a task of the live lane to answer into the cache. */
export const choreSchema = z.object({ text: z.string().min(1).max(2000), keepSeconds: z.int().min(1) });
