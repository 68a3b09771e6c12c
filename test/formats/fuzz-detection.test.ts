/** Files that are sound as NetCDF, but whose names, dimensions, attributes and values make no sense as a flow. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inspectData } from '../../src/formats/inspect';
import { InputError } from '../../src/shared/errors';
import { carry, openData } from '../solvers/flow/open-data';
import { MODELS, writeModel } from './model-files';
import { scratchFolder } from './support';

const folder = scratchFolder();
const MPS = { units: 'm/s' };
const dated = ['time', (n) => n, { units: 'days since 2000-01-01 00:00 +01:00', calendar: 'noleap' }];
const globe = {
  time: dated,
  lat: ['lat', (j) => 60 - 20 * j, { units: 'degrees_north' }],
  lon: ['lon', (i) => 72 * i, { units: 'degrees_east' }],
};
const GLOBE = { time: 3, depth: 2, lat: 4, lon: 5, comp: 2 };
const packed = (name) => [
  'time depth lat lon',
  (n, k, j, i) => n + k + j + i,
  { ...MPS, standard_name: name, scale_factor: 0.1, add_offset: 0, valid_range: [0, 9], _FillValue: 9 },
  'int32',
];
const mapped = (grid_mapping_name) => ({
  sizes: { y: 3, x: 4 },
  files: [
    {
      x: ['x', (i) => 10 * i, { units: 'km', standard_name: 'projection_x_coordinate' }],
      y: ['y', (j) => 10 * j, { units: 'km', standard_name: 'projection_y_coordinate' }],
      crs: [
        '',
        [0],
        {
          grid_mapping_name,
          standard_parallel: 60,
          latitude_of_projection_origin: 60,
          longitude_of_central_meridian: 10,
          straight_vertical_longitude_from_pole: 10,
          earth_radius: 6371e3,
        },
      ],
      x_wind: ['y x', () => 1, { ...MPS, grid_mapping: 'crs' }],
      y_wind: ['y x', () => 1, { ...MPS, grid_mapping: 'crs' }],
    },
  ],
});

const SAMPLES = {
  ...MODELS,
  'packed currents in 3D': {
    sizes: GLOBE,
    files: [
      {
        ...globe,
        depth: ['depth', (k) => k, { units: 'm', positive: 'down' }],
        mask: ['lat lon', (j, i) => (i + j ? 1 : 0), { flag_meanings: 'land sea' }],
        uo: packed('eastward_sea_water_velocity'),
        vo: packed('northward_sea_water_velocity'),
        wo: packed('upward_sea_water_velocity'),
      },
    ],
    options: { w: 'wo' },
  },
  'sea level': {
    sizes: GLOBE,
    files: [{ ...globe, adt: ['time lat lon', (_, j, i) => i * j, { units: 'm' }] }],
  },
  'stacked components': {
    sizes: GLOBE,
    files: [{ ...globe, velocity: ['time lat lon comp', () => 1, MPS] }],
  },
  'a polar map': mapped('polar_stereographic'),
  'a conic map': mapped('lambert_conformal_conic'),
  tracks: {
    sizes: { traj: 2, obs: 3 },
    files: [
      {
        lon: ['traj obs', (k, n) => k + n, { units: 'degrees_east' }],
        lat: ['traj obs', (k) => k, { units: 'degrees_north' }],
        time: ['traj obs', (_, n) => n, dated[2]],
      },
    ],
  },
};

const NUMBERS = [0, 1, -1, 2.5, 91, 361, 1e9, -1e18, 1e-300, 1e308, NaN, Infinity];
const TEXTS =
  ' |m|degrees|km/day|X|Z|T|down|time|x y|lon_u|crs|months since 0-0-0|s since 99999999-1-1|days since|360_day|mercator|rotated_latitude_longitude|face_node_connectivity|constructor'.split(
    '|',
  );
const KEYS =
  'units axis positive calendar standard_name coordinates grid_mapping scale_factor _FillValue valid_min start_index mesh face_dimension'.split(
    ' ',
  );
const NAMES = 'x y z lon lat time depth u v w angle mask nv s_rho siglay glamt lon_rho obc_nodes Itime'.split(
  ' ',
);

const pick = (list, n) => list[n % list.length];
const editing = (change) => (file, name, sizes, a, b) => (file[name] = change(file[name], sizes, a, b));
const valuesOf = ([, values]) => (typeof values === 'function' ? values : () => values[0]);
const withDims = (entry, dims) => [
  dims.join(' '),
  (...index) => valuesOf(entry)(...index, 0, 0, 0, 0),
  ...entry.slice(2),
];

/** Each takes a file, one of its variables' names, the dimensions' sizes and two random numbers. */
const FAULTS = [
  (file, name) => delete file[name],
  (file, name, _, a) => (file[pick(NAMES, a)] = file[name]),
  (_file, _name, sizes, a, b) => (sizes[pick(Object.keys(sizes), a)] = pick([1, 2, 3], b)),
  editing((entry) => withDims(entry, entry[0].split(' ').reverse())),
  editing((entry, _, a) => withDims(entry, entry[0].split(' ').toSpliced(a % 4, 1))),
  editing((entry, sizes, a, b) =>
    withDims(entry, entry[0].split(' ').toSpliced(a % 4, b % 2, pick(Object.keys(sizes), b >> 1))),
  ),
  editing((entry, _, a) => entry.with(1, () => pick(NUMBERS, a))),
  editing((entry, _, a) => entry.with(1, (...index) => pick(NUMBERS, a) * valuesOf(entry)(...index))),
  editing((entry, _, a, b) =>
    entry.with(1, (...index) => (index.at(-1) === b % 3 ? pick(NUMBERS, a) : valuesOf(entry)(...index))),
  ),
  editing(([dims, values, , type]) => [dims, values, {}, type]),
  editing(([dims, values, attributes = {}, type], _, a, b) => [
    dims,
    values,
    { ...attributes, [pick([...Object.keys(attributes), ...KEYS], a)]: pick([...NUMBERS, ...TEXTS], b) },
    type,
  ]),
];

