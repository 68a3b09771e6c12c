import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inspectData } from '../../src/formats/inspect';
import { quadMesh, VTK_FORMS, vtkFile, writeCase } from './cfd-files';
import { writeFixture } from './support';
import { workbench } from './workbench';
import { unpackWritten } from './written/unpack';

const { write, folder } = workbench();
const mesh = quadMesh(3, 2, (i, j) => [i + 0.2 * j, j]);
const field = (x, y) => [y, -x];
const rows = (separator) =>
  [1, 2].flatMap((y) => [1, 2].map((x) => [x, y, 0.5, -1.5, 1].join(separator))).join('\n');

/** What to open, and the file to damage. */
const SAMPLES = [
  ...Object.entries({
    'table.csv': `Run 1\n"x [m]",y [m],u,v,t\n${rows(',')}`,
    'insight.vec': `VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", ZONE I=2, J=2, F=POINT\n${rows(', ')}`,
    'davis.txt': `#DaVis 8 2D-vector 8 2 2 "" "mm" "" "mm" "velocity" "m/s"\n${rows('\t')}`,
    'tracks.csv': 'id,time,lon,lat\na,13/01/2020 10:00,1,2\na,14 Jan 2020,2,3\nb,2020-01-15T00:00Z,3,4\n',
    'parts.csv': 'year,month,day,hour,min,lon,E/W,lat\n2020,1,13,10,0,1,W,2\n2020,1,14,6.5,0,2,E,3\n',
    'letters.csv':
      "date;time (UTC+2);lon;lat\n13.1.2020;10:00;70,5W;N 12 30.5'\n14.1.2020;9:00;71,5W;N 13 0\n",
    'image.vtk': `# vtk DataFile Version 2.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 3 1\nSPACING 1 1 1\nCELL_DATA 4\nVECTORS U float\n${'1 0 0 '.repeat(4)}`,
    'list.pvd':
      '<VTKFile type="Collection"><Collection><DataSet timestep="2" file="zlib.vtu"/></Collection></VTKFile>',
    ...Object.fromEntries(VTK_FORMS.map((form) => [form, vtkFile(form, mesh, field)])),
  }).map(([name, content]) => (write(name, content), [name, name])),
  ...[false, true].flatMap((binary) => {
    const name = writeCase(
      write,
      binary ? 'binary' : 'ascii',
      mesh,
      { 0: field },
      { binary, sides: { top: ['wall', 'type slip;'] } },
    );
    return [
      '0/U',
      ...['points', 'faces', 'owner', 'neighbour', 'boundary'].map((part) => `constant/polyMesh/${part}`),
    ].map((part) => [name, `${name}/${part}`]);
  }),
  ['ragged.nc', 'ragged.nc'],
  ...['0.2/U', 'constant/polyMesh/faces'].map((part) => [
    'openfoam/collated-binary',
    `openfoam/collated-binary/processors2/${part}`,
  ]),
];
/** These may end in padding or in arrays that are not used, and so survive being cut short. */
const MORE_SAMPLES = [
  ...['vtk/vti-binary.vtk', 'vtk/lz4.vtu', 'vtk/inline.vts', 'octave/pivlab.mat'].map((name) => [name, name]),
  ['openfoam/vtk', 'openfoam/vtk/ascii.vtm.series'],
  ['openfoam/vtk', 'openfoam/vtk/ascii_4.vtm'],
  ['2.zarr', '2.zarr/u/.zarray'],
  ['2.zarr', '2.zarr/u/.zattrs'],
  ['3.zarr', '3.zarr/u/zarr.json'],
];
unpackWritten(write);
write('2.zarr/.zgroup', '{"zarr_format":2}');
write('3.zarr/zarr.json', '{"zarr_format":3,"node_type":"group"}');
for (const [name, dims] of Object.entries({ x: ['x'], y: ['y'], u: ['y', 'x'], v: ['y', 'x'] })) {
  const [shape, attributes] = [dims.map(() => 2), { units: dims[1] ? 'm/s' : 'm', scale_factor: 2 }];
  const chunk = Buffer.from([1, 2, 3, 4].slice(0, 2 * dims.length));
  const stores = {
    [`2.zarr/${name}/.zarray`]: {
      zarr_format: 2,
      shape,
      chunks: shape,
      dtype: '|u1',
      order: 'C',
      fill_value: 0,
      compressor: null,
      filters: null,
    },
    [`2.zarr/${name}/.zattrs`]: { ...attributes, _ARRAY_DIMENSIONS: dims },
    [`3.zarr/${name}/zarr.json`]: {
      zarr_format: 3,
      node_type: 'array',
      shape,
      data_type: 'uint8',
      chunk_grid: { name: 'regular', configuration: { chunk_shape: shape } },
      chunk_key_encoding: { name: 'v2', configuration: { separator: '.' } },
      fill_value: 0,
      codecs: [{ name: 'transpose', configuration: { order: [...dims.keys()] } }, { name: 'bytes' }],
      dimension_names: dims,
      attributes,
    },
  };
  for (const [path, content] of Object.entries(stores)) write(path, JSON.stringify(content));
  for (const version of [2, 3]) write(`${version}.zarr/${name}/${dims.map(() => 0).join('.')}`, chunk);
}
writeFixture(
  join(folder, 'ragged.nc'),
  { traj: 2, obs: 3 },
  { lon: ['obs', [1, 2, 3]], lat: ['obs', [1, 2, 3]], time: ['obs', [1, 2, 3]], rowsize: ['traj', [2, 1]] },
);

