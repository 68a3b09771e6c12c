import type { DataReport } from './data-report';
import type {
  Clutter,
  Column,
  ColumnKey,
  DiskUse,
  Imported,
  LabelCount,
  QueueMove,
  QueueState,
  RunEdit,
  RunQuery,
  RunSelection,
} from './history';
import type { Result } from './result';
import type { ParamSpec, ParamValue, RunDetail, RunError, RunInfo } from './run';
import type { SlurmOptions, SlurmStatus, SweepPlan } from './sweep';
import type { Layer } from './view';

export interface Example {
  /** The file's name in resources/examples, without `.ts`. */
  id: string;
  title: string;
  /** The gallery's heading for it, such as "Where does material go?". */
  question: string;
  description: string;
  text: string;
}

interface FolderEntry {
  name: string;
  path: string;
  isFolder: boolean;
}

/** An open tab. `unsaved` is the editor's text where it differs from the file's. */
export interface Tab {
  key: string;
  title: string;
  path?: string;
  unsaved?: string;
  params: Record<string, ParamValue>;
}

/** What the window restores after a restart. */
export interface WindowState {
  tabs: Tab[];
  activeTab?: string;
  preferences: Record<string, unknown>;
}

export interface RunRequest {
  name: string;
  text: string;
  /** Where the script is or would be saved, which anchors its imports and data. Default: the scenarios folder. */
  path?: string;
  /** Take imported modules from this stored run and not from disk. */
  modulesOfRun?: string;
  /** The unsaved text of other open files, by path. Imports prefer it to what is on disk. */
  unsaved?: Record<string, string>;
  params: Record<string, ParamValue>;
}

/** `params` are the settings that all members share. */
export interface SweepRequest extends RunRequest {
  plan: SweepPlan;
  /** Compute every member, even one that has finished before with identical inputs. */
  fresh?: boolean;
  /** Submit it as a Slurm job array. Not for a bisection. */
  slurm?: SlurmOptions;
}

/** What live mode shows of a scenario. Its result has views and a summary, and no arrays. */
export interface Preview {
  result?: Result;
  error?: RunError;
  /** The factor of resolution that it was computed at. Below 1, it is coarse. */
  refinement: number;
  log: string;
  seconds: number;
}

export interface Comparison {
  /** A short name for each run, such as `A: eps = 0.1`, as the views use it. */
  labels: string[];
  /**
   * Tables of the parameters that differ and of the summaries, overlaid curves, and for each field a panel of the first
   * run's, another's and their difference. The plots of a panel have the same axes, so their zoom can be linked.
   */
  result: Result;
  /** The script and modules whose text differs, with each run's text, or `null` where it has no such file. */
  scripts: { file: string; texts: (string | null)[] }[];
}

export type MenuCommand =
  | 'new'
  | 'open'
  | 'save'
  | 'save-as'
  | 'close-tab'
  | 'run'
  | 'stop'
  | 'gallery'
  | 'theme'
  | 'docs'
  | 'import';

type Route<Request, Response> = { request: Request; response: Response };
type Nothing = Record<string, never>;

/**
 * Every call from the window to the host is `POST /api/<name>` with a JSON body. The answer is a container of
 * packing.ts, so that arrays travel as bytes. A failure is a status of 400 or more with the JSON `{ error }`.
 */
export interface Routes {
  about: Route<Nothing, { version: string; workspace: string; scenarios: string; nativeDialogs: boolean }>;
  /**
   * Long poll: answers when something has happened since `cursor`, or after some seconds. `runs` are those that changed,
   * in their labels too. With `stale`, more changed than are given, or some were deleted: fetch again what is shown.
   */
  changes: Route<
    { cursor?: number },
    { cursor: number; runs: RunInfo[]; stale?: boolean; commands: (MenuCommand | { imported: Imported })[] }
  >;

  'examples/list': Route<Nothing, Example[]>;
  /** The `param` calls in a script's text, found without running it. */
  'scripts/params': Route<{ text: string }, ParamSpec[]>;
  /** The text of the user's modules that a script imports, by absolute path, for the editor's type checker. */
  'scripts/imports': Route<{ text: string; path?: string }, Record<string, string>>;

  'files/list': Route<{ path: string }, { path: string; parent?: string; entries: FolderEntry[] }>;
  'files/read': Route<{ path: string }, { text: string; modified: number }>;
  /** Refused with 409 if the file exists and its time is not `modified`, unless `overwrite` is set. */
  'files/write': Route<
    { path: string; text: string; modified?: number; overwrite?: boolean },
    { modified: number }
  >;
  /** The system's file dialog, where `nativeDialogs` is set. No path means that it was cancelled. */
  'files/choose': Route<{ purpose: 'open' | 'save' | 'data'; suggestion?: string }, { path?: string }>;

  'window/load': Route<Nothing, WindowState>;
  'window/save': Route<WindowState, null>;

