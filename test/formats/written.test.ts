/** Files that OpenFOAM, VTK and Octave wrote themselves. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { axesOf, snapshotOf, workbench } from './workbench';
import { unpackWritten } from './written/unpack';

const { write, open, folder } = workbench();
const names = unpackWritten(write);

function expectClose(actual, expected, tolerance) {
  expect(actual.map(Number.isNaN)).toEqual(expected.map(Number.isNaN));
  expect(Math.max(...actual.map((value, i) => Math.abs(value - expected[i]) || 0))).toBeLessThan(tolerance);
}

test("the flow at OpenFOAM's centre of each cell is that cell's velocity", async () => {
  const [centres, velocities] = ['C', 'U'].map((field) => {
    const [inside] = readFileSync(join(folder, 'openfoam/ascii/0.2', field), 'utf8').split('boundaryField');
    return Array.from(inside.matchAll(/^\((\S+) (\S+) \S+\)$/gm), (match) => match.slice(1).map(Number));
  });
  expect(centres.length).toBe(20);
  const data = await open('openfoam/ascii', { resolution: 400 });
  const [xs, ys] = axesOf(data);
  const flow = await data.read(2);
  const nearest = (axis, value) => Math.round((value - axis[0]) / (axis[1] - axis[0]));
  const found = centres.flatMap(([x, y]) =>
    flow.map((part) => part[nearest(ys, y) * xs.length + nearest(xs, x)]),
  );
  // Half a step of the grid in the shear below the lid, whose speed is 1.
  expectClose(found, velocities.flat(), 0.01);
});

test.for([
  ...['binary', 'gzip', 'decomposed', 'decomposed-binary', 'collated', 'collated-binary'].map((form) => [
    form,
    'ascii',
    1e-11,
  ]),
  // In text, foamToVTK keeps six digits.
  ...['vtk-ascii', 'vtk-legacy', 'vtk-legacy-ascii'].map((form) => [form, 'vtk', 1e-5]),
])("OpenFOAM's %s is its %s", async ([form, other, tolerance]) => {
  const [data, reference] = [await open(`openfoam/${form}`), await open(`openfoam/${other}`)];
  expect([...data.times]).toEqual([0, 0.1, 0.2]);
  for (const snapshot of [0, 2])
    expectClose(
      (await snapshotOf(data, snapshot)).flat(),
      (await snapshotOf(reference, snapshot)).flat(),
      tolerance,
    );
});

test('a collated file without its last processor is refused', async () => {
  const name = 'openfoam/collated/processors2/0.2/U';
  const sound = readFileSync(join(folder, name), 'latin1');
  write(name, sound.split('// Processor1')[0]);
  await expect(open('openfoam/collated')).rejects.toThrow(/holds 1 of 2 processors/);
  write(name, sound);
});

test.for(names.filter((name) => name.startsWith('vtk/')))(
  "the VTK library's %s holds its linear flow",
  async (name) => {
    const data = await open(name);
    const [xs, ys, zs] = axesOf(data);
    expect([xs, ys, zs].flatMap((axis) => [axis[0], axis.at(-1)])).toEqual([0, 2, 0, 3, 0, 2]);
    const exact = zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => [1 + x + 2 * y, x - z, y])));
    (await snapshotOf(data)).forEach((values, c) =>
      expectClose(
        values,
        exact.map((vector) => vector[c]),
        1e-12,
      ),
    );
  },
);

const LAST = Array.from({ length: 20 }, (_, n) => 20000 + 100 * Math.floor(n / 5) + (n % 5));

test.for(['v6', 'v7'])("Octave's -%s is read", async (form) => {
  expect(await snapshotOf(await open(`octave/${form}.mat`), 2)).toEqual([LAST, LAST.map((value) => -value)]);
});

test.for(['v4', 'text', 'binary', 'hdf5'])(
  "Octave's -%s is refused with the way to save it",
  async (form) => {
    await expect(open(`octave/${form}.mat`)).rejects.toThrow(/save -v7/);
  },
);

test("PIVlab's cells of frames are a series, without its masked vectors", async () => {
  const data = await open('octave/pivlab.mat', { frameInterval: 0.5 });
  expect(axesOf(data).map((axis) => axis[0])).toEqual([20, 10]);
  expect((await snapshotOf(data, 2))[0]).toEqual(LAST.with(1, NaN));
  expect((await snapshotOf(data, 1))[0][1]).toBe(10001);
});