const PIECES = [
  '',
  '0',
  '-1',
  '9',
  '999999999',
  '4000000000000',
  '1e308',
  'nan',
  '"',
  '(',
  ')',
  '{',
  '}',
  ';',
  '<',
  '>',
  '\n',
  ',',
  '/*',
  '\xff\xff\xff\x7f',
  '\0\0\0\0',
];
const edit = fc.record({
  at: fc.nat(9999),
  cut: fc.constantFrom(0, 1, 1, 4, 30, Infinity),
  text: fc.constantFrom(...PIECES),
});
const RUNS = Number(process.env.FUZZ_RUNS ?? 80);

// inspectData reports a refusal, and throws anything else.
test.for([...SAMPLES, ...MORE_SAMPLES])(
  '%s with damage to %s is read or refused',
  { timeout: 400 * RUNS },
  async ([opened, name]) => {
    const sound = readFileSync(join(folder, name), 'latin1');
    const inspect = (content) => (
      write(name, Buffer.from(content, 'latin1')),
      inspectData([join(folder, opened)], opened.endsWith('.mat') ? { frameInterval: 1 } : {})
    );
    let refused = 0;
    const damage = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 2 }), async (edits) => {
      const content = edits.reduce(
        (old, { at, cut, text }) =>
          old.slice(0, at % sound.length) + text + old.slice((at % sound.length) + cut),
        sound,
      );
      if ((await inspect(content)).problem) refused++;
    });
    try {
      await fc.assert(damage, { seed: 5, numRuns: RUNS, unbiased: true, endOnFailure: true });
    } finally {
      expect((await inspect(sound)).problem).toBeUndefined();
    }
    expect(refused).toBeGreaterThan(0);
  },
);

test.for(SAMPLES.filter(([, name]) => /\.vt[ku]$|\//.test(name)))(
  '%s is refused where %s is cut short',
  async ([opened, name]) => {
    const sound = readFileSync(join(folder, name));
    for (const share of [0.1, 0.3, 0.5, 0.7, 0.9]) {
      write(name, sound.subarray(0, Math.floor(share * sound.length)));
      const { problem } = await inspectData([join(folder, opened)]);
      write(name, sound);
      expect(problem, `${share}`).toBeDefined();
    }
  },
);
