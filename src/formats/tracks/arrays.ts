/** Reads fixes from the CF conventions' representations of trajectories (section 9.3). */
import { parse } from 'node:path';
import { InputError } from '../../shared/errors';
import { textOf, unitOf, type Warn } from '../cf/attributes';
import { readCoordinates } from '../cf/values';
import {
  baseName,
  damaged,
  product,
  signatureOf,
  type Dataset,
  type Labels,
  type Variable,
} from '../dataset';
import { namedVariable } from '../detect/components';
import { geographicRole, roleOf, type Role } from '../detect/roles';
import { IDS, type Fixes } from './fixes';
import type { TrackOptions } from './options';

function coordinate({ variables, path }: Dataset, role: Role, given: string | undefined): Variable {
  if (given) return namedVariable(variables, given, role, path);
  // On a grid only a vector can be the time, but each track may have times of its own.
  const isTime = (variable: Variable) =>
    textOf(variable, 'standard_name') === 'time' ||
    (/ since /i.test(unitOf(variable) ?? '') &&
      variables.some((x) => roleOf(x) === 'x' && String(x.shape) === String(variable.shape)));
  const all = variables.filter((variable) => (roleOf(variable) ?? (isTime(variable) && 'time')) === role);
  // Beside each fix's position, a file may hold each track's first or last.
  const most = Math.max(...all.map(({ shape }) => product(shape)));
  const largest = all.filter(({ shape }) => product(shape) === most);
  const plain = largest.filter((variable) => /^(lon|lat|longitude|latitude|time)$/i.test(baseName(variable)));
  const known = largest.filter((variable) => roleOf(variable));
  const declared = largest.filter(
    (variable) => role === 'time' && textOf(variable, 'standard_name') === role,
  );
  const found = [plain, known, declared].find(({ length }) => length === 1) ?? largest;
  if (found.length === 1) return found[0];
  const names = (found.length > 0 ? found : variables).map(({ name }) => name).join(', ');
  throw new InputError(
    `${found.length > 0 ? 'Several variables' : 'No variable'} of ${path} could be ${role}. Set the option ${role} to one of: ${names}.`,
  );
}

/** For fixes in one list: the track of each, from an index or from the tracks' lengths. */
function raggedTracks({ variables, path }: Dataset, x: Variable): Float64Array | undefined {
  const count = product(x.shape);
  const index = variables.find(
    (variable) => textOf(variable, 'instance_dimension') && product(variable.shape) === count,
  );
  if (index) return readCoordinates(index);
  // Other sensors may have lists of their own.
  const sizes =
    variables.find((variable) => textOf(variable, 'sample_dimension') === x.dims?.[0]) ??
    variables.find((variable) => textOf(variable, 'sample_dimension') || /^row_?size$/i.test(variable.name));
  if (!sizes) return undefined;
  const tracks = new Float64Array(count).fill(NaN);
  let start = 0;
  readCoordinates(sizes).forEach((size, track) => tracks.fill(track, start, (start += size > 0 ? size : 0)));
  if (start > count) throw damaged(path, `${sizes.name} counts ${start} fixes, but there are ${count}`);
  return tracks;
}

/** The times in the order of the positions, whose two dimensions they may list the other way round. */
function timesLike(x: Variable, time: Variable): Float64Array {
  const times = readCoordinates(time);
  const [rows, columns] = x.shape;
  const isTransposed = x.dims?.length === 2 && String(time.dims?.toReversed()) === String(x.dims);
  return isTransposed ? times.map((_, n) => times[(n % columns) * rows + Math.floor(n / columns)]) : times;
}

/** Which of the two dimensions of padded positions counts the fixes. */
function dimensionOfFixes(
  x: Variable,
  time: Variable,
  times: Float64Array,
  { variables, path }: Dataset,
  warn: Warn,
): number {
  const named = x.dims?.indexOf(time.dims?.[0] ?? '') ?? -1;
  if (time.shape.length === 1 && named >= 0) return named;
  if (times.length !== product(x.shape)) {
    const fitting = [0, 1].filter((d) => x.shape[d] === times.length);
    if (fitting.length === 1) return fitting[0];
    throw new InputError(`In ${path}, no single dimension of ${signatureOf(x)} fits ${signatureOf(time)}.`);
  }
  const instances = variables.find(
    (variable) => textOf(variable, 'cf_role') === 'trajectory_id' && variable.shape.length === 1,
  )?.dims?.[0];
  for (const tells of [
    (dims: string[], d: number) => dims[1 - d] === instances,
    (dims: string[], d: number) => /^(obs|time)/i.test(dims[d]) || /^traj/i.test(dims[1 - d]),
  ]) {
    const along = [0, 1].find((d) => x.dims && tells(x.dims, d));
    if (along !== undefined) return along;
  }
  // Along a track the times rise, while from track to track they mostly repeat or scatter.
  const [down, across] = [x.shape[1], 1].map((stride, d) => {
    const isLast = (n: number) => d === 1 && (n + 1) % x.shape[1] === 0;
    const steps = times
      .map((value, n) => (isLast(n) ? NaN : times[n + stride] - value))
      .filter(Number.isFinite);
    const rises = steps.filter((step) => step > 0).length;
    return { rises, steadily: rises > 0.75 * steps.length };
  });
  if (down.steadily !== across.steadily) return down.steadily ? 0 : 1;
  const along = !x.dims && down.rises > across.rises ? 0 : 1;
  warn(
    `${signatureOf(x)} in ${path} was taken to hold ${x.shape[1 - along]} tracks. If it does not, name their dimension "trajectory".`,
  );
  return along;
}

