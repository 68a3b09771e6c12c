import type { DataReport } from '../shared/data-report';
import { InputError } from '../shared/errors';
import type { VelocityData } from '../shared/velocity';
import { unitOf, type Warn } from './cf/attributes';
import { withTextTimes } from './cf/text-times';
import { identify, openDataset } from './containers/identify';
import { asWritten, type Dataset } from './dataset';
import { withStepsApart } from './detect/steps';
import type { DataOptions } from './options';
import { findData } from './paths';
import { datasetOf, type Reading } from './resample/gridded';
import { assemble, type Assembly } from './series/assemble';

type Reader = (
  paths: string[],
  options: DataOptions,
  warn: Warn,
  variables: DataReport['variables'],
) => Reading;

/** Each reader, with the options that only it and its like take. */
const READERS: Record<string, { load(): Promise<Reader>; takes: (keyof DataOptions)[] } | undefined> = {
  table: {
    load: async () => (await import('./tables/velocity')).openTables,
    takes: ['region', 'resolution', 'fillGaps', 'encoding', 'delimiter', 'decimal', 'dateOrder', 'columns'],
  },
  openfoam: {
    load: async () => (await import('./openfoam/case')).openCase,
    takes: ['region', 'resolution', 'field'],
  },
  vtk: {
    load: async () => (await import('./vtk/velocity')).openVtk,
    takes: ['region', 'resolution', 'field'],
  },
};

function variablesIn(datasets: Dataset[]): DataReport['variables'] {
  const byName = Map.groupBy(
    datasets.flatMap(({ variables }) => variables),
    ({ name }) => name,
  );
  return Array.from(byName.values(), ([variable]) => ({
    name: variable.name,
    type: variable.type,
    shape: asWritten(variable, variable.shape),
    dims: variable.dims && asWritten(variable, variable.dims),
    units: unitOf(variable),
  }));
}

function assembleReading(
  { series, detected, periods }: Reading,
  options: DataOptions,
  warnings: string[],
): Assembly {
  // The reader has used these on the files' own names.
  const { u: _u, v: _v, w, x: _x, y: _y, z: _z, time: _time, mask: _mask, ...rest } = options;
  const datasets = series.map((part) => datasetOf(part, options));
  const { data, detected: used } = assemble(
    datasets,
    { ...rest, u: 'u', v: 'v', ...(w && { w: 'w' }) },
    warnings,
  );
  if (data.grid.type === 'rectilinear')
    data.grid.axes.forEach((axis, a) => periods?.[a] && (axis.period = periods[a]));
  const named = Object.entries(detected).filter(([option]) => option in used || option === 'field');
  return {
    data,
    detected: { ...Object.fromEntries(named), ...(used.level && { level: used.level }) },
  };
}

/** Dates in text are a last resort, so that a steady flow stays undated whatever notes its file holds. */
function assembleArrays(datasets: Dataset[], options: DataOptions, warnings: string[], warn: Warn): Assembly {
  try {
    return assemble(datasets, options, warnings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const dated = withTextTimes(datasets, options, warn);
    if (dated) return assemble(dated, options, warnings);
    const [omission] = datasets.flatMap(({ omissions = [] }) => omissions);
    const lacksArray = /^(No |Nothing |The option \w+ names)/.test(error.message);
    throw omission && lacksArray ? new InputError(`${omission} ${error.message}`) : error;
  }
}

/** Opens files as one flow. `found` is filled in along the way, so that it tells what the files hold even if they are refused. */
export async function openFiles(
  paths: string[],
  options: DataOptions,
  found: Pick<DataReport, 'format' | 'variables' | 'warnings'>,
): Promise<Assembly> {
  const { warnings } = found;
  const formats = paths.map(identify);
  const reader = READERS[formats[0]];
  const stranger = formats.findIndex((format) => READERS[format] !== reader);
  if (stranger >= 0)
    throw new InputError(
      `${paths[0]} and ${paths[stranger]} are in formats that cannot form one flow. List the files of one.`,
    );
  const unused = Object.values(READERS)
    .flatMap((other) => other!.takes)
    .find((option) => options[option] !== undefined && !reader?.takes.includes(option));
  if (unused)
    throw new InputError(`The option ${unused} does not apply to the format of ${paths[0]}. Leave it out.`);
  const named = (['x', 'y', 'z', 'time', 'mask'] as const).find((option) => options[option] !== undefined);
  if (named && reader?.takes.includes('field'))
    throw new InputError(`The option ${named} does not apply to a mesh such as ${paths[0]}. Leave it out.`);
  const listFormats = (parts: { format: string }[]) =>
    [...new Set(parts.map(({ format }) => format))].join(', ');
  const warn: Warn = (warning) => void (warnings.includes(warning) || warnings.push(warning));
  if (reader) {
    const reading = (await reader.load())(paths, options, warn, found.variables);
    found.format = listFormats(reading.series);
    return assembleReading(reading, options, warnings);
  }
  const datasets: Dataset[] = [];
  for (const path of paths) datasets.push(await openDataset(path));
  found.format = listFormats(datasets);
  found.variables = variablesIn(datasets);
  return assembleArrays(withStepsApart(datasets, options, warn), options, warnings, warn);
}

/** Opens files, folders or globs, relative to `folder`, as one flow. Its snapshots are read when they are needed. */
export async function openVelocity(
  patterns: string | string[],
  options: DataOptions,
  folder: string,
): Promise<VelocityData> {
  return (await openFiles(await findData(patterns, folder), options, { variables: [], warnings: [] })).data;
}