function spoiled({ sizes, files, options }, faults) {
  const model = { sizes: { ...sizes }, files: files.map((file) => ({ ...file })), options };
  for (const [kind, which, a, b] of faults) {
    const file = pick(model.files, which >> 8);
    pick(FAULTS, kind)(file, pick(Object.keys(file), which), model.sizes, a, b);
  }
  // A changed dimension may lead a table of cells out of its range.
  const guarded = (entry) =>
    entry.with(1, (...index) => {
      try {
        return valuesOf(entry)(...index);
      } catch {
        return 0;
      }
    });
  for (const file of model.files) for (const name of Object.keys(file)) file[name] = guarded(file[name]);
  return model;
}

function run({ extent, time, duration }, opened) {
  return carry(
    opened,
    [extent.map(({ min, max }) => (min + max) / 2)],
    time.calendar ? `${duration} days` : duration,
  );
}

const RUNS = Number(process.env.FUZZ_RUNS ?? 60);
const fault = fc.tuple(fc.nat(9999), fc.nat(9999), fc.nat(9999), fc.nat(9999));

// inspectData reports a refusal, and throws anything else.
test.for(Object.keys(SAMPLES))(
  '%s with nonsense in it is read or refused',
  { timeout: 400 * RUNS },
  async (name) => {
    const inspect = (faults) => {
      const { paths, options } = writeModel(folder, spoiled(SAMPLES[name], faults));
      return inspectData(paths, options).then((report) => ({ ...report, opened: openData(paths, options) }));
    };
    const sound = await inspect([]);
    expect(sound.problem).toBeUndefined();
    if (sound.flow) await run(sound.flow, sound.opened);
    const outcomes = new Set();
    const property = fc.asyncProperty(fc.array(fault, { minLength: 1, maxLength: 3 }), async (faults) => {
      const { problem, flow, opened } = await inspect(faults);
      outcomes.add(Boolean(problem));
      for (const { min, max } of flow?.extent ?? []) expect(max - min).toBeLessThan(Infinity);
      // What opens must also run. That compiles a kernel, so it is tried on a share.
      if (!flow || faults[0][3] % 8 > 0) return;
      await run(flow, opened).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
    });
    await fc.assert(property, { seed: 7, numRuns: RUNS, unbiased: true, endOnFailure: true });
    expect(outcomes.size).toBe(2);
  },
);
