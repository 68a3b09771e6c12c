/** Tells a file's format from its first bytes, whatever its name, and opens it with that format's reader. */
import { statSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { InputError } from '../../shared/errors';
import { checkSize, product, type Dataset } from '../dataset';
import { openClassic } from '../netcdf/read';
import { isFoamFolder } from '../paths';
import { isGzip, wideEncodingOf } from '../text/decode';
import { unreadable, withFile, type Bytes } from './bytes';
import { openHdf5 } from './hdf5';
import { openMatlab } from './matlab';
import { openNpy, openNpz } from './numpy';

const HEAD_BYTES = 2048;
const READABLE = 'NetCDF, HDF5, MATLAB, NumPy, Zarr, OpenFOAM, VTK, PIV exports and tables';

/** Formats that are recognised only to say what to do with them. */
const FOREIGN: [signature: RegExp, advice: string][] = [
  [
    /^(?:.{0,80}\r\r\n)?GRIB/s,
    'is a GRIB file. Convert it to NetCDF with "cdo -f nc copy in.grib out.nc", ecCodes\' grib_to_netcdf or wgrib2',
  ],
  [/^version https:\/\/git-lfs/, 'is a Git LFS pointer, not the data. Fetch them with "git lfs pull"'],
  [
    /^\s*<(!doctype )?html/i,
    'is a web page, perhaps a failed download or a login form. Download the data again',
  ],
  [/^(# Created by Octave|Octave-1-[LB])/, 'is in Octave\'s own format. Save it with "save -v7"'],
  [/^(II\*\0|MM\0\*)/, 'is a TIFF image. Convert it with "gdal_translate -of netCDF"'],
];

const FOREIGN_BINARY: [hex: RegExp, advice: string][] = [
  [/^d0cf11e0/, 'is an Excel workbook. Save its table as CSV'],
  [/^23215444/, 'is a binary Tecplot file. Export it as ASCII, in point format'],
  [/^0e031301/, 'is an HDF4 file. Convert it with h4tonccf or h4toh5'],
  [/^(425a68|fd377a58|28b52ffd)/, 'is compressed. Unpack it first, with gunzip, bunzip2, unxz or unzstd'],
];

/** The signature lies at the start, or after a user block of 512, 1024, 2048, ... bytes. */
function isHdf5(bytes: Bytes): boolean {
  for (let offset = 0; offset + 8 <= bytes.size; offset = Math.max(512, 2 * offset)) {
    if (bytes.at(offset, 8).toString('latin1') === '\x89HDF\r\n\x1a\n') return true;
  }
  return false;
}

function unpackedStart(head: Buffer): Buffer {
  try {
    return gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, HEAD_BYTES);
  } catch {
    return head;
  }
}

const CONTAINERS = {
  classic: openClassic,
  hdf5: (path: string) => openHdf5(path, false),
  matlabHdf5: (path: string) => openHdf5(path, true),
  matlab: openMatlab,
  npy: openNpy,
  npz: openNpz,
  zarr: async (path: string) => (await import('./zarr')).openZarr(path),
};

/** Formats that hold a flow in a way of their own, and not as named arrays. */
export type FlowFormat = 'table' | 'vtk' | 'openfoam';

export function identify(path: string): keyof typeof CONTAINERS | FlowFormat {
  const stats = statOf(path);
  if (stats.isDirectory()) return isFoamFolder(path) ? 'openfoam' : 'zarr';
  if (!stats.isFile()) throw new InputError(`${path} is not a regular file.`);
  if (/\.(foam|openfoam)$/i.test(path)) return 'openfoam';
  if (/\.(vc7|im7|imx)$/i.test(path))
    throw new InputError(`${path} is in DaVis's own format. Export it from DaVis as text.`);
  const { stored, hdf5 } = withFile(path, (bytes) => ({
    stored: bytes.at(0, Math.min(bytes.size, HEAD_BYTES)),
    hdf5: isHdf5(bytes),
  }));
  const raw = stored.toString('latin1');
  if (raw === '') throw new InputError(`${path} is empty. Copy or download it again.`);
  if (/^CDF[^ -~]?$|^CDF[^ -~]/.test(raw)) return 'classic';
  if (hdf5) return raw.startsWith('MATLAB') ? 'matlabHdf5' : 'hdf5';
  if (raw.startsWith('MATLAB') || /^[^\0]{4}.{120}(\0\cAIM|\cA\0MI)/s.test(raw)) return 'matlab';
  if (raw.startsWith('\x93NUMPY')) return 'npy';
  if (raw.startsWith('PK\x03\x04') && !/\[Content_Types\]|mimetype|docProps|xl\//.test(raw)) return 'npz';
  if (raw.startsWith('PK\x03\x04')) throw new InputError(`${path} is a workbook. Save its table as CSV.`);

  const head = isGzip(stored) ? unpackedStart(stored) : stored;
  const wide = wideEncodingOf(head);
  const text = wide ? new TextDecoder(wide).decode(head) : head.toString('latin1');
  if (/#\W{0,2}vtk\W{1,2}DataFile|<VTKFile|"file-series-version"/i.test(text) || /\.series$/i.test(path))
    return 'vtk';
  if (/\bFoamFile\b/.test(text)) return 'openfoam';
  const advice =
    FOREIGN.find(([signature]) => signature.test(text)) ??
    FOREIGN_BINARY.find(([signature]) => signature.test(head.toString('hex', 0, 4)));
  if (advice) throw new InputError(`${path} ${advice[1]}.`);
  if (text && !text.includes('\0')) return 'table';
  if (/\.mat$/i.test(path))
    throw new InputError(`${path} is damaged, or from MATLAB 4. Save it again with "save -v7".`);
  if (isGzip(stored)) throw new InputError(`${path} is compressed. Unpack it first, with gunzip.`);
  throw new InputError(`${path} is in no known format. The formats that can be read are ${READABLE}.`);
}

function statOf(path: string) {
  try {
    return statSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** Gives a check that the file is still as it is now. */
export function watchFile(path: string): () => void {
  const opened = statOf(path);
  return () => {
    const { size, mtimeMs } = statOf(path);
    if (size !== opened.size || mtimeMs !== opened.mtimeMs) {
      throw new InputError(`${path} changed while it was in use. Run again once it is complete.`);
    }
  };
}

export async function openDataset(path: string): Promise<Dataset> {
  const checkUnchanged = watchFile(path);
  const format = identify(path);
  if (format === 'table' || format === 'vtk' || format === 'openfoam')
    throw new InputError(
      `${path} does not hold named arrays as NetCDF does, so it cannot be read together with such files, or in their place.`,
    );
  const dataset = await CONTAINERS[format](path);
  for (const variable of dataset.variables) {
    const { read, name } = variable;
    variable.read = (slab) => {
      checkSize(product(slab.count), `${name} in ${path}`);
      checkUnchanged();
      return read(slab);
    };
  }
  return dataset;
}
