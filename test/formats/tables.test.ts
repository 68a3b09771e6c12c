import { expect, test } from 'vitest';
import { axesOf, snapshotOf, workbench } from './workbench';

const { write, open } = workbench();
const openText = (text, options = {}) => open(write('vectors.txt', text), options);

/** A grid of 3 by 2 with u = x + y and v = 2, y descending. `extra` adds cells to a row. */
const rows = (separator, extra = () => []) =>
  [20, 10]
    .flatMap((y) => [1, 2, 3].map((x) => [x, y, x + y, 2, ...extra(x === 2 && y === 10)].join(separator)))
    .join('\n') + '\n';
const HOLED = [11, NaN, 13, 21, 22, 23];
const PIVLAB_TECPLOT = `# PIVlab, TECPLOT output\r\n# x [m] y [m] u [m/s] v [m/s] isNaN?\r\nTITLE = "PIVlab frame: 1"\r
VARIABLES = "x", "y", "u", "v", "isNaN"\r\nZONE I=3, J=2, K=1, F=POINT, T="1"\r\n${rows(' ', (bad) => [bad ? 1 : 0])}`;
const DAVIS_10 = `#DaVis 10.x 2C vector field 4 2 3 "x [m]";"y [m]";"Vx [m/s]";"Vy [m/s]"
${rows(';').replace('12;2', '0;-0')}`;

test('DaVis 10 names its columns and their units, and a cut export is refused', async () => {
  const data = await openText(DAVIS_10.replaceAll('[m]', '[mm]'));
  expect([data.units.length, (await snapshotOf(data))[1][0]]).toEqual(['mm', 2000]);
  await expect(openText(DAVIS_10.replace(/3;10.*\n/, ''))).rejects.toThrow(/declares 6 vectors but holds 5/);
});

test("the units of PIVlab's Tecplot files come from their comment", async () => {
  expect((await openText(PIVLAB_TECPLOT)).units).toMatchObject({ length: 'm', time: 's' });
});

test.for([
  [
    'Insight',
    `TITLE="a" VARIABLES="X m", "Y m", "U m/s", "V m/s", "CHC", ZONE I=3, J=2, F=POINT\n${rows(', ', (bad) => [bad ? -3 : 1])}`,
  ],
  [
    'DaVis as Tecplot',
    `TITLE = "B1"\nVARIABLES = "x", "y", "Vx", "Vy", "isValid"\nZONE T="Frame 0", I=3, J=2, F=POINT\n${rows(' ', (bad) => [bad ? 0 : 1])}`,
  ],
  [
    'DaVis',
    `#DaVis 8.1 2D-vector 16 3 2 "position" "m" "position" "m" "velocity" "m/s"\n${rows('\t').replace('12\t2', '0\t-0')}`,
  ],
  [
    'DaVis with unnamed axes',
    `#DaVis 8.4.0 2D-vector 3 2 3 "" "m" "" "m" "velocity" "m/s"\n${rows('\t').replace('12\t2', '0\t-0')}`,
  ],
  ['DaVis 10', DAVIS_10],
  ['OpenPIV', `# x\ty\tu\tv\tflags\tmask\n${rows('\t', (bad) => [0, bad ? 1 : 0])}`],
  [
    'PIVlab',
    `PIVlab by W.Th. & E.J.S., ASCII chart output - 01-Jan-2020\nFRAME: 1, filenames: A: a.jpg & B: b.jpg\nx [m],y [m],u [m/s],v [m/s],Vector type [-]\n${rows(',', (bad) => [bad ? 0 : 1])}`,
  ],
  ['PIVlab as Tecplot', PIVLAB_TECPLOT],
  ['PIVlab with spaces', `x [m] y [m] u [m/s] v [m/s] Vector type [-]\n${rows(' ', (bad) => [bad ? 0 : 1])}`],
])('%s marks its invalid vector, which can be kept or filled', async ([, text]) => {
  const data = await openText(text);
  expect(axesOf(data)).toEqual([
    [1, 2, 3],
    [10, 20],
  ]);
  expect((await snapshotOf(data))[0]).toEqual(HOLED);
  expect(data.warnings.join()).toMatch(/mask: false/);
  expect((await snapshotOf(await openText(text, { mask: false })))[0][1]).not.toBeNaN();
  expect((await snapshotOf(await openText(text, { fillGaps: 1 })))[0][1]).toBe(12);
});

test('zeros that nothing marks as missing are reported', async () => {
  const text = `x [mm];y [mm];Velocity u [m/s];Velocity v [m/s]\n${rows(';').replace('12;2', '0;0')}`;
  expect((await openText(text)).warnings.join()).toMatch(/fillValue: 0/);
  const data = await openText(text, { fillValue: 0 });
  expect([(await snapshotOf(data))[0][1], data.warnings.join().includes('fillValue')]).toEqual([NaN, false]);
});

