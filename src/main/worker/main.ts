/** The entry of a thread that runs jobs, one at a time. */
import { parentPort } from 'node:worker_threads';
import { InputError, messageOf } from '../../shared/errors';
import { pack, packSharing } from '../../shared/packing';
import { installation } from '../installation';
import '../native-host';
import '../older-node';
import { apiNamesIn, loadApi } from '../scenario/api-parts';
import { CHORES } from './chores';
import { Evaluation, type Services } from './evaluation';
import { watchThread } from './hygiene';
import type { Chore, FromWorker, Job, ToWorker } from './protocol';
import { Team } from './team';

const LOG_CHARACTERS = 1_000_000;
/** Each write costs the host a message, so a flood of short ones must run out too. */
const LEAST_WRITE = 20;
/** Only the end of a thread is sure to give its memory back at once. */
const MOST_IDLE_BYTES = 200e6;
/** A large study is likely to share out its work, so helpers start while it sets up. A wrong guess costs a few idle threads. */
const LARGE_STUDY_BYTES = 10e6;
const MOST_EARLY_HELPERS = 7;

const port = parentPort!;
const team = new Team(installation.threadEntry('helper'));
const reservations = new Map<number, (refusal?: string) => void>();
let requests = 0;
let logLeft = 0;
let abort: ((error: unknown) => void) | undefined;

function send(message: FromWorker): void {
  const packed = 'packed' in message ? message.packed : message.type === 'end' && message.ending.packed;
  const buffers = [packed || []].flat().map(({ buffer }) => buffer);
  port.postMessage(
    message,
    buffers.filter((buffer) => buffer instanceof ArrayBuffer),
  );
}

function log(text: string): void {
  if (logLeft <= 0) return;
  const kept = text.slice(0, logLeft);
  logLeft -= Math.max(text.length, LEAST_WRITE);
  send({ type: 'log', text: logLeft > 0 ? kept : `${kept}\n[The log is full. Later output is dropped.]\n` });
}

/** While a job waits for nothing from the host, the port must not hide that it waits for nothing at all. */
function holdPort(): void {
  if (abort && reservations.size === 0) port.unref();
  else port.ref();
}

async function runJob(job: Job): Promise<void> {
  team.apiNames = apiNamesIn(job.sources);
  // The script's own evaluation reports a failure to load.
  await loadApi(team.apiNames).catch(() => {});
  const start = performance.now();
  const isClean = watchThread();
  let largest = 0;
  const services: Services = {
    report: send,
    log,
    reserve(study, bytes) {
      largest = Math.max(largest, bytes);
      if (bytes > LARGE_STUDY_BYTES) team.recruit(Math.min(job.threads - 1, MOST_EARLY_HELPERS));
      return new Promise((resolve) => {
        reservations.set(++requests, resolve);
        holdPort();
        send({ type: 'reserve', request: requests, study, bytes });
      });
    },
    free: (study) => send({ type: 'free', study }),
    parallel: (...args) => team.parallel(job.threads, ...args),
  };
  const evaluation = new Evaluation(job, services);
  logLeft = LOG_CHARACTERS;
  let outcome;
  // A script that was aborted may still be running. One that has thrown is over.
  let isOver = false;
  try {
    const value = await new Promise((resolve, reject) => {
      abort = reject;
      holdPort();
      evaluation
        .evaluate()
        .finally(() => (isOver = true))
        .then(resolve, reject);
    });
    outcome = { packed: packSharing(value) };
  } catch (error) {
    outcome = { error: evaluation.fail(error) };
  }
  abort = undefined;
  holdPort();
  const ending = {
    ...outcome,
    seconds: (performance.now() - start) / 1000,
    timings: evaluation.meter.timings(),
  };
  const reusable = isOver && evaluation.meter.idle && largest < MOST_IDLE_BYTES && isClean();
  send({ type: 'end', ending, reusable });
}

async function runChore({ chore, input }: Chore): Promise<void> {
  const outcome = await CHORES[chore](input as never).then(
    (value) => ({ packed: pack(value) }),
    (error: unknown) => ({ error: { message: messageOf(error) } }),
  );
  send({ type: 'end', ending: { ...outcome, seconds: 0, timings: {} }, reusable: true });
}

// A thread's own streams wait for its event loop, which a computation never yields to.
for (const stream of [process.stdout, process.stderr]) {
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
    log(typeof chunk === 'string' ? chunk : Buffer.from(chunk).toString());
    const done = rest.at(-1);
    if (typeof done === 'function') done(null);
    return true;
  };
}

// The user's frame may lie deep under a solver's.
Error.stackTraceLimit = 60;
process.on('uncaughtException', (error) => abort?.(error));
process.on('unhandledRejection', (error) => abort?.(error));
process.on('beforeExit', () => {
  abort?.(new InputError('The script waits for a promise that nothing will ever settle.'));
});

port.on('message', (message: ToWorker) => {
  if (message.type === 'job')
    return void ('chore' in message.job ? runChore(message.job) : runJob(message.job));
  reservations.get(message.request)?.(message.refusal);
  reservations.delete(message.request);
  holdPort();
});
