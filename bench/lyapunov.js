// Lorenz spectra by RK4 with Gram-Schmidt at every step, beside the same under Numba. Our time includes compiling; Numba's does not.
import { runScenario, settings } from './cli.js';
import { runPeer } from './load.js';

const job = { step: 0.005, long: 1e5, short: 500, values: 1000 };
const run = (values) => runScenario('bench/scenarios/lorenz-spectrum.ts', ...settings(values));
const idle = run({ duration: 1 });
const one = run({ duration: job.long, step: job.step });
const adaptive = run({ duration: job.long, step: 0 });
const many = run({ duration: job.short, step: job.step, values: job.values });
const peer = runPeer('numba_lyapunov.py', job, { allCores: true });

const rounded = (value) => Number(value.toPrecision(4));
const row = (seconds, cpu, largest, megabytes) => ({
  seconds: rounded(seconds),
  'CPU s': rounded(cpu),
  'largest exponent': rounded(largest),
  'peak MB': Math.round(megabytes),
});
const ours = ({ seconds, cpu, summary, megabytes }) =>
  row(seconds, cpu - idle.cpu, summary.largest ?? summary.exponents[0], megabytes);
const theirs = ({ wall, cpu, largest, megabytes }) => row(wall, cpu, largest, megabytes);
console.table({
  'One spectrum: Separatrix': ours(one),
  'One spectrum: Separatrix, default steps': ours(adaptive),
  'One spectrum: Numba': theirs(peer.one),
  [`${job.values} spectra: Separatrix`]: ours(many),
  [`${job.values} spectra: Numba with prange`]: theirs(peer.many),
});
console.log(`Our CPU times leave out the ${rounded(idle.cpu)} s of a run that does next to nothing.`);
for (const [name, own, other, target] of [
  ['One spectrum', one, peer.one, 1],
  [`${job.values} spectra`, many, peer.many, 2],
]) {
  const [byClock, byCpu] = [other.wall / own.seconds, other.cpu / (own.cpu - idle.cpu)].map(rounded);
  console.log(
    `${name}: ${byClock} times as fast as Numba by the clock, ${byCpu} by CPU time. Target: ${target}.`,
  );
}
