import fc from 'fast-check';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspectData } from '../../src/formats/inspect';
import { openVelocity } from '../../src/formats/open';
import { readTracks } from '../../src/formats/tracks/read';
import { needPython, python } from '../support/data';
import { scratchFolder } from './support';

const folder = scratchFolder();

function written(context, name) {
  needPython(context, 'netCDF4', 'scipy', 'h5py');
  if (!existsSync(join(folder, name)))
    python(readFileSync(join(import.meta.dirname, 'write-containers.py'), 'utf8'), folder);
  return join(folder, name);
}

async function expectFlow(data, columns = 5) {
  expect([...data.times]).toEqual([0, 0.5, 1]);
  expect(data.grid.axes.map(({ values }) => [values[0], values.length])).toEqual([
    [20, columns],
    [10, 4],
  ]);
  for (const n of [0, 2]) {
    const expected = Array.from(
      { length: 4 * columns },
      (_, i) => 10000 * n + 100 * Math.floor(i / columns) + (i % columns),
    );
    const [u, v] = await data.read(n);
    expect([[...u], Array.from(v, (value) => 0 - value)]).toEqual([expected, expected]);
  }
}

const OURS = [
  'NETCDF3_CLASSIC.nc',
  'NETCDF3_64BIT_OFFSET.nc',
  'NETCDF3_64BIT_DATA.nc',
  'plain.mat',
  'compressed.mat',
  'structure.mat',
  'cells.mat',
  'records.mat',
  'dates-classic.nc',
  'plain.npz',
  'compressed.npz',
];
const HDF5 = ['NETCDF4.nc', 'big-endian.h5', 'v73.mat', 'records73.mat'];

test.for([
  ...OURS,
  ...HDF5,
  'arrays',
  'groups.h5',
  'leaves.h5',
  'virtual.h5',
  'dates-characters.nc',
  'dates-strings.nc',
])('reads %s', async (name, context) => {
  await expectFlow(await openVelocity(written(context, name), {}, '.'));
});

test('a square array needs its order, unless a mesh of coordinates tells it', async (context) => {
  const square = written(context, 'square.mat');
  await expect(openVelocity(square, {}, '.')).rejects.toThrow(/Set order/);
  await expectFlow(await openVelocity(square, { order: ['y', 'x', 'time'] }, '.'), 4);
  await expectFlow(await openVelocity('meshgrid.mat', {}, folder), 4);
});

test('a record that a running model has yet to write is missing', async (context) => {
  const data = await openVelocity(written(context, 'unfinished.nc'), {}, '.');
  expect([(await data.read(1))[0][1], (await data.read(2))[0][1]]).toEqual([10001, NaN]);
  expect(data.warnings.join()).toMatch(/skipSnapshots: \[2\]/);
});

test("NumPy's dates give a clock", async (context) => {
  const { flow } = await inspectData([written(context, 'dated.npz')], { units: { velocity: 'm/s' } });
  expect(flow.time).toMatchObject({ start: '2020-02-28T00:00:00Z', end: '2020-03-01T00:00:00Z' });
});

test.for([...OURS, ...HDF5])(
  '%s cut short anywhere is refused, or has lost nothing that is used',
  async (name, context) => {
    const whole = readFileSync(written(context, name));
    const path = join(folder, 'cut');
    let refused = 0;
    for (const length of fc.sample(fc.nat(whole.length - 1), { seed: 2, numRuns: 40 })) {
      writeFileSync(path, whole.subarray(0, length));
      if ((await inspectData([path])).problem) refused++;
      else await expectFlow(await openVelocity(path, {}, '.'));
    }
    expect(refused).toBeGreaterThan(35);
  },
);

test.for([...OURS, 'arrays/u.npy', 'fixes-classic.nc', 'empty.mat'])(
  '%s with absurd bytes never crashes or hangs',
  async (name, context) => {
    const whole = readFileSync(written(context, name));
    const patch = fc.constantFrom(
      [255, 255, 255, 255],
      [127, 255, 255, 255],
      [0, 0, 0, 0],
      [1],
      [57, 57, 57, 57],
      [128],
    );
    const path = join(folder, `fuzzed-${name.at(-1)}.npy`);
    let refused = 0;
    for (const [at, bytes] of fc.sample(fc.tuple(fc.nat(whole.length - 4), patch), {
      seed: 3,
      numRuns: 200,
      unbiased: true,
    })) {
      const copy = Buffer.from(whole);
      copy.set(bytes, at);
      writeFileSync(path, copy);
      // Anything but an InputError is thrown from here.
      if (/damaged/.test((await inspectData([path])).problem)) refused++;
    }
    expect(refused).toBeGreaterThan(0);
  },
);

test.for(['records73.mat', 'dates-strings.nc'])(
  '%s with absurd bytes spoils no later reading',
  async (name, context) => {
    const whole = readFileSync(written(context, name));
    // Most of a small HDF5 file is padding.
    const used = [...whole.keys()].filter((at) => whole[at] % 255 !== 0 && at < whole.length - 4);
    const patch = fc.constantFrom([255, 255, 255, 255], [255, 255, 255, 127], [0, 0, 0, 0], [1], [128]);
    const path = join(folder, 'fuzzed.h5');
    const numRuns = Number(process.env.FUZZ_RUNS ?? 20);
    let refused = 0;
    for (const [k, bytes] of fc.sample(fc.tuple(fc.nat(used.length - 1), patch), {
      seed: 3,
      numRuns,
      unbiased: true,
    })) {
      writeFileSync(path, Buffer.from(whole).fill(Buffer.from(bytes), used[k], used[k] + bytes.length));
      if ((await inspectData([path])).problem) refused++;
    }
    expect(refused).toBeGreaterThan(0);
    await expectFlow(await openVelocity(name, {}, folder));
  },
);

