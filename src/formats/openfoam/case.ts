/** An OpenFOAM case, whole or decomposed, resampled to a rectilinear grid. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import type { DataReport } from '../../shared/data-report';
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import { watchFile } from '../containers/identify';
import { damaged } from '../dataset';
import type { DataOptions } from '../options';
import { isFoamCase } from '../paths';
import { rangesOf, type Gridded, type Reading } from '../resample/gridded';
import { checkWriteInterval } from '../resample/interval';
import { componentsOf } from '../resample/mesh';
import { inPlane, joinArrays, reportPlane } from '../resample/plane';
import { meshSampler } from '../resample/sampler';
import { targetAxes } from '../resample/target';
import { readParts, stored } from './file';
import { joinMesh, periodsOfCase, thinAxisOfCase } from './join';
import { MESH_FILES, readPolyMesh } from './poly-mesh';
import { readVelocityField } from './velocity-field';

const TIME = /^-?\d+\.?\d*(e[+-]?\d+)?$/i;

function foldersIn(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder).filter(
    (name) => pattern.test(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory(),
  );
}

const timesIn = (folder: string) => foldersIn(folder, TIME).sort((a, b) => Number(a) - Number(b));

/** A path may be the case, a file such as case.foam in it, or the field at one time. */
function locate(path: string): { root: string; time?: string; field?: string } {
  let root = path;
  while (!isFoamCase(root) && root !== dirname(root)) root = dirname(root);
  if (!isFoamCase(root))
    throw new InputError(
      `${path} is an OpenFOAM file, but no folder above it holds constant/polyMesh. Open the whole case.`,
    );
  const [time, field, deeper] = relative(root, path).split(sep);
  return TIME.test(time) && field && !deeper ? { root, time, field: field.replace(/\.gz$/, '') } : { root };
}

/** The case itself, its processor folders or its collated one, whichever hold the field at most times. */
function findPieces(root: string, field: string, warn: Warn): { folders: string[]; times: string[] } {
  const processors = foldersIn(root, /^processor\d+$/).map((name) => join(root, name));
  const collated = foldersIn(root, /^processors\d+$/).map((name) => [join(root, name)]);
  const forms = [[root], processors, ...collated].map((folders) => ({
    folders,
    times:
      folders.length > 0
        ? timesIn(folders[0]).filter((time) => folders.every((folder) => stored(join(folder, time, field))))
        : [],
  }));
  const [whole, decomposed] = forms;
  const best = forms.reduce((a, b) => (b.times.length > a.times.length ? b : a));
  if (best.times.length <= 1 && foldersIn(root, /^processors\d+_/).length > 0)
    throw new InputError(`${root} is collated in several groups of processors. Run reconstructPar first.`);
  if (best.times.length === 0) {
    const last = timesIn(root).at(-1);
    const fields = last
      ? ` Set field to one of: ${readdirSync(join(root, last)).join(', ')}.`
      : ' Run the solver first.';
    throw new InputError(`No time folder of ${root} holds ${field}.${fields}`);
  }
  if (best === decomposed && !processors.every((_, rank) => existsSync(join(root, `processor${rank}`))))
    throw new InputError(`Some of the processor folders of ${root} are missing. Copy the case again.`);
  const unused = [...new Set(forms.flatMap(({ times }) => times))].filter(
    (time) => !best.times.includes(time),
  );
  if (unused.length > 0)
    warn(
      `The ${best === whole ? 'reconstructed' : 'decomposed'} case was read, which lacks ${unused.length} of the other's times. Run reconstructPar to have all.`,
    );
  return best;
}

/** For each time, the latest of each mesh file: a moving mesh rewrites its points, and a refining one everything. */
function meshFilesOf(folder: string): Map<string, (string | undefined)[]> {
  let latest = MESH_FILES.map((name) => stored(join(folder, 'constant', 'polyMesh', name)));
  const rewritten = (time: string) =>
    (latest = latest.map((old, f) => stored(join(folder, time, 'polyMesh', MESH_FILES[f])) ?? old));
  return new Map(timesIn(folder).map((time) => [time, rewritten(time)]));
}

/** Remembers its last answer, by the text of its key. */
function lastOf<T>() {
  let last: { key: string; value: T } | undefined;
  return (key: unknown, make: () => T) =>
    (last?.key === String(key) ? last : (last = { key: String(key), value: make() })).value;
}