  'runs/start': Route<RunRequest, RunInfo>;
  'runs/stop': Route<{ id: string }, null>;
  /** Queues a stopped, interrupted or failed run again under its id. It goes on from its checkpoint, and a group from its finished members. */
  'runs/resume': Route<{ id: string }, RunInfo>;
  'runs/list': Route<RunQuery & { offset?: number; limit?: number }, { runs: RunInfo[]; total: number }>;
  'runs/get': Route<{ id: string }, RunDetail>;
  /** The finished result, or the latest partial one. `arrays: false` empties its `arrays`, which no view needs. */
  'runs/result': Route<{ id: string; arrays?: boolean }, Result | null>;
  /** What a click at `point` adds to a view that has `release`. It evaluates the run's script and stores nothing. */
  'runs/release': Route<{ id: string; study: number; point: number[]; frame?: number }, Layer[]>;
  'runs/netcdf': Route<{ id: string }, Uint8Array>;
  /** A PNG of the first plot, 240 by 160 dots, or `null` where there is no plot or the run has not ended. */
  'runs/thumbnail': Route<{ id: string }, Uint8Array | null>;

  /**
   * Evaluates a scenario outside the queue and stores nothing. A coarse pass that fails is done again at a `refinement`
   * of 1. Gives `null` if a later request or `live/stop` displaced it.
   */
  'live/preview': Route<RunRequest & { refinement: number }, Preview | null>;
  'live/stop': Route<Nothing, null>;

  // Each of these starts a group. Follow it through `changes`, draw `runs/result`, which grows as members finish, and use
  // `runs/stop` and `runs/resume`, as for any run. The search `in:ID` lists its members.
  'runs/sweep': Route<SweepRequest, RunInfo>;
  /** Check convergence of a run that is done. Default: 3 levels, each finer by a factor of 2. */
  'runs/converge': Route<{ id: string; factor?: number; levels?: number }, RunInfo>;
  /** Runs a saved run or sweep again. `summary.verdict` is `identical`, `rounding`, `different` or `failed`. */
  'runs/reproduce': Route<{ id: string }, RunInfo>;

  /** Two to eight runs, each against the first. Nothing is stored. */
  'runs/compare': Route<{ ids: string[] }, Comparison>;

  /** The parameters and summary numbers of the first thousand runs that match. */
  'runs/columns': Route<RunQuery, Column[]>;
  /** The tags and projects in use. A project exists while a run is in it. */
  'runs/labels': Route<Nothing, { tags: LabelCount[]; projects: LabelCount[] }>;
  /** Gives the number of runs changed. */
  'runs/edit': Route<{ runs: RunSelection; edit: RunEdit }, number>;
  /** Stops those under way. A group takes its members along. Give the ids that it returns to `runs/restore` to undo it. */
  'runs/trash': Route<{ runs: RunSelection }, string[]>;
  'runs/restore': Route<{ runs: RunSelection }, string[]>;
  /** CSV, in which no text is a formula. Default: every column. */
  'runs/table': Route<{ runs: RunSelection; columns?: ColumnKey[] }, string>;
  /** A `.spxb` file of runs, with the members of groups. Import one through `Uploads`, or by its path. */
  'runs/bundle': Route<{ runs: RunSelection }, Uint8Array>;
  'runs/import': Route<{ path: string }, Imported>;
  /** One HTML page that needs nothing else, with figures, parameters, script and citations. */
  'runs/report': Route<{ id: string }, string>;

  'disk/use': Route<Nothing, DiskUse>;
  /** Deletes for good. Gives the bytes freed. */
  'disk/clean': Route<{ remove: Clutter[] }, number>;

  'queue/get': Route<Nothing, QueueState>;
  'queue/move': Route<QueueMove, QueueState>;
  /** `null` lifts the limit. Runs that have started keep their threads. */
  'queue/limit': Route<{ threads: number | null }, QueueState>;

  /** Whether this machine can submit to Slurm, and to which partitions. */
  'slurm/about': Route<Nothing, { available: boolean; partitions: string[] }>;
  /**
   * Asks Slurm about a sweep now and collects the members that have finished, as the host does by itself now and then.
   * `runs/stop` cancels the sweep, and `runs/resume` submits its lost and failed members again.
   */
  'slurm/status': Route<{ id: string }, SlurmStatus>;

  /** How `openFlow(paths, options)` would read data. Relative paths start at the scenarios folder. */
  'data/inspect': Route<{ paths: string[]; options?: Record<string, unknown> }, DataReport>;
}

/** `POST /upload/<name>?<request as a query>`, whose body is a file's bytes. Answers and failures are those of `Routes`. */
export interface Uploads {
  /**
   * Copies a file to `path`, which is relative and has forward slashes, in the workspace's data folder. Gives its absolute
   * path. Refused with 409 if a file with other contents is there, unless `overwrite` is set.
   */
  data: Route<{ path: string; overwrite?: 'true' }, { path: string }>;
  bundle: Route<Nothing, Imported>;
}
