// The double gyre's right-hand side alone, beside C with gcc -Ofast -march=native and libmvec. One thread.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { scratch } from './cli.js';
import { load, measure } from './load.js';

const { compileBatch, instrument, traceFunction, tracer, TRACER_NAME } = await load(
  ...['compile', 'instrument', 'trace', 'tracer'].map((name) => `src/solvers/kernel/${name}.ts`),
);
const [POINTS, CALLS, ROUNDS] = [256, 100_000, 7];
const SOURCE = `return (t, [x, y]) => {
  const a = 0.25 * Math.sin(0.2 * Math.PI * t);
  const f = a * x * x + (1 - 2 * a) * x;
  return [
    -0.1 * Math.PI * Math.sin(Math.PI * f) * Math.cos(Math.PI * y),
    0.1 * Math.PI * Math.cos(Math.PI * f) * Math.sin(Math.PI * y) * (2 * a * x + 1 - 2 * a),
  ];
};`;

const gyre = new Function(TRACER_NAME, instrument(SOURCE, 'gyre.js'))(tracer);
const signature = { name: 'The gyre', args: ['number', 2], returns: 2, samples: [[1, 0.3, 0.4]] };
const { inputs, outputs, run } = compileBatch(traceFunction(gyre, signature, console.warn), POINTS, {
  uniformInputs: [0],
});
const [t, x, y] = inputs;
for (let i = 0; i < POINTS; i++) [x[i], y[i]] = [(2 * i) / POINTS, ((7 * i) % POINTS) / POINTS];
const { cpu, megabytes } = measure(() => {
  for (let call = 0; call < CALLS; call++) {
    t[0] = 1e-3 * call;
    run(POINTS);
  }
}, ROUNDS);
const sum = outputs.flatMap((row) => [...row]).reduce((total, value) => total + Math.abs(value), 0);

const program = join(scratch, 'rate');
const source = join(import.meta.dirname, 'peers/gyre_rate.c');
execFileSync('gcc', [
  '-Ofast',
  '-march=native',
  '-mprefer-vector-width=512',
  '-o',
  program,
  source,
  '-lmvec',
  '-lm',
]);
const [peer, peerSum] = execFileSync(program, [POINTS, CALLS, ROUNDS], { encoding: 'utf8' })
  .split(' ')
  .map(Number);
if (!(Math.abs(sum / peerSum - 1) < 1e-12))
  throw new Error(`The velocities differ: ${sum} against ${peerSum}.`);

const ours = (1e9 * cpu) / CALLS / POINTS;
console.log(
  `${ours.toFixed(2)} ns a point, and C ${peer.toFixed(2)} ns: ${(ours / peer).toFixed(2)} times its time. Target: 2. Peak: ${Math.round(megabytes)} MB.`,
);
