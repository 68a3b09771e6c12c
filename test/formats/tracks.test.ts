import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspectData } from '../../src/formats/inspect';
import { readTracks } from '../../src/formats/tracks/read';
import { timeOf } from '../../src/shared/calendar';
import { positionAt } from '../../src/shared/tracks';
import { needData, needPython, python } from '../support/data';
import { runSource } from '../support/scenario';
import { expectValues, writeFixture } from './support';
import { workbench } from './workbench';

const { write, folder } = workbench();
const plain = ({ tracks }) =>
  tracks.map(({ name, time, position }) => [name, [...time], ...position.map((values) => [...values])]);

// The first crosses the date line.
const EXPECTED = [
  ['7', [0, 0.5, 2], [179, 181, 182], [10, 11, 12]],
  ['9', [0.5, 2], [20, 21], [-5, -6]],
];
const TABLE = `ID,Date,Time,LAT,LON
9,2020-03-03,00:00,-6,21
7,2020-03-01,00:00,10,179
7,2020-03-01,12:00,11,-179
7,2020-03-02,00:00,,
9,2020-03-01,12:00,-5,20
7,2020-03-03,00:00,12,-178
`;

test('a table gives sorted, unwrapped tracks, and says what it left out', async () => {
  const data = await readTracks([write('fixes.csv', TABLE)], { maxGap: '1 day' });
  expect(plain(data).sort()).toEqual(EXPECTED);
  expect(data).toMatchObject({ radius: 6371, maxGap: 1, clock: { origin: '2020-03-01T00:00:00Z' } });
  expect(data.warnings.join()).toMatch(/UTC.*1 of the fixes/);
  const track = data.tracks[1];
  expect([0.25, 1, 2, 3].map((t) => positionAt(track, t, data.maxGap))).toEqual([
    [180, 10.5],
    undefined,
    [182, 12],
    undefined,
  ]);
});

const HOURS = { units: 'hours since 2020-02-29' };
const n = NaN;
const fixes = (dims, lon, lat, time, timeDims = dims) => ({
  id: ['traj', [7, 9]],
  lon: [dims, lon],
  lat: [dims, lat],
  time: [timeDims, time, HOURS],
});

test.for([
  [
    'padded',
    3,
    fixes('traj obs', [179, -179, -178, 20, 21, n], [10, 11, 12, -5, -6, n], [24, 36, 72, 36, 72, n]),
  ],
  [
    'shared times',
    3,
    fixes('obs traj', [179, n, -179, 20, -178, 21], [10, n, 11, -5, 12, -6], [24, 36, 72], 'obs'),
  ],
  [
    'contiguous ragged',
    5,
    {
      ...fixes('obs', [179, -179, -178, 20, 21], [10, 11, 12, -5, -6], [24, 36, 72, 36, 72]),
      count: ['traj', [3, 2], { sample_dimension: 'obs' }],
    },
  ],
  [
    'indexed ragged',
    5,
    {
      ...fixes('obs', [179, 20, -179, 21, -178], [10, -5, 11, -6, 12], [24, 36, 36, 72, 72]),
      index: ['obs', [0, 1, 0, 1, 0], { instance_dimension: 'traj' }],
    },
  ],
  [
    'padded, transposed and freely named',
    3,
    {
      ...fixes('n drifter', [179, 20, -179, 21, -178, n], [10, -5, 11, -6, 12, n], [24, 36, 36, 72, 72, n]),
      id: ['drifter', [7, 9], { cf_role: 'trajectory_id' }],
    },
  ],
  [
    'differently ordered',
    3,
    fixes(
      'traj obs',
      [179, -179, -178, 20, 21, n],
      [10, 11, 12, -5, -6, n],
      [24, 36, 36, 72, 72, n],
      'obs traj',
    ),
  ],
  [
    "padded, and each track's own",
    3,
    {
      wmo: ['traj', [0, 0]],
      launched: ['traj', [24, 36], HOURS],
      ...fixes('traj obs', [179, -179, -178, 20, 21, n], [10, 11, 12, -5, -6, n], []),
      time: undefined,
      fixed: ['traj obs', [24, 36, 72, 36, 72, n], { ...HOURS, standard_name: 'time' }],
    },
  ],
  [
    'two sets of ragged',
    5,
    {
      sensed: ['traj', [1, 2], { sample_dimension: 'n' }],
      ...fixes('obs', [179, -179, -178, 20, 21], [10, 11, 12, -5, -6], [24, 36, 72, 36, 72]),
      count: ['traj', [3, 2], { sample_dimension: 'obs' }],
    },
  ],
])('NetCDF with %s arrays gives the same tracks', async ([, obs, variables]) => {
  const path = writeFixture(join(folder, 'tracks.nc'), { traj: 2, obs, drifter: 2, n: 3 }, variables);
  expect(plain(await readTracks([path], {}))).toEqual(EXPECTED);
  expect(await inspectData([path])).toMatchObject({
    kind: 'tracks',
    tracks: { count: 2, time: { count: 5 } },
  });
});

test('a number that two tracks of a file share does not join them', async () => {
  const variables = { ...fixes('traj obs', [1, 2, 5, 6], [0, 0, 0, 0], [0, 1, 2, 3]), id: undefined };
  const path = writeFixture(
    join(folder, 'a.nc'),
    { traj: 2, obs: 2 },
    { ...variables, wmo: ['traj', [0, 0]] },
  );
  expect((await readTracks([path], {})).tracks.map(({ name }) => name)).toEqual(['a 1', 'a 2']);
});

