/** What an ordinary Node program imports. It uses no workspace and no SQLite. */
import { InputError } from '../shared/errors';
import type { Result } from '../shared/result';
import type { ParamValue } from '../shared/run';
import './native-host';
import './older-node';
import { readSources } from './scenario/sources';
import { allThreads, runDirectly } from './scheduler/direct';
import { Pool } from './scheduler/pool';

export * from './scenario/api';

export interface ScenarioOptions {
  /** Values for the scenario's `param` calls. */
  params?: Record<string, ParamValue>;
  /** Default: every core. */
  threads?: number;
}

let pool: Pool | undefined;

/** Runs a scenario file with its functions compiled, and gives its result. The run is not added to the history. */
export async function runScenario(path: string, options: ScenarioOptions = {}): Promise<Result> {
  const { params = {}, threads = allThreads } = options;
  if (!Number.isInteger(threads) || threads < 1) {
    throw new InputError(
      `runScenario: "threads" must be a whole number of at least 1, but it is ${threads}.`,
    );
  }
  const job = { sources: readSources(path), params, threads, strictParams: true };
  return runDirectly<Result>((pool ??= new Pool()), job, {
    onReport: (report) => report.type === 'log' && process.stderr.write(report.text),
  });
}
