/** The entry of a thread that shares the items of a job's tasks. */
import { parentPort } from 'node:worker_threads';
import { InputError } from '../../shared/errors';
import { taskNamed } from '../../solvers/study/task';
import '../native-host';
import '../older-node';
import { loadApi } from '../scenario/api-parts';
import { anyLeft, claimItems, join, type Assignment, type ToHelper } from './claims';

function assist({ id, task, input, count, counters, seat }: Assignment): void {
  if (!anyLeft(counters, count)) return;
  const runItem = taskNamed(task).prepare(input);
  join(counters, seat);
  const share = claimItems(runItem, count, counters);
  parentPort!.postMessage({ id, share, isInputError: share.failure?.error instanceof InputError });
}

let turn: Promise<unknown> = Promise.resolve();
parentPort!.on('message', (message: ToHelper) => {
  // Loading the solvers defines their tasks.
  turn = turn.then<unknown>(() => ('task' in message ? assist(message) : loadApi(message.load)));
});
