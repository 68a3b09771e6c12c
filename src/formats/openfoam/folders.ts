/** Finds the files of a case: its times, its regions and the pieces into which it is decomposed. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import type { DataOptions } from '../options';
import { FOAM_TIME as TIME, isFoamCase } from '../paths';
import { readMeshFile } from '../resample/scanner';
import { stored } from './file';
import { MESH_FILES } from './poly-mesh';

function foldersIn(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder).filter(
    (name) => pattern.test(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory(),
  );
}

const timesIn = (folder: string) => foldersIn(folder, TIME).sort((a, b) => Number(a) - Number(b));

/** A path may be the case, a file such as case.foam in it, a time's folder, or the field at one time. */
function locate(path: string): { root: string; time?: string; field?: string } {
  let root = path;
  while (!isFoamCase(root) && root !== dirname(root)) root = dirname(root);
  if (!isFoamCase(root))
    throw new InputError(
      `${path} is an OpenFOAM file, but no folder above it holds constant/polyMesh. Open the whole case.`,
    );
  const [time, ...rest] = relative(root, path).split(sep);
  if (!TIME.test(time) || rest.length > 2 || rest.includes('polyMesh')) return { root };
  return { root, time, field: rest.join('/').replace(/\.gz$/, '') || undefined };
}

const subfolders = (root: string, pattern: RegExp) =>
  foldersIn(root, pattern).map((name) => join(root, name));

/** The U at most times: splitting a mesh into regions leaves the initial U of the whole behind. */
function defaultField(root: string): string {
  const folders = [root, ...subfolders(root, /^processor(0|s\d+)$/)];
  const regions = folders
    .map((folder) => join(folder, 'constant'))
    .filter((constant) => statSync(constant, { throwIfNoEntry: false })?.isDirectory())
    .flatMap((constant) =>
      foldersIn(constant, /./).filter((name) => existsSync(join(constant, name, 'polyMesh'))),
    );
  if (regions.length === 0) return 'U';
  const fields = ['U', ...Array.from(new Set(regions), (region) => `${region}/U`)];
  const counts = fields.map((field) =>
    Math.max(
      ...folders.map((folder) => timesIn(folder).filter((time) => stored(join(folder, time, field))).length),
    ),
  );
  const best = fields.filter((_, f) => counts[f] === Math.max(...counts));
  if (best.length === 1 || best[0] === 'U') return best[0];
  throw new InputError(`${root} has a flow in several regions. Set field to one of: ${best.join(', ')}.`);
}

/** The files in a time's folder and in those of its regions. */
function fieldsIn(folder: string): string[] {
  const folders = foldersIn(folder, /./);
  const regions = folders.filter((name) => name !== 'uniform' && name !== 'polyMesh');
  return [
    ...readdirSync(folder).filter((name) => !folders.includes(name)),
    ...regions.flatMap((region) => readdirSync(join(folder, region)).map((name) => `${region}/${name}`)),
  ].map((name) => name.replace(/\.gz$/, ''));
}

/** The case itself, its processor folders or its collated one, whichever hold the field at most times. */
function findPieces(root: string, field: string, warn: Warn): { folders: string[]; times: string[] } {
  const processors = subfolders(root, /^processor\d+$/);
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
    const folder = processors[0] ?? root;
    const last = timesIn(folder).at(-1);
    const fields = last
      ? ` Set field to one of: ${fieldsIn(join(folder, last)).join(', ')}.`
      : ' Run the solver first.';
    throw new InputError(`No time folder of ${root} holds ${field}.${fields}`);
  }
  if (best === decomposed && !processors.every((_, rank) => existsSync(join(root, `processor${rank}`))))
    throw new InputError(`Some of the processor folders of ${root} are missing. Copy the case again.`);
  const kept = new Set(best.times);
  const partial = best.folders.flatMap((folder) =>
    timesIn(folder).filter((time) => !kept.has(time) && stored(join(folder, time, field))),
  );
  if (partial.length > 0)
    warn(`Some processors lack ${field} at times such as ${partial[0]}, which are left out.`);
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
function meshFilesOf(folder: string, region: string): Map<string, (string | undefined)[]> {
  let latest = MESH_FILES.map((name) => stored(join(folder, 'constant', region, 'polyMesh', name)));
  const rewritten = (time: string) =>
    (latest = latest.map((old, f) => stored(join(folder, time, region, 'polyMesh', MESH_FILES[f])) ?? old));
  return new Map(timesIn(folder).map((time) => [time, rewritten(time)]));
}

/** A steady solver names its folders by its iterations. */
function isSteady(root: string, region: string): boolean {
  const schemes = stored(join(root, 'system', region, 'fvSchemes'));
  const text = schemes
    ? readMeshFile(schemes)
        .toString('latin1')
        .replace(/\/\/.*/g, '')
    : '';
  return /\bddtSchemes\s*\{\s*default\s+(bounded\s+)?(steadyState|localEuler)\b/.test(text);
}

export function snapshotsOf(paths: string[], options: DataOptions, warn: Warn) {
  const places = paths.map(locate);
  const [{ root }] = places;
  if (places.some((place) => place.root !== root))
    throw new InputError(`The paths lie in several OpenFOAM cases. Open one, such as ${root}.`);
  const field = options.field ?? places[0].field ?? defaultField(root);
  const region = dirname(field);
  const { folders, times } = findPieces(root, field, warn);
  const chosen = times.filter((time) => places.some((place) => (place.time ?? time) === time));
  if (chosen.length === 0)
    throw new InputError(`${field} is not at the time of ${paths[0]}. Open the folder ${root}.`);
  if (chosen.length > 1 && isSteady(root, region))
    warn(
      'The case was solved for a steady state, so its times count iterations, and the early ones are no real flow. ' +
        `For the last alone, ${folders[0] === root ? '' : 'run reconstructPar -latestTime and '}open ${join(root, chosen.at(-1)!, field)}.`,
    );
  const meshFiles = folders.map((folder) => meshFilesOf(folder, region));
  const snapshots = chosen.map((time) => ({
    time: Number(time),
    fields: folders.map((folder) => stored(join(folder, time, field))!),
    meshes: meshFiles.map((files, piece) =>
      files.get(time)!.map((path, f) => {
        if (!path)
          throw new InputError(
            `${join(folders[piece], 'constant', region, 'polyMesh', MESH_FILES[f])} is missing. Make the mesh, or copy the whole case.`,
          );
        return path;
      }),
    ),
  }));
  return { root, field, snapshots, decomposed: folders[0] !== root };
}
