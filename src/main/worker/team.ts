import { Worker } from 'node:worker_threads';
import { InputError } from '../../shared/errors';
import { runHere } from '../../solvers/study/runtime';
import type { Task } from '../../solvers/study/task';
import { ownGate } from '../native-gate';
import type { ApiNames } from '../scenario/api-parts';
import {
  abandon,
  claimItems,
  hasJoined,
  itemsDone,
  newCounters,
  type Assignment,
  type Share,
  type ToHelper,
} from './claims';
import { THREAD_LIMITS } from './limits';

/** A thread that works for a job's own thread, and ends with it. */
class Helper {
  dead = false;
  private loaded: ApiNames = [];
  private readonly thread: Worker;
  private readonly waiting = new Map<number, (share: Share) => void>();

  constructor(entry: string) {
    this.thread = new Worker(entry, { resourceLimits: THREAD_LIMITS, workerData: ownGate });
    this.thread.on('message', ({ id, share, isInputError }) => {
      // Cloning an error drops its class.
      if (isInputError) share.failure.error = new InputError(share.failure.error.message);
      this.waiting.get(id)?.(share);
    });
    this.thread.on('error', (error) => {
      this.dead = true;
      for (const resolve of this.waiting.values())
        resolve({ outputs: new Map(), failure: { index: -1, error } });
    });
    this.thread.unref();
  }

  load(names: ApiNames): void {
    if (names !== this.loaded) this.thread.postMessage({ load: (this.loaded = names) } satisfies ToHelper);
  }

  assign(assignment: Assignment): Promise<Share> {
    this.thread.postMessage(assignment);
    return new Promise((resolve) => this.waiting.set(assignment.id, resolve));
  }

  forget(id: number): void {
    this.waiting.delete(id);
  }
}

/** Runs tasks on this thread and on helpers, which start when first needed and are kept for later tasks and jobs. */
export class Team {
  private helpers: Helper[] = [];
  private assignments = 0;
  /** The parts of the scenario API whose tasks the present job may give out. */
  apiNames: ApiNames = [];

  constructor(private readonly helperEntry: string) {}

  async parallel<Input, Output>(
    threads: number,
    task: Task<Input, Output>,
    input: Input,
    count: number,
    onProgress?: (fraction: number) => void,
  ): Promise<Output[]> {
    const helpers = this.recruit(Math.min(threads, count) - 1);
    if (helpers.length === 0) return runHere(task.prepare(input), count, onProgress);

    const id = this.assignments++;
    const counters = newCounters(helpers.length);
    const report = () => onProgress?.(itemsDone(counters) / count);
    // It also keeps this thread's event loop alive while only the helpers have work.
    const timer = setInterval(report, 50);
    try {
      const promised = helpers.map((helper, seat) =>
        helper.assign({ id, task: task.name, input, count, counters, seat }),
      );
      const own = claimItems(task.prepare(input), count, counters, report);
      const others = await Promise.all(promised.filter((_, seat) => hasJoined(counters, seat)));
      const outputs = gather([own, ...(others as Share<Output>[])], count);
      report();
      return outputs;
    } finally {
      clearInterval(timer);
      abandon(counters, count);
      for (const helper of helpers) helper.forget(id);
    }
  }

  /** Starts helpers, if there are not yet so many, and has them load the job's solvers. */
  recruit(wanted: number): Helper[] {
    this.helpers = this.helpers.filter((helper) => !helper.dead);
    while (this.helpers.length < wanted) this.helpers.push(new Helper(this.helperEntry));
    const chosen = this.helpers.slice(0, Math.max(0, wanted));
    for (const helper of chosen) helper.load(this.apiNames);
    return chosen;
  }
}

function gather<Output>(shares: Share<Output>[], count: number): Output[] {
  // Items are claimed in order, so the lowest failure is the one that a single thread would have met.
  const [first] = shares.flatMap((share) => share.failure ?? []).sort((a, b) => a.index - b.index);
  if (first) throw first.error;
  const outputs = new Array<Output>(count);
  for (const share of shares) for (const [index, output] of share.outputs) outputs[index] = output;
  return outputs;
}
