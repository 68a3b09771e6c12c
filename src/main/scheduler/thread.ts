import { EventEmitter } from 'node:events';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../shared/errors';
import { installation } from '../installation';
import { closeGate, newGate } from '../native-gate';
import { THREAD_LIMITS } from '../worker/limits';
import type { FromWorker, ToWorker } from '../worker/protocol';
import { formatBytes } from './memory';

const WATCH_MILLISECONDS = 100;
const MOST_HEAP_BYTES = 2e9;

export const MEMORY_ADVICE = 'Keep large data in a Float64Array, not in plain arrays and objects.';

export type RunnerEvents = { message: [FromWorker]; death: [reason: string] };

/** Something that runs jobs, one at a time. After `death` it is good only for ending. */
export interface Runner extends EventEmitter<RunnerEvents> {
  send(message: ToWorker): void;
  end(): void;
}

/** Threads that were told to end and still hold their memory. */
let ending = 0;

/** A worker thread of this process. It keeps the process alive only while it has a job. */
export class JobThread extends EventEmitter<RunnerEvents> implements Runner {
  private readonly worker: Worker;
  private readonly gate = newGate();
  private watch?: NodeJS.Timeout;

  constructor(private readonly memoryLimit: number) {
    super();
    // V8 may abort the whole process when a thread reaches its heap limit, so that is set far above our own.
    const resourceLimits = { ...THREAD_LIMITS, maxOldGenerationSizeMb: (8 * MOST_HEAP_BYTES) / 1e6 };
    this.worker = new Worker(installation.threadEntry('worker'), {
      resourceLimits,
      execArgv: [],
      workerData: this.gate,
    });
    this.worker.on('message', (message: FromWorker) => {
      if (message.type === 'end') clearInterval(this.watch);
      this.emit('message', message);
    });
    this.worker.on('error', (error) => this.emit('death', messageOf(error)));
    this.worker.on('exit', (code) => {
      this.emit('death', `The script called process.exit(${code}) before it had a result.`);
    });
    this.worker.unref();
  }

  send(message: ToWorker): void {
    if (message.type === 'job') this.watch = setInterval(() => void this.checkMemory(), WATCH_MILLISECONDS);
    this.worker.postMessage(message);
  }

  end(): void {
    clearInterval(this.watch);
    if (this.gate) closeGate(this.gate);
    ending++;
    void this.worker.terminate().finally(() => ending--);
  }

  /** A script's own allocations are in no study's estimate. End its run before the system ends the process. */
  private async checkMemory(): Promise<void> {
    if (ending === 0 && process.memoryUsage.rss() > this.memoryLimit) {
      this.emit('death', `The run ran out of memory: runs here may use ${formatBytes(this.memoryLimit)}.`);
    }
    const heap = await this.worker.getHeapStatistics?.().catch(() => undefined);
    if (!heap) return;
    const allowed = Math.min(MOST_HEAP_BYTES, heap.heap_size_limit / 2);
    if (heap.used_heap_size > allowed) {
      this.emit(
        'death',
        `The run ran out of memory: its heap passed ${formatBytes(allowed)}. ${MEMORY_ADVICE}`,
      );
    }
  }
}
