/** Files shaped as the ocean models write them, each with one current at its surface and another below. */
import { expect, test } from 'vitest';
import { openVelocity } from '../../src/formats/open';
import { carry, kmApart, openData, RAD } from '../solvers/flow/open-data';
import { CURRENT, MODELS, place, writeModel } from './model-files';
import { scratchFolder } from './support';

const folder = scratchFolder();
const START = place(2.2, 2.4);

/** A steady current follows a rhumb line. */
function carried([lon, lat], seconds) {
  const end = lat * RAD + (CURRENT[1] * seconds) / 6371e3;
  const stretched = (angle) => Math.asinh(Math.tan(angle));
  return [lon + ((stretched(end) - stretched(lat * RAD)) * CURRENT[0]) / CURRENT[1] / RAD, end / RAD];
}

test.for(Object.keys(MODELS))('%s carries a particle with its surface current', async (name) => {
  const { paths, options } = writeModel(folder, MODELS[name]);
  const { end, status } = await carry(openData(paths, options), [START], '1 hour');
  expect(status).toEqual([0]);
  // It travels 1.1 km.
  expect(kmApart(end, carried(START, 3600))).toBeLessThan(0.002);
});

const open = (model, more = {}) => {
  const { paths, options } = writeModel(folder, model);
  return openVelocity(paths, { ...options, ...more }, '.');
};
const edited = (name, changes) => ({
  ...MODELS[name],
  files: MODELS[name].files.map((file) => ({ ...file, ...changes })),
});

test("CROCO's later files take the first one's mask with its grid", async () => {
  const data = await open(MODELS.CROCO);
  const missing = async (snapshot) => (await data.read(snapshot))[0].filter(Number.isNaN).length;
  expect([await missing(0), await missing(3)]).toEqual([1, 1]);
  expect(data.warnings.join()).toMatch(/no grid of their own/);
});

test('the faces of a subset of ROMS are where their own positions say', async () => {
  const offsets = async (name) => (await open(MODELS[name])).grid.staggered[0][0].values[0];
  expect([await offsets('ROMS'), await offsets('ROMS cut out from a face')]).toEqual([0.5, -0.5]);
});

test("a plane run of ROMS can be placed by x_rho in spite of its grid file's longitudes", async () => {
  const metres = (a) => ['eta_rho xi_rho', (...index) => 1000 * index[1 - a], { units: 'meter' }];
  const data = await open(edited('ROMS', { x_rho: metres(0), y_rho: metres(1) }), { x: 'x_rho', y: 'y_rho' });
  expect([data.radius, data.grid.x[1], data.grid.staggered[0][0].values[0]]).toEqual([undefined, 1000, 0.5]);
});

test("FVCOM's times are exact, and its two sets of coordinates are reported", async () => {
  const data = await open(MODELS.FVCOM);
  expect(Array.from(data.times, (days) => Math.round(days * 86400))).toEqual([0, 420, 3780]);
  expect(data.warnings.join()).toMatch(/Set x: 'x' and y: 'y'/);
  const rounded = await open(edited('FVCOM', { Itime: undefined, Itime2: undefined }));
  expect(rounded.warnings.join()).toMatch(/single precision.*frameInterval/);
});

test('of two variables with one standard name, the partner is that of the like name', async () => {
  const [, v] = await (await open(MODELS['D-Flow FM'], { u: 'mesh2d_ucxa' })).read(0);
  expect(v[0]).toBeCloseTo(-CURRENT[1] * 86.4, 9);
});

test('UGRID counts its nodes from 0', async () => {
  expect((await open(MODELS['D-Flow FM'])).grid.faces[0]).toEqual([1, 2, 9, 8]);
});

test("a mesh that also has a map's coordinates says which were used", async () => {
  const [{ Mesh2, east, north }] = MODELS.UGRID.files;
  const metres = ([dims, degrees], a) => [
    dims,
    (n) => 111e3 * degrees(n),
    { standard_name: `projection_${'xy'[a]}_coordinate`, units: 'm' },
  ];
  const model = edited('UGRID', {
    Mesh2: Mesh2.with(2, { ...Mesh2[2], node_coordinates: 'node_x node_y east north' }),
    node_x: metres(east, 0),
    node_y: metres(north, 1),
  });
  expect((await open(model)).warnings.join()).toMatch(/by east and north.*Set x: 'node_x' and y: 'node_y'/);
  expect((await open(model, { x: 'node_x', y: 'node_y' })).units.length).toBe('m');
});

const SURFACE = MODELS['NEMO at the surface, with its domain_cfg'];
const missingIn = async (data, snapshot) => (await data.read(snapshot))[0].filter(Number.isNaN).length;

test("NEMO's domain_cfg gives the land", async () => {
  expect(await missingIn(await open(SURFACE), 0)).toBe(1);
});

// With as many levels as snapshots, the levels must not be taken for times.
test.for([2, 3])("NEMO's repeated columns are no land, with %i levels in mesh_mask", async (z) => {
  const meshMask = {
    ...SURFACE.files[2],
    bottom_level: undefined,
    umask: ['t z y x', (_, k, j) => (k === 0 && j > 0 ? 1 : 0), {}, 'int32'],
    umaskutil: ['t y x', (_, j, i) => (j > 0 && i > 0 ? 1 : 0), {}, 'int32'],
  };
  const data = await open({ sizes: { ...SURFACE.sizes, z }, files: SURFACE.files.with(2, meshMask) });
  expect([await missingIn(data, 0), await missingIn(data, 1)]).toEqual([SURFACE.sizes.x, SURFACE.sizes.x]);
});

test('in a run of ROMS without layers, a face beside a dry cell is open on either side', async () => {
  const wetdry = ['ocean_time eta_u xi_u', (_, j, i) => (j === 2 ? [2, 1, 0, -1, 2, 2, 2][i] : 2)];
  expect(await missingIn(await open(edited('ROMS', { wetdry_mask_u: wetdry })), 0)).toBe(1);
});

test("POP's means, which are dated at the ends of their intervals, are reported", async () => {
  expect((await open(MODELS.POP)).warnings.join()).toMatch(/end of.*half an interval late.*units\.time/);
  const centred = edited('POP', { time_bound: ['time d2', (n, end) => 364.5 + n + end] });
  expect((await open(centred)).warnings.join()).not.toMatch(/late/);
});

test('of several grid mappings, that of the axes is taken', async () => {
  const speed = ['y x', () => 1, { units: 'm/s', grid_mapping: 'wgs: lat lon map: x y' }];
  const map = { grid_mapping_name: 'mercator', longitude_of_projection_origin: 30, standard_parallel: 0 };
  const file = {
    x: ['x', (i) => i, { units: 'km' }],
    y: ['y', (j) => j, { units: 'km' }],
    wgs: ['', [0], { grid_mapping_name: 'latitude_longitude' }],
    map: ['', [0], map],
    u: speed,
    v: speed,
  };
  expect((await open({ sizes: { x: 3, y: 3 }, files: [file] })).grid.x?.[0]).toBe(30);
});
