import { existsSync, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { didYouMean, InputError } from '../shared/errors';

/** The kinds of file that a folder stands for. The first kind that it holds is taken, so a README is no table. */
const DATA_FILES = [
  /\.(nc[34]?|cdf|netcdf|h5|hdf5?|he5|mat|np[yz]|zarr|gri?b2?)$/i,
  /^wrfout_/,
  /\.(pvd|series)$/i,
  /\.vtm$/i,
  /\.pvt[uprsi]$/i,
  /\.vt[kuprsi](\.gz)?$/i,
  /\.(vec|v3d)(\.gz)?$/i,
  /\.[ct]sv(\.gz)?$/i,
  /\.dat(\.gz)?$/i,
  /\.txt(\.gz)?$/i,
];
const NOT_DATA = /^(\.|readme|licen[cs]e|notes?\.)/i;

/** Numbers in names count as numbers, so that frame 10 follows frame 9. */
const naturally = new Intl.Collator('en', { numeric: true }).compare;

function isZarrStore(path: string): boolean {
  return ['.zgroup', '.zarray', 'zarr.json'].some((name) => existsSync(join(path, name)));
}

export function isFoamCase(path: string): boolean {
  return ['constant/polyMesh', 'processor0', 'system/controlDict'].some((name) =>
    existsSync(join(path, name)),
  );
}

export const FOAM_TIME = /^-?\d+\.?\d*(e[+-]?\d+)?$/i;

/** A case, or the folder of one of its times. */
export function isFoamFolder(path: string): boolean {
  return isFoamCase(path) || (FOAM_TIME.test(basename(path)) && isFoamCase(dirname(path)));
}

function dataIn(path: string): string[] {
  if (!statSync(path).isDirectory() || isZarrStore(path) || isFoamCase(path)) return [path];
  const all = readdirSync(path).filter((name) => !NOT_DATA.test(name));
  const names = DATA_FILES.map((kind) => all.filter((name) => kind.test(name))).find(
    ({ length }) => length > 0,
  );
  if (!names && isFoamFolder(path)) return [path];
  if (!names) {
    throw new InputError(
      `The folder ${path} holds no NetCDF, HDF5, MATLAB, NumPy, Zarr, OpenFOAM, VTK or PIV data, and no tables. ` +
        'If their names end otherwise, give the files themselves or a pattern.',
    );
  }
  return names.sort(naturally).map((name) => join(path, name));
}

async function expand(pattern: string, folder: string): Promise<string[]> {
  // A script from Windows works anywhere. Before a bracket, a backslash is a glob's way to say that it is meant as it stands.
  const portable = existsSync(resolve(folder, pattern)) ? pattern : pattern.replace(/\\(?![[\](){}])/g, '/');
  const given = portable.replace(/^~(?=[\\/])/, () => homedir());
  const path = resolve(folder, given);
  // A name may hold brackets or stars itself, so what exists comes before what matches.
  if (existsSync(path)) return dataIn(path);
  if (!isDynamicPattern(given.split(sep).join('/'))) {
    const parent = dirname(path);
    const siblings = statSync(parent, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(parent) : [];
    throw new InputError(`${path} does not exist.${didYouMean(basename(path), siblings)}`);
  }
  // Likewise the folders before the first pattern are taken literally, such as "runs (old)".
  let cwd = dirname(path);
  while (!existsSync(cwd) && cwd !== dirname(cwd)) cwd = dirname(cwd);
  const rest = relative(cwd, path).split(sep).join('/');
  const matches = await glob(rest, { cwd, absolute: true, onlyFiles: false, expandDirectories: false });
  const found = matches
    .map((match) => resolve(match))
    .filter((match) => !statSync(match, { throwIfNoEntry: false })?.isDirectory() || isZarrStore(match));
  if (found.length === 0) throw new InputError(`No file matches ${path}.`);
  return found.sort(naturally);
}

/** The absolute paths that files, folders and globs stand for, each once, in the order given. */
export async function findData(patterns: string | string[], folder: string): Promise<string[]> {
  const list = [patterns].flat();
  if (list.length === 0 || list.includes(''))
    throw new InputError('Give the path of a file or folder of data.');
  const paths: string[][] = [];
  for (const pattern of list) paths.push(await expand(pattern, folder));
  return [...new Set(paths.flat())];
}
