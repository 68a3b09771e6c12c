/** What `separatrix inspect` and the app's form report about data. */
import type { z } from 'zod';
import { dateOf } from '../shared/calendar';
import { factsOf, signatureOf, type DataReport, type FlowReport, type TimeSpan } from '../shared/data-report';
import { InputError } from '../shared/errors';
import { secondsIn } from '../shared/units';
import type { Clock, VelocityData } from '../shared/velocity';
import { describeGrid, vectorCount, vectorsOf } from './describe-grid';
import { openFiles } from './open';
import { dataOptions } from './options';
import { findData } from './paths';
import { flowPreview, tracksPreview } from './preview';
import { boundsOf } from './resample/lattice';
import type { Assembly } from './series/assemble';
import { trackOptions } from './tracks/options';
import { readTracks } from './tracks/read';

/** Whether data are a flow or tracks is known only once they are read, so the options of both are taken. */
export const inspectOptions = dataOptions.extend(trackOptions.pick({ id: true, maxGap: true }).shape);
type InspectOptions = z.infer<typeof inspectOptions>;

const VECTORS_SAMPLED = 5e6;
/** Text is slow to read, however few its vectors. */
const MOST_SAMPLED = 100;
const KILOMETRES_PER_DEGREE = 111;

/** On the sphere speeds are shown in m/s, whatever the flow counts in. */
function shownSpeed({ units: { length, time }, radius }: VelocityData) {
  const seconds = radius && secondsIn(time ?? '');
  return seconds
    ? { scale: 1000 / seconds, units: 'm/s' }
    : { scale: 1, units: length && time && `${length}/${time}` };
}

async function sample(data: VelocityData) {
  const nodes = vectorCount(data.grid);
  const sampled = Math.min(data.times.length, MOST_SAMPLED, Math.ceil(VECTORS_SAMPLED / nodes));
  let [least, most, total, missing] = [Infinity, 0, 0, 0];
  for (let n = 0; n < sampled; n++) {
    const [u, v, w] = await vectorsOf(
      data,
      Math.round((n * (data.times.length - 1)) / Math.max(1, sampled - 1)),
    );
    for (let node = 0; node < nodes; node++) {
      const squared = u[node] ** 2 + v[node] ** 2 + (w ? w[node] ** 2 : 0);
      if (Number.isNaN(squared)) missing++;
      else total += squared;
      if (squared < least) least = squared;
      if (squared > most) most = squared;
    }
  }
  const { scale, units } = shownSpeed(data);
  const speed = { min: scale * Math.sqrt(least), max: scale * Math.sqrt(most), units };
  const typical = Math.sqrt(total / (nodes * sampled - missing));
  return { ...(least <= most && { speed }), land: missing / (nodes * sampled), sampled, typical };
}

function spanOf(first: number, last: number, count: number, clock?: Clock): TimeSpan {
  const [start, end] = [first, last].map((t) => (clock ? dateOf(clock, t) : t));
  return { start, end, count, calendar: clock?.calendar };
}

async function flowReport({ data, detected }: Assembly): Promise<FlowReport> {
  const { clock, times, units, radius } = data;
  const grid = describeGrid(data);
  const { typical, ...speeds } = await sample(data);
  const [width, height] = grid.extent.map(
    ({ min, max }) => (max - min) * (radius ? KILOMETRES_PER_DEGREE : 1),
  );
  // Time enough to stretch material, in which most of it stays in the data. No eddy of the Earth is a hemisphere wide.
  const crossing = Math.min(width, height, radius ? 2000 : Infinity) / 4 / typical;
  const span = times.length > 1 ? times.at(-1)! - times[0] : Infinity;
  const duration = [Math.min(span, crossing), span, 1].find(Number.isFinite)!;
  return {
    detected,
    geographic: radius !== undefined,
    units,
    ...grid,
    time: spanOf(times[0], times.at(-1)!, times.length, clock),
    ...speeds,
    duration,
  };
}

async function addFlow(report: DataReport, options: InspectOptions, preview: boolean): Promise<void> {
  const assembly = await openFiles(report.files, options, report);
  const { data } = assembly;
  report.flow = await flowReport(assembly);
  if (!preview) return;
  // A simulation often starts from rest, so the first snapshot would show nothing.
  const snapshot = data.times.length >> 1;
  const t = data.times[snapshot];
  const when = data.clock
    ? dateOf(data.clock, t)
    : data.times.length > 1
      ? `t = ${Number(t.toPrecision(6))} ${data.units.time ?? ''}`.trim()
      : 'Steady flow';
  report.preview = flowPreview(data, await vectorsOf(data, snapshot), when, shownSpeed(data));
}

