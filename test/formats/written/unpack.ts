import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

/** Puts the files that make.sh had other programs write on a workbench, and gives their names. */
export function unpackWritten(write) {
  const files = JSON.parse(gunzipSync(readFileSync(join(import.meta.dirname, 'files.json.gz'))).toString());
  for (const name of Object.keys(files)) write(name, Buffer.from(files[name], 'latin1'));
  return Object.keys(files);
}
