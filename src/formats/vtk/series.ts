/** Follows the files that list others (.pvd, .series, .vtm, .pvtu and the like) down to each snapshot's data. */
import { basename, dirname, resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../shared/errors';
import { readMeshFile } from '../resample/scanner';
import { parseLegacy } from './legacy';
import type { VtkFile } from './piece';
import { parseXml } from './xml';

export interface Snapshot {
  time?: number;
  /** The files that hold its pieces. */
  paths: string[];
}

const seriesFile = z.object({ files: z.array(z.object({ name: z.string(), time: z.number() })) });
const DEEPEST = 4;

/** OpenFOAM v1912's foamToVTK lists case_20.vtk in case.vtk.series as "_20". */
function wholeName(name: string, series: string): string {
  return /^_\d+$/.test(name) ? basename(series).replace(/\.vtk\.series$/, `${name}.vtk`) : name;
}

export function readVtk(path: string): VtkFile {
  const bytes = readMeshFile(path);
  const start = bytes.toString('latin1', 0, 2048).trimStart();
  if (/^# vtk/i.test(start)) return parseLegacy(path, bytes);
  if (start.startsWith('<')) return parseXml(path, bytes);
  try {
    const { files } = seriesFile.parse(JSON.parse(bytes.toString()));
    return { pieces: [], members: files.map(({ name, time }) => ({ file: wholeName(name, path), time })) };
  } catch {
    throw new InputError(
      `${path} neither starts with "# vtk DataFile" or XML, nor is strict JSON with a name and a numeric time for each of its "files". Mend it.`,
    );
  }
}

/** `files` gains every file that is reached. One that a list has already named is not a snapshot of its own. */
export function snapshotsIn(paths: string[], files: Set<string>): Snapshot[] {
  const visit = (path: string, depth: number, listedTime?: number): Snapshot[] => {
    if (depth > DEEPEST)
      throw new InputError(`${path} is reached through a circle of files that list each other.`);
    if (files.has(path) && listedTime === undefined) return [];
    files.add(path);
    // A series may be long, so a file whose time is known is not read yet.
    if (listedTime !== undefined && /\.vt[kuprsi]$/i.test(path)) return [{ time: listedTime, paths: [path] }];
    const { members, pieces, time: own } = readVtk(path);
    const time = listedTime ?? own;
    if (members.length === 0) return pieces.length > 0 ? [{ time, paths: [path] }] : [];
    // Beside its volume, foamToVTK lists each patch as a surface.
    const volumes = members.filter(({ file }) => !/\.p?vtp$|boundary\.vtm$/i.test(file));
    const found = (volumes.length > 0 ? volumes : members).flatMap((member) => {
      const target = resolve(dirname(path), member.file.replaceAll('\\', '/'));
      if (member.time !== undefined && depth > 0)
        throw new InputError(`${path} is a series within a series. Open it directly.`);
      if (files.has(target) && member.time === undefined) return [];
      return visit(target, depth + 1, member.time ?? time);
    });
    return Array.from(
      Map.groupBy(found, (part) => part.time),
      ([at, parts]) => ({ time: at, paths: parts.flatMap((part) => part.paths) }),
    );
  };
  const rank = (path: string) =>
    [/\.(pvd|series)$/i, /\.vtm$/i, /\.pvt.$/i, /$/].findIndex((kind) => kind.test(path));
  const snapshots = paths.toSorted((a, b) => rank(a) - rank(b)).flatMap((path) => visit(path, 0));
  if (snapshots.length === 0) throw new InputError(`${paths[0]} holds and lists no data.`);
  return snapshots;
}