async function addTracks(report: DataReport, options: InspectOptions, preview: boolean): Promise<void> {
  const stray =
    Object.keys(options).find((option) => !(option in trackOptions.shape)) ??
    (options.units?.velocity && 'units.velocity');
  if (stray) throw new InputError(`These are tracks, which do not take the option ${stray}. Leave it out.`);
  const data = await readTracks(report.files, options);
  const { tracks, units, radius, clock } = data;
  const [first, last] = boundsOf(tracks.flatMap(({ time }) => [time[0], time.at(-1)!]));
  const extent = tracks[0].position.map((_, a) => {
    const [min, max] = boundsOf(tracks.flatMap(({ position }) => boundsOf(position[a])));
    return { name: 'xyz'[a], min, max, units: radius ? ['degrees east', 'degrees north'][a] : units.length };
  });
  const fixes = tracks.reduce((sum, { time }) => sum + time.length, 0);
  report.format ??= 'Table';
  report.tracks = { count: tracks.length, extent, units, time: spanOf(first, last, fixes, clock) };
  report.warnings = data.warnings;
  if (preview) report.preview = tracksPreview(data);
}

/** Whether data that are no flow are meant as tracks: by their dimensions, or as a table of times without velocities. */
function suggestsTracks({ variables }: DataReport, problem: string): boolean {
  if (variables.some(({ dims }) => dims?.some((name) => /^(traj|obs)/i.test(name)))) return true;
  const dimsOf = (pattern: RegExp) => variables.find(({ name }) => pattern.test(name))?.dims?.join();
  const times = dimsOf(/^time$/i);
  if (times?.includes(',') && times === dimsOf(/^lon(gitude)?$/i)) return true;
  const fixes = dimsOf(/^lon(gitude)?$/i);
  const isDated = variables.some(
    ({ dims, units }) => fixes && dims?.join() === fixes && / since /i.test(units ?? ''),
  );
  if (isDated && problem.startsWith('No pair of velocity')) return true;
  const isTimed = variables.some(({ name }) => /^(t|year|yr|yyyy)$|time|date|frame/i.test(name));
  const isList = variables.every(({ shape }) => shape.length <= 1);
  return isTimed && isList && /recognised as u\b|^No pair of velocity|open with openTracks/.test(problem);
}

async function problemOf(attempt: () => Promise<void>): Promise<string | undefined> {
  try {
    await attempt();
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  }
}

/**
 * Faults in the data are reported as `problem`, not thrown. Relative paths start at the working directory.
 * The form, which always gives `options`, also gets a preview.
 */
export async function inspectData(
  paths: string[],
  options?: InspectOptions,
  preview = Boolean(options),
): Promise<DataReport> {
  const report: DataReport = { kind: 'flow', files: [], variables: [], warnings: [] };
  let problem = await problemOf(async () => {
    report.files = await findData(paths, process.cwd());
    await addFlow(report, options ?? {}, preview);
  });
  const ofTracks = (['id', 'maxGap'] as const).find((option) => options?.[option] !== undefined);
  if (!problem && ofTracks) problem = `A flow does not take the option ${ofTracks}, which is for tracks.`;
  else if (problem && suggestsTracks(report, problem)) {
    const asTracks = await problemOf(() => addTracks(report, options ?? {}, preview));
    // Many positions at one time are a flow whose velocities have unusual names.
    if (!asTracks?.includes('several places at once')) report.kind = 'tracks';
    problem =
      report.kind === 'tracks'
        ? asTracks
        : `${problem} If these are tracks, use openTracks and its option id.`;
  }
  return { ...report, ...(problem && { problem }) };
}

export function describeInspection(report: DataReport): string {
  const { files, variables, warnings, problem } = report;
  const rows = [
    ...files
      .slice(0, 1)
      .map((file) => (files.length > 1 ? ['Files', `${files.length}, from ${file}`] : ['File', file])),
    ...variables.map((variable, i) => [i === 0 ? 'Variables' : '', signatureOf(variable)]),
    ...factsOf(report),
    ...warnings.map((warning) => ['Warning', warning]),
    ...(problem ? [['Problem', problem]] : []),
  ];
  // Names come from files, and must not steer the terminal.
  return rows.map(([label, text]) => label.padEnd(11) + text.replace(/\p{Cc}/gu, ' ')).join('\n');
}
