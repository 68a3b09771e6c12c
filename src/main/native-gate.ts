/**
 * Koffi aborts the whole process if a thread is terminated while it sets up a call. So a job's threads set up only
 * through a gate, and whoever ends them first closes it and waits until they are out. The calls themselves are safe.
 */
import { isMainThread, workerData } from 'node:worker_threads';

const [CLOSED, INSIDE] = [0, 1];
/** A thread that died inside never comes out. */
const LONGEST_WAIT_MILLISECONDS = 2000;

/** What a thread is given as its `workerData`, and passes on to its helpers. */
export interface Gate {
  separatrixGate: Int32Array;
}

export const ownGate = (workerData as Partial<Gate> | null)?.separatrixGate && (workerData as Gate);

const toClose = new Set<Gate>(ownGate ? [ownGate] : []);
process.on('exit', () => toClose.forEach(closeGate));

/** None off the main thread: another program's thread may be terminated without notice, and takes ours with it. */
export function newGate(): Gate | undefined {
  if (!isMainThread) return undefined;
  const gate = { separatrixGate: new Int32Array(new SharedArrayBuffer(8)) };
  toClose.add(gate);
  return gate;
}

export function closeGate(gate: Gate): void {
  const { separatrixGate: state } = gate;
  toClose.delete(gate);
  Atomics.store(state, CLOSED, 1);
  for (let inside; (inside = Atomics.load(state, INSIDE)) > 0;)
    if (Atomics.wait(state, INSIDE, inside, LONGEST_WAIT_MILLISECONDS) === 'timed-out') return;
}

/** Gives undefined, without the work, on a thread whose gate is closed or that has none. The main thread needs none. */
export function throughGate<Value>(work: () => Value): Value | undefined {
  if (!ownGate) return isMainThread ? work() : undefined;
  const { separatrixGate: state } = ownGate;
  Atomics.add(state, INSIDE, 1);
  try {
    return Atomics.load(state, CLOSED) ? undefined : work();
  } finally {
    Atomics.sub(state, INSIDE, 1);
    Atomics.notify(state, INSIDE);
  }
}
