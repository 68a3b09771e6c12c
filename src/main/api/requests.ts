import { z } from 'zod';
import type { Routes } from '../../shared/api';
import { paramsSchema as params, planSchema, slurmSchema } from '../catalogue/schemas';

export type Handlers = {
  [Name in keyof Routes]: (
    request: Routes[Name]['request'],
    signal: AbortSignal,
  ) => Routes[Name]['response'] | Promise<Routes[Name]['response']>;
};

const nothing = z.object({});
const text = z.string();
const id = z.object({ id: text });
const count = z.int().min(0);
const flag = z.boolean().optional();
const texts = z.array(text);
const start = z.object({
  name: text,
  text,
  path: text.optional(),
  modulesOfRun: text.optional(),
  unsaved: z.record(text, text).optional(),
  params,
});
const query = z.object({
  search: text.optional(),
  trash: flag,
  topLevel: flag,
  sort: z.object({ by: text, descending: flag }).optional(),
});
const selection = z.object({ runs: z.union([z.object({ ids: texts }), z.object({ matching: query })]) });
const edit = z
  .object({ name: text, note: text, starred: z.boolean(), project: text, addTags: texts, removeTags: texts })
  .partial();
const tab = z.looseObject({
  key: text,
  title: text,
  path: text.optional(),
  unsaved: text.optional(),
  params,
});

/** What each route accepts. */
export const REQUESTS: { [Name in keyof Routes]: z.ZodType<Routes[Name]['request']> } = {
  about: nothing,
  changes: z.object({ cursor: count.optional() }),
  'examples/list': nothing,
  'scripts/params': z.object({ text }),
  'scripts/imports': z.object({ text, path: text.optional() }),
  'files/list': z.object({ path: text }),
  'files/read': z.object({ path: text }),
  'files/write': z.object({
    path: text,
    text,
    modified: z.number().optional(),
    overwrite: z.boolean().optional(),
  }),
  'files/choose': z.object({ purpose: z.enum(['open', 'save', 'data']), suggestion: text.optional() }),
  'window/load': nothing,
  'window/save': z.looseObject({
    tabs: z.array(tab),
    activeTab: text.optional(),
    preferences: z.record(text, z.unknown()),
  }),
  'runs/start': start,
  'runs/stop': id,
  'runs/resume': id,
  'runs/list': query.extend({ offset: count.optional(), limit: count.optional() }),
  'runs/get': id,
  'runs/result': id.extend({ arrays: flag }),
  'runs/release': id.extend({ study: count, point: z.array(z.number()), frame: count.optional() }),
  'runs/netcdf': id,
  'runs/thumbnail': id,
  'live/preview': start.extend({ refinement: z.number().positive().max(1) }),
  'live/stop': nothing,
  'runs/sweep': start.extend({ plan: planSchema, fresh: flag, slurm: slurmSchema.optional() }),
  'runs/converge': id.extend({ factor: z.number().optional(), levels: z.int().optional() }),
  'runs/reproduce': id,
  'runs/compare': z.object({ ids: texts }),
  'runs/columns': query,
  'runs/labels': nothing,
  'runs/edit': selection.extend({ edit }),
  'runs/trash': selection,
  'runs/restore': selection,
  'runs/table': selection.extend({ columns: texts.optional() }),
  'runs/bundle': selection,
  'runs/import': z.object({ path: text }),
  'runs/report': id,
  'disk/use': nothing,
  'disk/clean': z.object({ remove: z.array(z.enum(['trash', 'checkpoints', 'cache', 'temporary'])) }),
  'queue/get': nothing,
  'queue/move': id.extend({ priority: z.enum(['low', 'normal', 'high']).optional(), before: text.nullish() }),
  'queue/limit': z.object({ threads: z.int().min(1).max(1024).nullable() }),
  'slurm/about': nothing,
  'slurm/status': id,
  'data/inspect': z.object({ paths: z.array(text).min(1), options: z.record(text, z.unknown()).optional() }),
};