/** The tracks' names, empty where there is none. Unless they are asked for, those that two tracks share, such as a WMO number of 0, are passed over. */
function idsOf(
  { variables, labels = [], path }: Dataset,
  count: number,
  { id }: TrackOptions,
): string[] | undefined {
  const read = (source: Variable | Labels) =>
    'shape' in source
      ? Array.from(readCoordinates(source), (n) => (Number.isNaN(n) ? '' : String(n)))
      : source.read();
  if (id === false) return undefined;
  if (id) return read(labels.find(({ name }) => name === id) ?? namedVariable(variables, id, 'id', path));
  const candidates = [variables, labels].flatMap((sources: (Variable | Labels)[]) => [
    ...sources.filter((source) => textOf(source, 'cf_role') === 'trajectory_id'),
    ...sources.filter(({ name }) => IDS.some((pattern) => pattern.test(name.replaceAll('_', '')))),
  ]);
  for (const candidate of candidates) {
    const ids = read(candidate);
    // A file's one `platform` or `name` may be a kind of drifter, which others share.
    if (!('shape' in candidate) && ids.length === 1 && !textOf(candidate, 'cf_role')) continue;
    const given = ids.filter(Boolean);
    if (ids.length === count || new Set(given).size === given.length) return ids;
  }
  return undefined;
}

export function fixesOfDataset(dataset: Dataset, options: TrackOptions, warn: Warn): Fixes {
  const { path } = dataset;
  const places = (options.z ? (['x', 'y', 'z'] as const) : (['x', 'y'] as const)).map((role) =>
    coordinate(dataset, role, options[role]),
  );
  const [x] = places;
  const clock = coordinate(dataset, 'time', options.time);
  const count = product(x.shape);
  const padded = x.shape.length === 2 && (x.dims !== undefined || !x.shape.includes(1));
  const alike = (other: Variable) => String([other.shape, other.dims]) === String([x.shape, x.dims]);
  if (x.shape.length > 2 || !places.every(alike) || (!padded && product(clock.shape) !== count))
    throw new InputError(
      `${[...places, clock].map(signatureOf).join(', ')} in ${path} are not tracks. Velocities on a grid open with openFlow.`,
    );

  let time = timesLike(x, clock);
  let trackOf = padded || options.id === false ? undefined : raggedTracks(dataset, x);
  if (padded) {
    const along = dimensionOfFixes(x, clock, time, dataset, warn);
    const indices = (d: number) =>
      new Float64Array(count).map((_, fix) => (d === 0 ? Math.floor(fix / x.shape[1]) : fix % x.shape[1]));
    const shared = time;
    if (time.length !== count) time = indices(along).map((index) => shared[index]);
    trackOf = indices(1 - along);
  }
  const ids = idsOf(dataset, count, options);
  const stem = parse(path).name;
  const nameAt = (fix: number) => {
    const label = ids?.[ids.length === count ? fix : (trackOf?.[fix] ?? 0)];
    return label || (trackOf ? `${stem} ${trackOf[fix] + 1}` : stem);
  };
  return {
    path,
    nameAt,
    counted:
      trackOf &&
      ids &&
      ids.length !== count &&
      ids.every((id, n) => Number(id) === Number(ids[0]) + n) &&
      Number(ids[0]) <= 1,
    time: time.map((value, fix) => (Number.isNaN(trackOf?.[fix] ?? 0) ? NaN : value)),
    position: places.map((variable) => readCoordinates(variable)),
    geographic: geographicRole(x) === 'x' && geographicRole(places[1]) === 'y',
    lengthUnits: places.map((variable) => unitOf(variable)),
    timeUnit: unitOf(clock),
    calendar: textOf(clock, 'calendar'),
  };
}
