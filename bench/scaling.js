// Time and peak memory at ten times the usual size, and what all cores gain over one.
import { join } from 'node:path';
import * as library from '../out/main/library.js';
import { runScenario, scratch, settings } from './cli.js';
import { writeEddies } from './eddies.js';

const data = join(scratch, 'eddies.nc');
writeEddies(data, 10);
const JOBS = {
  'FTLE, double gyre': ['flows', (size) => ({ tolerance: 5e-6, size })],
  'FTLE, cubic data': ['sphere', (size) => ({ data, size })],
  'Lorenz spectra': ['lorenz-spectrum', (size) => ({ duration: 500, values: 1000 * size })],
  'Lorenz spectra, longer': ['lorenz-spectrum', (size) => ({ duration: 2000, values: 1000 * size })],
};

/** The quickest of three runs of each, taken in turn. One run alone can be a quarter slower on a shared machine. */
async function quickest(...runs) {
  const best = runs.map(() => ({ seconds: Infinity }));
  for (let round = 0; round < 3; round++) {
    for (const [k, run] of runs.entries()) {
      const outcome = await run();
      if (outcome.seconds < best[k].seconds) best[k] = outcome;
    }
  }
  return best;
}

/** On threads that are kept from run to run, as the window's are. */
async function runWarm(file, params, threads) {
  const start = performance.now();
  await library.runScenario(join(import.meta.dirname, '..', file), { params, threads });
  return { seconds: (performance.now() - start) / 1000 };
}

const rounded = (value) => Number(value.toPrecision(3));
const table = {};
for (const [name, [scenario, sized]] of Object.entries(JOBS)) {
  const file = `bench/scenarios/${scenario}.ts`;
  const run = (size, ...flags) => runScenario(file, ...settings(sized(size)), ...flags);
  const [usual, usualSingle, large, single, warm, warmSingle] = await quickest(
    ...[1, 10].flatMap((size) => [() => run(size), () => run(size, '--threads', '1')]),
    ...[undefined, 1].map((threads) => () => runWarm(file, sized(1), threads)),
  );
  table[name] = {
    'time ratio (target 10)': rounded(large.seconds / usual.seconds),
    'memory ratio (target 10)': rounded(large.megabytes / usual.megabytes),
    'gain over 1 thread (target 1.8)': rounded(single.seconds / large.seconds),
    'at the usual size': rounded(usualSingle.seconds / usual.seconds),
    'there, warm': rounded(warmSingle.seconds / warm.seconds),
    seconds: rounded(large.seconds),
    'peak MB': rounded(large.megabytes),
  };
}
console.table(table);
