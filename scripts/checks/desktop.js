// Checks the Linux desktop package without Electron: electron-builder packs the app around an empty stand-in for the
// binary, and Node then runs the host and its workers from the packed files. It needs the registry.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { recentNode } from '../../bin/node.js';
import * as user from './exercise.js';

const ASAR = '@electron/asar@4.3.2';
/** Electron's fuses are the bytes after this mark, a version and their number. The first says whether it may act as Node. */
const FUSE_MARK = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x09';

const root = join(import.meta.dirname, '../..');
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'separatrix-desktop-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const standIn = join(scratch, 'electron');
user.writeFiles(standIn, { electron: `${FUSE_MARK}011100011`, 'resources/.keep': '' });
const settings = [`-c.electronDist=${standIn}`, `-c.directories.output=${scratch}`];
console.log(
  await user.outputOf([recentNode(), join(root, 'scripts/package.js'), '--linux', 'dir', ...settings]),
);

const packed = join(
  scratch,
  readdirSync(scratch).find((name) => name.endsWith('-unpacked')),
);
assert.equal(readFileSync(join(packed, 'separatrix-desktop'), 'latin1'), `${FUSE_MARK}100011001`);

// Electron reads the archive as a folder. Node needs it to be one.
const resources = join(scratch, user.AWKWARD, 'resources');
const [archive, unpacked] = ['app.asar', 'app.asar.unpacked'].map((name) => join(resources, name));
await user.outputOf(['npx', '--yes', ASAR, 'extract', join(packed, 'resources/app.asar'), archive]);
cpSync(join(packed, 'resources/app.asar.unpacked'), unpacked, { recursive: true });
for (const name of ['worker', 'helper', 'relay']) rmSync(join(archive, `out/main/${name}.js`));

const { main } = JSON.parse(readFileSync(join(archive, 'package.json'), 'utf8'));
const notices = ['main', 'renderer'].map((part) => `out/${part}/THIRD-PARTY-NOTICES.md`);
for (const file of [main, 'resources/preload.cjs', 'LICENSE', ...notices])
  assert(existsSync(join(archive, file)), `${file} is not packed.`);
assert.deepEqual(readdirSync(join(archive, 'node_modules')), [
  '@koromix',
  '@napi-rs',
  'better-sqlite3',
  'h5wasm',
  'koffi',
]);
assert.equal(readdirSync(join(unpacked, 'node_modules/better-sqlite3/prebuilds')).length, 1);

const options = user.prepareFolder(join(scratch, 'user'));
await user.checkServer([recentNode(), join(archive, 'out/main/cli.js'), 'serve'], options);
// This is the copy that Slurm's tasks start.
await user.checkCommands([recentNode(), join(unpacked, 'out/main/cli.js')], options);
console.log('pass  the host and its workers run from the packed files');
