import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { build, root, runCli, startServer, temporaryFolder } from '../../support/host';

// A saddle stretches every neighbourhood at its rate, so that is its FTLE.
const SADDLE = `import { flow, ftle, param } from 'separatrix';
const rate = param('rate', 0.5);
const saddle = flow((t, [x, y]) => [rate * x, -rate * y]);
export default ftle({ flow: saddle, grid: { x: [-1, 1, 81], y: [-1, 1, 41] }, duration: 1 });`;
const cwd = temporaryFolder({
  'saddle.ts': SADDLE,
  'cut.nc': 'CDF\x01',
  'odd.csv': 'x,y,a,b\n0,0,300,400\n1,0,300,400\n0,1,300,400\n1,1,300,400\n',
});

test('run writes NetCDF and a figure', async () => {
  const { code } = await runCli(['run', 'saddle.ts', '--out', 'a.nc', '--plot', 'a.png'], { cwd });
  expect(code).toBe(0);
  expect(readFileSync(join(cwd, 'a.nc')).includes(SADDLE)).toBe(true);
  expect(readFileSync(join(cwd, 'a.png')).toString('latin1', 1, 4)).toBe('PNG');
});

test('inspect fails on a truncated file', async () => {
  const { code, stdout } = await runCli(['inspect', 'cut.nc', '--json'], { cwd });
  expect([code, JSON.parse(stdout).problem]).toEqual([1, expect.stringContaining('cut.nc')]);
});

test('inspect takes the options that data need, and names one that is misspelt', async () => {
  const inspect = (...settings) =>
    runCli(['inspect', 'odd.csv', ...settings.flatMap((setting) => ['--set', setting])], { cwd });
  const [bare, mended, misspelt] = await Promise.all([
    inspect(),
    inspect('u=a', 'v=b', 'units.velocity=cm/s', 'units.length=m', 'units.time=s'),
    inspect('unit.length=m'),
  ]);
  expect([bare.code, mended.code, misspelt.code]).toEqual([1, 0, 1]);
  expect(mended.stdout).toMatch(/Speed +5 to 5 m\/s/);
  expect(misspelt.stderr).toContain('Did you mean "units"');
});

test('an ordinary program runs a scenario, and then ends by itself', () => {
  build('host');
  const program = `import { runScenario } from '${pathToFileURL(join(root, 'out/main/library.js'))}';
    const { arrays } = await runScenario('saddle.ts', { params: { rate: 0.7 }, threads: 2 });
    console.log(Math.min(...arrays.ftle.data), Math.max(...arrays.ftle.data));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
    cwd,
    timeout: 60_000,
  });
  const [least, most] = String(output).split(' ').map(Number);
  expect(least).toBeCloseTo(0.7, 6);
  expect(most).toBeCloseTo(0.7, 6);
});

test('a click releases a particle while another run goes on', async () => {
  const { call } = await startServer({ renderer: false });
  const { id } = await call('runs/start', { name: 'saddle', text: SADDLE, params: { rate: 1 } });
  await expect.poll(async () => (await call('runs/get', { id })).status, { timeout: 60_000 }).toBe('done');
  await call('runs/start', { name: 'endless', text: 'while (true) {}', params: {} });
  const layers = await call('runs/release', { id, study: 0, point: [0.1, 0.5] });
  expect(layers.find(({ type }) => type === 'line').x.at(-1)).toBeCloseTo(0.1 * Math.E, 6);
});