test('an HDF5 file that fails in mid-read is read afresh once it is replaced', async (context) => {
  const whole = readFileSync(written(context, 'big-endian.h5'));
  const path = join(folder, 'replaced.h5');
  const problemWith = async (content) => {
    writeFileSync(path, content);
    return (await inspectData([path])).problem;
  };
  expect(
    await problemWith(Buffer.from(whole).fill(255, whole.indexOf('x^'), whole.indexOf('x^') + 8)),
  ).toMatch(/damaged/);
  expect(await problemWith(readFileSync(join(folder, 'NETCDF4.nc')))).toBeUndefined();
  await expectFlow(await openVelocity(path, {}, '.'));
  expect(await problemWith(whole.subarray(0, -100))).toMatch(/truncated/);
});

test('no file stays open', async (context) => {
  context.skip(!existsSync('/proc/self/fd'), 'this system does not list open files');
  const paths = [...OURS, ...HDF5].map((name) => written(context, name));
  const before = readdirSync('/proc/self/fd').length;
  writeFileSync(join(folder, 'cut.nc'), readFileSync(join(folder, 'NETCDF4.nc')).subarray(0, -100));
  for (const path of [...paths, join(folder, 'cut.nc')]) await inspectData([path]);
  expect(readdirSync('/proc/self/fd').length).toBe(before);
});

test.for([
  ['empty.mat', /^u is no series, as its frame 1 is empty where another is 4 x 5/],
  ['empty73.mat', /^u is no series, as its frame 1 is empty where another is 4 x 5/],
  ['odd.mat', /^u is no series, as its frame 3 is 4 x 2 where another is 4 x 5/],
  ['orphan.h5', /takes values from absent.h5, which is missing/],
  ['vast-characters.h5', /Times declares 134217728 texts/],
  ['vast-strings.h5', /Times declares 1099511627776 texts/],
  ['vast73.mat', /more than 100000 objects/],
  ['circle73.mat', /^No pair/],
])('%s is refused for its cause', async ([name, cause], context) => {
  expect((await inspectData([written(context, name)])).problem).toMatch(cause);
});

test('components named x and y are no coordinates', async (context) => {
  await expectFlow(await openVelocity(written(context, 'lettered.h5'), { u: 'velocity/x' }, '.'));
});

test('one step of a file can still be named', async (context) => {
  const data = await openVelocity(written(context, 'groups.h5'), { u: 'step_5/u' }, '.');
  expect([data.times.length, (await data.read(0))[0][0]]).toEqual([1, 10000]);
});

test.for(['classic', 'characters', 'strings'])('dates in %s text order a series', async (form, context) => {
  const paths = ['last', 'first'].map((stem) => written(context, `${stem}-${form}.nc`));
  const data = await openVelocity(paths, {}, '.');
  expect([data.clock.origin, ...data.times]).toEqual(['2020-02-28T00:00:00Z', 0, 1]);
  expect((await data.read(1))[0][0]).toBe(20000);
  expect((await openVelocity(paths, { frameInterval: '1 day' }, '.')).clock).toBeUndefined();
  expect((await openVelocity(paths[0], {}, '.')).clock).toBeUndefined();
  expect((await openVelocity(paths[0], { time: 'Times' }, '.')).clock.origin).toBe('2020-02-29T00:00:00Z');
  await expect(openVelocity(paths, { time: 'Times', units: { time: 'h' } }, '.')).rejects.toThrow(
    /Leave out units.time/,
  );
});

test('fixes may be dated by text', async (context) => {
  const { tracks, clock } = await readTracks([written(context, 'dated-fixes.h5')], {});
  expect([clock.origin, ...tracks[0].time]).toEqual(['2020-02-28T00:00:00Z', 0, 0.5, 1]);
});

test.for(['classic', 'characters', 'strings'])(
  'names in %s NetCDF, cut short, are refused',
  async (form, context) => {
    const whole = readFileSync(written(context, `fixes-${form}.nc`));
    const path = join(folder, 'cut-names.nc');
    // The last byte of the classic file is padding.
    for (const length of fc.sample(fc.nat(whole.length - 2), { seed: 2, numRuns: 10, unbiased: true })) {
      writeFileSync(path, whole.subarray(0, length));
      await expect(readTracks([path], {})).rejects.toThrow(/truncated|empty/);
    }
  },
);

test.for(['classic', 'characters', 'strings'])(
  'names in %s NetCDF tell tracks apart',
  async (name, context) => {
    const { tracks } = await readTracks([written(context, `fixes-${name}.nc`)], {});
    expect(tracks.map(({ name, position }) => [name, ...position[0]])).toEqual([
      ['AB', 1, 2],
      ['CDE', 8, 9],
    ]);
  },
);
