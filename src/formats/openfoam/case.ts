/** An OpenFOAM case, whole or decomposed, resampled to a rectilinear grid. */
import type { DataReport } from '../../shared/data-report';
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import { watchFile } from '../containers/identify';
import { damaged } from '../dataset';
import type { DataOptions } from '../options';
import { rangesOf, type Gridded, type Reading } from '../resample/gridded';
import { checkWriteInterval } from '../resample/interval';
import { componentsOf } from '../resample/mesh';
import { inPlane, joinArrays, reportPlane } from '../resample/plane';
import { meshSampler } from '../resample/sampler';
import { targetAxes } from '../resample/target';
import { readParts } from './file';
import { snapshotsOf } from './folders';
import { joinMesh, periodsOfCase, thinAxisOfCase } from './join';
import { readPolyMesh } from './poly-mesh';
import { readVelocityField } from './velocity-field';

/** Remembers its last answer, by the text of its key. */
function lastOf<T>() {
  let last: { key: string; value: T } | undefined;
  return (key: unknown, make: () => T) =>
    (last?.key === String(key) ? last : (last = { key: String(key), value: make() })).value;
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
  const { root, field, snapshots, decomposed } = snapshotsOf(paths, options, warn);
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
  const ranks = first.flatMap(({ patches }) => patches.flatMap(({ neighbour }) => neighbour ?? []));
  if (ranks.length > 0 && !decomposed)
    warn(`${root} is one processor's part of a case. Open the folder above it for the whole flow.`);
  else if (ranks.some((rank) => rank >= first.length))
    throw new InputError(`Some of the processor folders of ${root} are missing. Copy the case again.`);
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
    format: decomposed ? 'OpenFOAM, decomposed' : 'OpenFOAM',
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
