import { join, resolve } from 'node:path';
import type { Routes, RunRequest, WindowState } from '../../shared/api';
import { InputError } from '../../shared/errors';
import type { Sources } from '../../shared/run';
import { netcdfOf } from '../export';
import { sweepOrder } from '../groups/orders';
import type { Host } from '../host';
import { installation } from '../installation';
import { findParams } from '../scenario/params';
import { collectSources, filesByPath, readFromDisk } from '../scenario/sources';
import { submitSweep } from '../slurm/sweeps';
import type { ChangeFeed } from './changes';
import { listExamples } from './examples';
import { listFolder, readText, writeText } from './files';
import { historyHandlers, infoOf } from './history-routes';
import type { Handlers } from './requests';

/** Shows the system's file dialog, and gives the path chosen. */
export type ChooseFile = (request: Routes['files/choose']['request']) => Promise<string | undefined>;

export function createHandlers(host: Host, feed: ChangeFeed, chooseFile?: ChooseFile): Handlers {
  const { workspace, catalogue, scheduler } = host;
  const locate = (path?: string) => resolve(workspace.scenarios, path ?? 'untitled.ts');

  function sourcesOf({ text, path, modulesOfRun, unsaved = {} }: RunRequest): Sources {
    if (modulesOfRun === undefined) {
      return collectSources(locate(path), text, (file) => unsaved[file] ?? readFromDisk(file));
    }
    // The stored run's folder anchors its data too. Only an import that it did not have comes from the disk.
    const { sources } = catalogue.get(modulesOfRun);
    const stored = filesByPath(sources);
    const read = (file: string) => stored[file] ?? unsaved[file] ?? readFromDisk(file);
    return collectSources(join(sources.folder, sources.entry), text, read);
  }

  const orderOf = (request: RunRequest) => ({
    name: request.name,
    params: request.params,
    sources: sourcesOf(request),
  });

  return {
    ...historyHandlers(host),
    about: () => ({
      version: installation.version,
      workspace: workspace.folder,
      scenarios: workspace.scenarios,
      nativeDialogs: chooseFile !== undefined,
    }),
    changes: ({ cursor }, signal) => feed.poll(cursor, signal),

    'examples/list': () => listExamples(),
    'scripts/params': ({ text }) => findParams(text),
    'scripts/imports': ({ text, path }) => {
      const { [locate(path)]: _script, ...modules } = filesByPath(collectSources(locate(path), text));
      return modules;
    },

    'files/list': ({ path }) => listFolder(locate(path)),
    'files/read': ({ path }) => readText(locate(path)),
    'files/write': (request) => writeText({ ...request, path: locate(request.path) }),
    'files/choose': async (request) => {
      if (!chooseFile) throw new InputError("Only the desktop app has the system's file dialogs.");
      return { path: await chooseFile(request) };
    },

    'data/inspect': ({ paths, options = {} }, signal) =>
      host.chores.run('inspect', { paths: paths.map(locate), options }, signal),

    'window/load': () => catalogue.setting<WindowState>('window') ?? { tabs: [], preferences: {} },
    'window/save': (state) => {
      catalogue.saveSetting('window', state);
      return null;
    },

    'live/preview': ({ refinement, ...request }, signal) =>
      scheduler.preview({ sources: sourcesOf(request), params: request.params, refinement }, signal),
    'live/stop': () => {
      scheduler.live.stop();
      return null;
    },

    'runs/start': (request) => infoOf(scheduler.submit(orderOf(request)).run),
    'runs/sweep': async (request) => {
      const order = sweepOrder(orderOf(request), request);
      return infoOf(request.slurm ? await submitSweep(host, order) : scheduler.submit(order).run);
    },
    'runs/get': ({ id }) => catalogue.get(id),
    'runs/result': async ({ id, arrays = true }) => {
      const result = await scheduler.result(id);
      return arrays || !result ? result : { ...result, arrays: {} };
    },
    'runs/release': ({ id, ...release }) => scheduler.release(id, release),
    'runs/netcdf': async ({ id }) => {
      const result = await scheduler.result(id);
      if (!result) throw new InputError('This run has no result to export.');
      return netcdfOf(catalogue.get(id), result);
    },
  };
}
