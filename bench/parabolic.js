// The twelve known singular times, and the quenching time beside SciPy's Radau on the same mesh. One thread.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runScenario, scratch } from './cli.js';
import { load, measure, runPeer } from './load.js';

const FOLDER = 'src/solvers/singularities/parabolic';
const ours = await load(
  ...['check-cases', 'problem', 'graded/march'].map((name) => `${FOLDER}/${name}.ts`),
  'src/solvers/kernel/instrument.ts',
  'src/solvers/kernel/tracer.ts',
);
const rounded = (value) => Number(value.toPrecision(2));

const table = {};
for (const { name, options, time } of ours.CONTINUUM_CASES) {
  const file = join(scratch, 'case.ts');
  writeFileSync(
    file,
    `import { parabolicSingularity } from 'separatrix';
export default parabolicSingularity({ duration: 1, ${options} });`,
  );
  const { summary, seconds, cpu } = runScenario(file, '--threads', '1');
  const error = Math.abs(summary.time - time);
  table[name] = {
    'error (target 1e-7)': rounded(error),
    timeError: rounded(summary.timeError),
    'seconds (target 2)': rounded(seconds),
    'CPU s, whole process': rounded(cpu),
  };
  if (!(error < 1e-7)) process.exitCode = 1;
}
console.table(table);

// Elements of degree 6 that double in width from the heated end, from 2^-20 up to 1/8.
const degree = 6;
const tolerances = [1e-7, 1e-5, 1e-4, 1e-3, 1e-2];
const edges = [
  ...Array.from({ length: 7 }, (_, k) => k / 8),
  ...Array.from({ length: 18 }, (_, k) => 1 - 2 ** -(k + 3)),
  1,
];
const cells = edges.slice(1).map((edge, k) => ({ from: edges[k], share: edge - edges[k], most: 1 }));
const { instrument, TRACER_NAME, tracer, march, Problem, CONTINUUM_CASES } = ours;
const [{ options, time }] = CONTINUUM_CASES;
const source = `return { domain: [0, 1], dimension: 1, duration: 1, ${options} };`;
const given = new Function(TRACER_NAME, instrument(source, 'quenching.js'))(tracer);

/** Our times include tracing and compiling the flux. */
function timed(tolerance) {
  let run;
  const ignore = () => {};
  const timing = measure(
    () => (run = march(new Problem(given, ignore), { degree, tolerance, cells }, undefined, ignore)),
    30,
  );
  const { steps, value } = run.history.samples.at(-1);
  return { ...timing, tolerance, steps, time: run.time, lastGap: 1 - value };
}

const mine = tolerances.map(timed);
const theirs = runPeer('scipy_quenching.py', { edges, degree, runs: mine });
const fastest = (runs) =>
  runs.filter((run) => Math.abs(run.time - time) < 1e-7).sort((a, b) => a.cpu - b.cpu)[0];
const row = (run, peer) => ({
  'times as fast (target 10)': rounded(peer.cpu / run.cpu),
  'CPU ms': rounded(1e3 * run.cpu),
  'SciPy CPU ms': rounded(1e3 * peer.cpu),
  error: rounded(Math.abs(run.time - time)),
  'SciPy error': rounded(Math.abs(peer.time - time)),
  steps: run.steps,
  'SciPy steps': peer.steps,
  'peak MB': Math.round(run.megabytes),
  'SciPy MB': Math.round(peer.megabytes),
});
console.table({
  ...Object.fromEntries(mine.map((run, k) => [`tolerance ${run.tolerance}`, row(run, theirs[k])])),
  'fastest of each within 1e-7': row(fastest(mine), fastest(theirs)),
});
