import { preferHugePages } from '../kernel/native';

/** Work that splits into independent items. An item's value must not depend on which thread runs it. */
export interface Task<Input, Output> {
  name: string;
  /** Called once on each thread, to compile kernels and allocate scratch space. Returns what runs one item. */
  prepare(input: Input): (index: number) => Output;
}

const tasks = new Map<string, Task<never, unknown>>();

/** Call at a module's top level, so that every thread that loads the solvers can find the task by name. */
export function defineTask<Input, Output>(
  name: string,
  prepare: (input: Input) => (index: number) => Output,
): Task<Input, Output> {
  const task = { name, prepare };
  tasks.set(name, task);
  return task;
}

export function taskNamed(name: string): Task<unknown, unknown> {
  const task = tasks.get(name);
  if (!task) throw new Error(`No task is named "${name}".`);
  return task as Task<unknown, unknown>;
}

/** An array that all threads of a task see and may fill. */
export function sharedFloats(length: number): Float64Array {
  const buffer = new SharedArrayBuffer(8 * length);
  preferHugePages(buffer);
  return new Float64Array(buffer);
}

export function sharedBytes(length: number): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(length));
}