test('where no name tells which dimension counts the fixes, the times do', async () => {
  const variables = fixes('a b', [1, 5, 2, 6, 3, 7], [0, 0, 0, 0, 0, 0], [0, 0, 1, 1, 2, 2]);
  const path = writeFixture(join(folder, 'b.nc'), { a: 3, b: 2 }, { ...variables, id: undefined });
  expect(plain(await readTracks([path], {})).map(([, , x]) => String(x))).toEqual(['1,2,3', '5,6,7']);
  writeFixture(
    path,
    { a: 3, b: 2 },
    { ...variables, id: undefined, time: ['a b', [0, 1, 2, 3, 4, 5], HOURS] },
  );
  expect((await readTracks([path], {})).warnings.join()).toMatch(/taken to hold 3 tracks/);
});

test('tracks that nothing tells apart are refused', async () => {
  const path = write('mixed.csv', 'who,t,x,y\na,0,0,0\nb,0,5,5\na,1,1,0\nb,1,6,5\n');
  await expect(readTracks([path], {})).rejects.toThrow(/Set id/);
  expect((await readTracks([path], { id: 'who' })).tracks).toHaveLength(2);
});

test('a scenario draws and measures tracks', async () => {
  write('meridian.csv', 'time,lon,lat\n2020-01-01,5,0\n2020-01-03,5,1\n2020-02-01,5,50\n');
  const script = `import { describeTracks, openTracks } from 'separatrix';
    export default describeTracks({ tracks: await openTracks('meridian.csv', { maxGap: '3 days' }) });`;
  const { summary, views } = await runSource(script, { folder });
  expect(summary.meanSpeed).toBeCloseTo((6371 * Math.PI) / 180 / 2, 9);
  expect(views[0].layers[0].y).toEqual([0, 1, NaN, 50, NaN]);
});

const PEER = `
import csv, json, sys, datetime as d, numpy as np, netCDF4
if sys.argv[1].endswith('.csv'):
    rows = [r for r in csv.DictReader(open(sys.argv[1])) if r['Longitude']]
    raw = [[(d.datetime.fromisoformat(r['Time']).timestamp(), float(r['Longitude']), float(r['Latitude'])) for r in rows]]
else:
    f = netCDF4.Dataset(sys.argv[1]); f.set_auto_mask(False)
    zero = netCDF4.date2num(netCDF4.num2date(0, f['time'].units), 'seconds since 1970-01-01')
    raw = np.stack([f['time'][:] + zero, f['lon'][:], f['lat'][:]], -1)
tracks = [np.array(t)[np.isfinite(t).all(1)] for t in raw]
print(json.dumps([t[np.unique(t[:, 0], return_index=True)[1]].T.tolist() for t in tracks]))`;

test.for(['bug05_pos.csv', 'barents.nc'])(
  '%s opens with no options, as Python reads it',
  async (name, context) => {
    const path = needData(context, `drifters/${name}`);
    needPython(context, 'netCDF4');
    const { tracks, clock } = await readTracks([path], {});
    const expected = python(PEER, path);
    expect(tracks).toHaveLength(expected.length);
    tracks.forEach(({ time, position }, k) => {
      const seconds = time.map((t) => (t - timeOf(clock, '1970-01-01')) * 86400);
      [seconds, ...position].forEach((values, c) => expectValues(values, expected[k][c], 1e-13));
    });
  },
);

test.for([
  'time (UTC+2),lon (°W),lat (°S)\n2020-03-01 02:00,70,40\n2020-03-01 08:30,71,41',
  '"Time, GMT-05:00",N/S,lon,side,lat\n2020-02-29 19:00,S,70,W,40\n2020-03-01 01:30,S,71,W,41',
  'year,month,day,hour,minute,lon (°W),lat\n2020.0,3.0,1.0,0,0,-70,-40\n2020,3,1,6,30,-71,-41',
  'date,hour,lon[unit="degrees_east"],lat (deg)[deg]\n2020-03-01,0,-70,-40\n2020-03-01,6.5,-71,-41',
  'time,lon,lat\n2020-03-01 00:00,70W,40s\n2020-03-01 06:30,71W,41s',
  'time, x, y\n2020-03-01 00:00, W 70.0, S 40.0\n2020-03-01 06:30, W 71.0, S 41.0',
  'time;lon (°W);lat\n1.3.2020 00:00;70,0° W;40,0° S\n1.3.2020 06:30;71,0° W;41,0° S',
])('what the header says of zones and hemispheres is heeded in %j', async (text) => {
  const read = await readTracks([write('log.csv', text)], {});
  expect(read.clock.origin).toBe('2020-03-01T00:00:00Z');
  expect(plain(read)).toEqual([['log', [0, 6.5 / 24], [-70, -71], [-40, -41]]]);
});

test("a zone is no unit for a spreadsheet's serial dates", async () => {
  const { warnings } = await readTracks(
    [write('serial.csv', 'time (UTC),lon,lat\n43904,1,2\n43905,2,3')],
    {},
  );
  expect(warnings.join()).toMatch(/times have no units/);
});

test('a cell may hold minutes and seconds, but no sign or letter that contradicts it', async () => {
  const read = (cell) =>
    readTracks([write('cells.csv', `t (s),lon,lat\n0,70°30'36"W,N 12 15.0\n1,${cell},0\n`)], {});
  const [lon, lat] = (await read('0.5E')).tracks[0].position;
  expectValues([...lon, ...lat], [-70.51, 0.5, 12.25, 0]);
  for (const cell of ['-70.5W', '70.5N', '70.5', '7030.0W', '70 75.0W'])
    await expect(read(cell)).rejects.toThrow(/Line 3 .* is not a longitude/);
});
