/** Files with the habits of particular products, each of which could pass for something else. */
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspectData } from '../../src/formats/inspect';
import { openVelocity } from '../../src/formats/open';
import { readTracks } from '../../src/formats/tracks/read';
import { carry, EAST, kmApart, MPS, NORTH, openData, RAD, write } from '../solvers/flow/open-data';
import { scratchFolder } from './support';

const folder = scratchFolder();
const open = (paths, options = {}) => openVelocity(paths, options, '.');
const DAYS = { units: 'days since 2020-01-01' };
const SIZES = { time: 2, lat: 3, lon: 4 };
const PLAIN = {
  time: ['time', [0, 1], DAYS],
  lat: ['lat', [10, 11, 12], NORTH],
  lon: ['lon', [20, 21, 22, 23], EAST],
  u: ['time lat lon', () => 1, MPS],
  v: ['time lat lon', () => 2, MPS],
};
const plain = (changes, sizes = {}) => write({ ...SIZES, ...sizes }, { ...PLAIN, ...changes });
const warningsOf = async (paths, options = {}) => (await open(paths, options)).warnings.join();
/** In m/s. */
const firstU = async (data, snapshot = 0) =>
  Array.from((await data.read(snapshot))[0], (u) => Math.round(u / 86.4));

test('a forecast is dated by when it holds, and not by when it was made', async () => {
  const made = { time: ['time', [0, 1], { ...DAYS, standard_name: 'forecast_reference_time' }] };
  const holds = { ...DAYS, standard_name: 'time' };
  const originOf = async (path, options = {}) => (await open(path, options)).clock.origin;
  expect(await originOf(plain({ ...made, valid_time: ['time', [2, 3], holds] }))).toMatch('2020-01-03');
  const field = ['time step lat lon', () => 1, MPS];
  const steps = plain(
    { ...made, valid_time: ['time step', (t, s) => t + 4 * s, holds], u: field, v: field },
    { step: 2 },
  );
  expect(await originOf(steps, { select: { step: 1 } })).toMatch('2020-01-05');
  expect(await warningsOf(plain(made))).toMatch(/when each forecast was made/);
});

test.for([
  ['days since 01-JAN-2020 00:00:00', 0],
  ['days since 20200101', 0],
  ['days since 2020-01-01 00:00:00   ! BASE_DATE', 0],
  ['days since 0000-01-00', 737791],
])('times in %s are dated', async ([units, first]) => {
  const { clock } = await open(plain({ time: ['time', [first, +first + 1], { units }] }));
  expect(clock.origin).toMatch('2020-01-01');
});

test('dates written as numbers are refused, with how to convert them', async () => {
  const path = plain({ time: ['time', [20200131, 20200201], { units: 'day as %Y%m%d.%f' }] });
  await expect(open(path)).rejects.toThrow(/cdo -r/);
});

test.for([
  [
    [280, 281, 282, 283],
    [-80, -79, -78, -77],
  ],
  [
    [0, 90, 180, 270],
    [-180, -90, 0, 90],
  ],
])('a series may change from %j in its longitudes', async (conventions) => {
  const paths = conventions.map((lon, k) =>
    plain({
      time: ['time', [2 * k, 2 * k + 1], DAYS],
      lon: ['lon', lon, EAST],
      u: ['time lat lon', (_t, _j, i) => (lon[i] + 360) % 360, MPS],
    }),
  );
  expect((await firstU(await open(paths), 3)).slice(0, 4)).toEqual(conventions[0]);
});

test('positions that the file itself puts in doubt get a warning', async () => {
  const nominal = ['lon', PLAIN.lon[1], { ...EAST, long_name: 'q point nominal longitude' }];
  expect(await warningsOf(plain({ lon: nominal }))).toMatch(/nominal/);
  const u = ['time lat lon', () => 1, { ...MPS, coordinates: 'geolon_c geolat_c' }];
  expect(await warningsOf(plain({ u }))).toMatch(/nominal/);
  const onMap = ['y x', () => 1, { ...MPS, grid_mapping: 'crs' }];
  const axis = (name) => [name, [0, 1], { units: 'km', standard_name: `projection_${name}_coordinate` }];
  expect(await warningsOf(write({ x: 2, y: 2 }, { x: axis('x'), y: axis('y'), u: onMap, v: onMap }))).toMatch(
    /taken for a plane/,
  );
  expect(await warningsOf(plain({}))).toBe('');
});

test('a fill value under another name is missing, and such a scale is reported', async () => {
  const filled = (mark) =>
    plain({ u: ['time lat lon', (_t, _j, i) => (i ? 1 : mark), { ...MPS, fill_value: mark }] });
  expect((await firstU(await open(filled(-99)))).slice(0, 2)).toEqual([NaN, 1]);
  expect((await firstU(await open(filled(0)))).slice(0, 2)).toEqual([0, 1]);
  const scaled = plain({ u: ['time lat lon', () => 30, { ...MPS, scale: 0.01 }, 'int16'] });
  expect(await warningsOf(scaled)).toMatch(/"scale" of u was not applied/);
});