function snapshotsOf(paths: string[], options: DataOptions, warn: Warn) {
  const places = paths.map(locate);
  const [{ root }] = places;
  if (places.some((place) => place.root !== root))
    throw new InputError(`The paths lie in several OpenFOAM cases. Open one, such as ${root}.`);
  const field = options.field ?? places[0].field ?? 'U';
  const { folders, times } = findPieces(root, field, warn);
  const chosen = times.filter((time) => places.some((place) => (place.time ?? time) === time));
  if (chosen.length === 0)
    throw new InputError(`${field} is not at the time of ${paths[0]}. Open the folder ${root}.`);
  const meshFiles = folders.map(meshFilesOf);
  const snapshots = chosen.map((time) => ({
    time: Number(time),
    fields: folders.map((folder) => stored(join(folder, time, field))!),
    meshes: meshFiles.map((files, piece) =>
      files.get(time)!.map((path, f) => {
        if (!path)
          throw new InputError(
            `${join(folders[piece], 'constant', 'polyMesh', MESH_FILES[f])} is missing. Make the mesh, or copy the whole case.`,
          );
        return path;
      }),
    ),
  }));
  return { root, field, snapshots };
}

export function openCase(
  paths: string[],
  options: DataOptions,
  warn: Warn,
  variables: DataReport['variables'],
): Reading {
  if (options.u ?? options.v)
    throw new InputError(
      'An OpenFOAM field holds all components. Name it with the option field, and leave out u and v.',
    );
  const { root, field, snapshots } = snapshotsOf(paths, options, warn);
  const files = [...new Set(snapshots.flatMap(({ fields, meshes }) => [...fields, ...meshes.flat()]))];
  const watchers = new Map(files.map((path) => [path, watchFile(path)]));
  const lastMeshes = lastOf<ReturnType<typeof readPolyMesh>>();
  const piecesAt = ({ meshes }: (typeof snapshots)[number]) =>
    lastMeshes(meshes, () => meshes.flatMap(readPolyMesh));

  const first = piecesAt(snapshots[0]);
  variables.push({
    name: field,
    type: 'vector',
    shape: [snapshots.length, first.reduce((sum, { cells }) => sum + cells, 0)],
    dims: ['time', 'cell'],
    units: 'm/s',
  });
  const thin = thinAxisOfCase(first, root);
  reportPlane(thin, warn);
  const types = new Set(first.flatMap(({ patches }) => patches.map(({ type }) => type)));
  if (types.has('overset'))
    throw new InputError(
      `${root} has overset meshes, whose cells overlap. Export one zone to VTK, or map the fields to one mesh.`,
    );
  if (types.has('wedge'))
    warn(
      'The case is axisymmetric. Its meridional plane is used as a plane flow, without swirl or stretching round the axis.',
    );
  if (String(snapshots[0].meshes) !== String(snapshots.at(-1)!.meshes))
    warn('The mesh changes. Each snapshot is resampled to the grid chosen for the first.');
  const periods = inPlane(periodsOfCase(first, warn), thin).map((period, a) =>
    rangesOf(options)[a] ? undefined : period,
  );
  const bare = joinMesh(
    first,
    first.map(() => []),
    thin,
    root,
  );
  const axes = targetAxes(bare, 'cell', periods.map(Boolean), options, warn);

  const lastSampler = lastOf<ReturnType<typeof meshSampler>>();
  const read = (index: number) => {
    const snapshot = snapshots[index];
    for (const path of snapshot.fields) watchers.get(path)!();
    const pieces = piecesAt(snapshot);
    const fields = snapshot.fields.flatMap(readParts);
    if (fields.length !== pieces.length)
      throw damaged(snapshot.fields[0], 'it is not decomposed as its mesh is');
    const parts = fields.map((file, piece) => readVelocityField(file, pieces[piece], warn));
    const given = parts.map(({ patches }) => patches.map(Boolean));
    const sample = lastSampler([snapshot.meshes, given, parts.map(({ walls }) => walls)], () => {
      const isWall = joinArrays(
        parts.flatMap(({ patches, walls }) =>
          patches.map((values, p) => new Uint8Array((values?.length ?? 0) / 3).fill(Number(walls[p]))),
        ),
      );
      return meshSampler(joinMesh(pieces, given, thin, root), 'cell', axes, (face) => isWall[face] === 1);
    });
    const vectors = (lists: (Float64Array | undefined)[]) =>
      inPlane(componentsOf(joinArrays(lists.map((values) => values ?? [])), 3), thin);
    return sample({
      inside: vectors(parts.map(({ inside }) => inside)),
      boundary: vectors(parts.flatMap(({ patches }) => patches)),
    });
  };
  const series: Gridded = {
    path: root,
    format: basename(dirname(dirname(snapshots[0].fields[0]))).startsWith('processor')
      ? 'OpenFOAM, decomposed'
      : 'OpenFOAM',
    files,
    axes: axes.map((values, a) => ({ name: 'xyz'[a], values, unit: 'm' })),
    times: { values: Float64Array.from(snapshots, ({ time }) => time), unit: 's' },
    snapshots: snapshots.length,
    speedUnits: axes.map(() => 'm/s'),
    read,
  };
  // A field that cannot be read is better refused now than in the middle of a run.
  if (!options.skipSnapshots) read(snapshots.length - 1);
  checkWriteInterval(series, options, warn);
  return { series: [series], detected: { field }, periods };
}
