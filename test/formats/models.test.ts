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