test('heights below the surface are depths, and a standard deviation is no flow', async () => {
  const field = ['time Z lat lon', (_t, k) => k + 1, MPS];
  const Z = ['Z', [-15, -5], { units: 'meters', positive: 'up' }];
  const path = plain(
    { Z, u: undefined, v: undefined, EVEL: field, NVEL: field, u_sd: field, v_sd: field },
    { Z: 2 },
  );
  expect((await firstU(await open(path)))[0]).toBe(2);
});

/** A grid at the equator that is turned by 30 degrees, in a current of 1 m/s to the east. */
const [cos, sin] = [Math.cos(30 * RAD), Math.sin(30 * RAD)];
const turned = (i, j) => [0.1 * (i * cos - j * sin), 0.1 * (i * sin + j * cos)];

async function expectCarriedEast(paths, options) {
  const start = turned(2, 2);
  const { end } = await carry(openData(paths, options), [start], '1 hour');
  expect(kmApart(end, [start[0] + 3.6 / 6371 / RAD, start[1]])).toBeLessThan(0.002);
}

function wrf(drift) {
  const [plane, wind] = ['Time south_north west_east', { ...MPS, MemoryOrder: 'XY ' }];
  return write(
    { Time: 2, bottom_top: 2, south_north: 5, west_east: 6, south_north_stag: 6, west_east_stag: 7 },
    {
      XTIME: ['Time', [0, 1], DAYS],
      P_TOP: ['Time', [5000, 5000], { units: 'Pa' }],
      XLONG: [plane, (t, j, i) => turned(i + drift * t, j)[0], EAST],
      XLAT: [plane, (t, j, i) => turned(i + drift * t, j)[1], NORTH],
      U: ['Time bottom_top south_north west_east_stag', (_t, k) => k * cos, wind],
      V: ['Time bottom_top south_north_stag west_east', (_t, k) => -k * sin, wind],
      U10: [plane, () => cos, wind],
      V10: [plane, () => -sin, wind],
    },
  );
}

test("WRF's winds open beside its P_TOP, unless its nest moves", async () => {
  await expectCarriedEast(wrf(0), { u: 'U', level: 1 });
  copyFileSync(wrf(0), join(folder, 'wrfout_d01_2020-01-01_00_00_00'));
  await expectCarriedEast(folder, { u: 'U10' });
  await expect(open(wrf(1), { u: 'U10' })).rejects.toThrow(/moving nest/);
});

test("MITgcm's faces are placed among the centres of the tile that is selected", async () => {
  const path = write(
    { tile: 2, j: 5, i: 6, j_g: 5, i_g: 6 },
    {
      XC: ['tile j i', (tile, j, i) => turned(i, j)[0] + 90 * (1 - tile), EAST],
      YC: ['tile j i', (_tile, j, i) => turned(i, j)[1], NORTH],
      UVEL: ['tile j i_g', () => cos, MPS],
      VVEL: ['tile j_g i', () => -sin, MPS],
    },
  );
  const options = { select: { tile: 1 } };
  await expectCarriedEast(path, options);
  expect((await open(path, options)).grid.staggered[0][0].values[0]).toBe(-0.5);
});

test("SCHISM's components take the mesh and the dry nodes of their own period", async () => {
  const paths = [0, 1].flatMap((period) => {
    const time = ['time', [2 * period, 2 * period + 1], DAYS];
    const file = (variables) =>
      write({ time: 2, node: 4, face: 2, three: 3, nSCHISM_vgrid_layers: 2 }, { time, ...variables });
    return [
      file({
        node_x: ['node', [0, 1, 1, 0], EAST],
        node_y: ['node', [0, 0, 1, 1], NORTH],
        face_nodes: ['face three', [1, 2, 3, 1, 3, 4]],
        dryFlagNode: ['time node', (_t, node) => +(node === period)],
      }),
      ...['X', 'Y'].map((axis) =>
        file({ [`horizontalVel${axis}`]: ['time node nSCHISM_vgrid_layers', (_t, _n, k) => k] }),
      ),
    ];
  });
  const data = await open(paths, { units: { velocity: 'm/s' } });
  expect([await firstU(data, 1), await firstU(data, 2)]).toEqual([
    [NaN, 1, 1, 1],
    [1, NaN, 1, 1],
  ]);
});

test('tracks that each file merely numbers are joined with a warning', async () => {
  const joined = async (ids) => {
    const file = (first) =>
      write(
        { trajectory: 2, obs: 2 },
        {
          trajectory: ['trajectory', ids],
          time: ['trajectory obs', (_k, n) => first + n, DAYS],
          lon: ['trajectory obs', (k) => k + 1, EAST],
          lat: ['trajectory obs', () => 1, NORTH],
        },
      );
    return (await readTracks([file(0), file(2)], {})).warnings.join();
  };
  expect([await joined([0, 1]), await joined([4401, 4402])]).toEqual([
    expect.stringMatching(/were joined/),
    '',
  ]);
});

test("of Argo's two times, that with the standard name is taken", async () => {
  const path = write(
    { n: 2 },
    {
      JULD_LOCATION: ['n', [5, 6], DAYS],
      JULD: ['n', [0, 1], { ...DAYS, standard_name: 'time' }],
      LONGITUDE: ['n', [1, 2], EAST],
      LATITUDE: ['n', [1, 2], NORTH],
    },
  );
  expect((await inspectData([path], {}, false)).tracks.time.start).toMatch('2020-01-01');
});
