// FTLE fields beside Numba, on all cores. Our time includes compiling and reading; Numba's does not.
// `node bench/ftle.js gyre abc` runs only those named.
import { join } from 'node:path';
import { runScenario, scratch, settings } from './cli.js';
import { writeEddies } from './eddies.js';
import { runPeer } from './load.js';

const data = join(scratch, 'eddies.nc');
/** Each tolerance is a round one at which our error is below the peer's. The run checks that it is. */
const CASES = [
  { flow: 'gyre', duration: 16, tolerance: 7e-6, target: 10 },
  { flow: 'jet', duration: 6, tolerance: 5e-5, target: 5 },
  { flow: 'vortices', duration: 20, tolerance: 5e-6, target: 5 },
  { flow: 'abc', duration: 5, tolerance: 3e-5, target: 5 },
  { flow: 'linear', duration: 10, tolerance: 1.5e-7, target: 3, data },
  { flow: 'cubic', duration: 10, tolerance: 1.5e-7, target: 3, data },
].filter(({ flow }) => process.argv.length < 3 || process.argv.includes(flow));

function withVectorsOf(bits, work) {
  const before = process.env.SEPARATRIX_VECTOR_BITS ?? '';
  process.env.SEPARATRIX_VECTOR_BITS = bits;
  const outcome = work();
  process.env.SEPARATRIX_VECTOR_BITS = before;
  return outcome;
}

writeEddies(data, 10);
const results = Object.fromEntries(
  ['all', 'one', 'bits256', 'bits128', 'reference'].map((name) => [name, join(scratch, `${name}.nc`)]),
);
const rounded = (value) => Number(value.toPrecision(3));
const table = {};
for (const { target, ...given } of CASES) {
  const scenario = `bench/scenarios/${given.data ? 'sphere' : 'flows'}.ts`;
  const run = (out, options, ...flags) => runScenario(scenario, ...settings(options), '--out', out, ...flags);
  const ours = run(results.all, given);
  const single = run(results.one, given, '--threads', '1');
  const [bits256, bits128] = [256, 128].map((bits) =>
    withVectorsOf(bits, () => run(results[`bits${bits}`], given)),
  );
  run(results.reference, { ...given, tolerance: given.data ? 1e-10 : 1e-12 });
  const peer = runPeer('numba_ftle.py', { ...given, results }, { allCores: true });
  table[given.flow] = {
    'times as fast': rounded(peer.wall / ours.seconds),
    target,
    seconds: rounded(ours.seconds),
    'Numba s': rounded(peer.wall),
    error: rounded(peer.ourError).toExponential(),
    'Numba error': rounded(peer.error).toExponential(),
    'gain over 1 thread': rounded(single.seconds / ours.seconds),
    'on 256 bits': rounded(peer.wall / bits256.seconds),
    'on 128 bits': rounded(peer.wall / bits128.seconds),
    'all alike': peer.identical,
    'peak MB': rounded(ours.megabytes),
    'Numba MB': rounded(peer.megabytes),
  };
  if (!peer.identical || !(peer.ourError <= peer.error)) process.exitCode = 1;
}
console.table(table);
console.log("Errors are the 99th percentile of the FTLE's distance from a run at a far stricter tolerance.");