test("a dash in the row of units leaves the header's unit", async () => {
  const data = await openText(`x,y,u [m/s],v [m/s]\nmm,mm,-,-\n${rows(',')}`);
  expect((await snapshotOf(data))[1][0]).toBe(2000);
});

test('pixels between pulses become pixels a second, and a cut export is refused', async () => {
  const text = `VARIABLES="X pixel", "Y pixel", "U pixel", "V pixel" DATASETAUXDATA MicrosecondsPerDeltaT="500" ZONE I=3, J=2\n${rows(', ')}`;
  expect((await snapshotOf(await openText(text)))[1][0]).toBe(4000);
  await expect(openText(text.replace(/3, 10.*\n/, ''))).rejects.toThrow(/declares 6 vectors but holds 5/);
});

test('a table in any order gives a 3D series in consistent units', async () => {
  const corners = [...Array(16).keys()]
    .map((k) => (k * 7) % 16)
    .map((k) => [0, 1, 2, 3].map((bit) => (k >> bit) & 1));
  const body = corners.map(([x, y, z, t]) => [t, z, y, x, x + 2 * y + 4 * z + 8 * t, 0, -1].join(';'));
  const data = await openText(
    ['Time (s);Z (cm);Y (cm);X (cm);Vx (m/s);Vy (m/s);Vz (cm/s)', ...body].join('\n'),
  );
  expect([...data.times]).toEqual([0, 1]);
  const [u, , w] = await snapshotOf(data, 1);
  expect(u).toEqual([800, 900, 1000, 1100, 1200, 1300, 1400, 1500]);
  expect(w[0]).toBe(-1);
});

test('longitudes, latitudes and dates make a dated flow on the sphere', async () => {
  const body = ['2020-01-01', '2020-01-03'].flatMap((date) => rows(',', () => [date]));
  const data = await openText(
    `longitude,latitude,uo,vo,time\ndegrees_east,degrees_north,m s-1,m s-1,UTC\n${body.join('')}`,
  );
  expect(data).toMatchObject({
    radius: 6371,
    times: Float64Array.of(0, 2),
    clock: { origin: '2020-01-01T00:00:00Z' },
  });
  expect((await snapshotOf(data))[1][0]).toBeCloseTo(2 * 86.4, 10);
});

test('scattered points are resampled exactly for a linear field', async () => {
  const points = Array.from({ length: 200 }, (_, k) => [(k * 0.7548776662) % 1, (k * 0.569840291) % 1]);
  const data = await openText(`x,y,u,v\n${points.map(([x, y]) => [x, y, 2 * x - y, 1]).join('\n')}`, {
    region: { x: [0.2, 0.8], y: [0.2, 0.8] },
  });
  const [xs, ys] = axesOf(data);
  const [u] = await snapshotOf(data);
  expect(xs.length).toBeGreaterThan(10);
  u.forEach((value, node) =>
    expect(value).toBeCloseTo(2 * xs[node % xs.length] - ys[Math.floor(node / xs.length)], 12),
  );
});

test('what cannot be inferred names its option', async () => {
  await expect(openText(rows(' '))).rejects.toThrow(/no header.*columns/);
  await expect(openText(`x y a b\n${rows(' ')}`)).rejects.toThrow(/option u/);
  await expect(openText(`x y u v\n${rows(' ')}${rows(' ')}`)).rejects.toThrow(/Line 8 .*repeats/);
  for (const frame of [9, 10]) write(`series/frame${frame}.txt`, `x y u v\n${rows(' ')}`);
  await expect(open('series')).rejects.toThrow(/frameInterval/);
  expect([...(await open('series', { frameInterval: 0.5 })).times]).toEqual([0, 0.5]);
  expect((await openText(`x y u v mask\n${rows(' ', (bad) => [+bad])}`)).warnings.join()).toMatch(
    /mask is not applied/,
  );
});

test('the zones of a Tecplot file are snapshots', async () => {
  const zone = (time) => `ZONE I=3, J=2\nSOLUTIONTIME=${time}\n${rows(' ').replaceAll(' 2\n', ` ${time}\n`)}`;
  const data = await openText(`VARIABLES = x, y, u, v\n${zone(4)}${zone(1.5)}`);
  expect([...data.times]).toEqual([1.5, 4]);
  expect((await snapshotOf(data, 1))[1][0]).toBe(4);
});

test('a column T in degrees is no time, and a unit may be written as THREDDS does', async () => {
  const rows = [0, 1, 2, 3].map((n) => `${n % 2},${n >> 1},1,2,${20 + n}`);
  write('warm.csv', ['x[unit="m"],y[unit="m"],u [m/s],v [m/s],T [°C]', ...rows].join('\n'));
  const { times, units } = await open('warm.csv');
  expect([times.length, units.length]).toEqual([1, 'm']);
});
