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
};

/** The median gain on threads that have run before, as the window's have. The first pair of runs starts them. */
async function warmGain(file, params) {
  const seconds = async (threads) => {
    const start = performance.now();
    await library.runScenario(join(import.meta.dirname, '..', file), { params, threads });
    return performance.now() - start;
  };
  const gains = [];
  while (gains.length < 4) gains.push((await seconds(1)) / (await seconds()));
  return gains.slice(1).sort((a, b) => a - b)[1];
}

const rounded = (value) => Number(value.toPrecision(3));
const table = {};
for (const [name, [scenario, sized]] of Object.entries(JOBS)) {
  const file = `bench/scenarios/${scenario}.ts`;
  const run = (size, ...flags) => runScenario(file, ...settings(sized(size)), ...flags);
  const [usual, large, single] = [run(1), run(10), run(10, '--threads', '1')];
  table[name] = {
    'time ratio (target 10)': rounded(large.seconds / usual.seconds),
    'memory ratio (target 10)': rounded(large.megabytes / usual.megabytes),
    'gain over 1 thread (target 1.8)': rounded(single.seconds / large.seconds),
    'at the usual size': rounded(run(1, '--threads', '1').seconds / usual.seconds),
    'there, warm': rounded(await warmGain(file, sized(1))),
    seconds: rounded(large.seconds),
    'peak MB': rounded(large.megabytes),
  };
}
console.table(table);
