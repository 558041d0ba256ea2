import * as z from 'zod';
import { compileMath } from '../cloudwatch/metric-math.ts';
import type { Query } from '../cloudwatch/metric-queries.ts';
import type { Deployment } from '../templates/deployment.ts';

const options = z.object({
  id: z.string(),
  label: z.string().optional(),
  visible: z.boolean().default(true),
  stat: z.string().default('Average'),
  expression: z.string().optional(),
});

/** `[namespace, name, dimension, value, …, options]`, or the options of an expression alone. */
const rowSchema = z.array(z.unknown()).transform((row): Query => {
  const { id, label, visible: isShown, stat, expression } = options.parse(row.at(-1));
  if (expression !== undefined) return { id, label, isShown, math: compileMath(expression) };
  const [namespace = '', name = '', ...pairs] = row.slice(0, -1).map(String);
  const dimensions = Object.fromEntries(pairs.flatMap((key, at) => (at % 2 === 0 ? [[key, pairs[at + 1] ?? '']] : [])));
  return { id, label, isShown, metric: { namespace, name, dimensions }, statistic: stat, seconds: 60 };
});

const title = z.string();
const width = z.int().min(1).max(24);
const widgetSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('alarm'), width, properties: z.object({ title, alarms: z.array(z.string()).max(100) }) }),
  z.object({ type: z.literal('log'), width, properties: z.object({ title, query: z.string() }) }),
  z.object({
    type: z.literal('metric'),
    width,
    properties: z.object({
      title,
      period: z.literal(60),
      view: z.enum(['singleValue', 'timeSeries']),
      stacked: z.boolean(),
      metrics: z.array(rowSchema),
      yAxis: z.object({ left: z.object({ label: z.string() }) }),
      annotations: z.object({ horizontal: z.array(z.object({ label: z.string(), value: z.number() })) }),
    }),
  }),
]);

export type DeployedWidget = z.infer<typeof widgetSchema>;

/** The widgets of each dashboard in the templates, by the last word of its name and in the console's order. */
export function deployedBoards(deployment: Deployment): Map<string, DeployedWidget[]> {
  const dashboards = deployment
    .all('AWS::CloudWatch::Dashboard', { DashboardName: z.string(), DashboardBody: z.string() })
    .map(({ properties }) => properties)
    .sort((a, b) => a.DashboardName.localeCompare(b.DashboardName));
  return new Map(
    dashboards.map(({ DashboardName, DashboardBody }) => [
      DashboardName.replace(/^.*-/, ''),
      z.object({ widgets: z.array(widgetSchema) }).parse(JSON.parse(DashboardBody)).widgets,
    ]),
  );
}
