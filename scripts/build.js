// Builds out/main ("host"), out/renderer and out/types, or the parts named, skipping any that is up to date.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { completeNotices } from './notices.js';

const TOOLS = ['build.js', 'notices.js', 'api-parts.js', 'api-types.js', 'declarations'];
const COMMON = [
  'package.json',
  'package-lock.json',
  'electron.vite.config.ts',
  'src/shared',
  ...TOOLS.map((name) => `scripts/${name}`),
];
const API = ['src/solvers', 'src/formats', 'src/main/scenario'];
const PARTS = {
  host: { target: 'main', inputs: ['src/main', 'src/solvers', 'src/formats'] },
  // The window holds the docs, and the editor's types are made from the scenario API.
  renderer: { target: 'renderer', inputs: ['src/renderer', 'scripts/lean-monaco.js', 'docs', ...API] },
  types: { target: 'types', inputs: ['src/main/library.ts', ...API] },
};

function fingerprint(paths) {
  const hash = createHash('sha256');
  const visit = (path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) for (const name of readdirSync(path).sort()) visit(join(path, name));
    else if (stats) hash.update(path).update(readFileSync(path));
  };
  paths.forEach(visit);
  return hash.digest('hex');
}

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Test files that run side by side may all ask for a build. */
async function takeLock() {
  const lock = '.cache/build.lock';
  mkdirSync('.cache', { recursive: true });
  for (;;) {
    try {
      writeFileSync(lock, String(process.pid), { flag: 'wx' });
      return process.on('exit', () => rmSync(lock, { force: true }));
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
    }
    await sleep(200);
    try {
      if (!isRunning(Number(readFileSync(lock, 'utf8')) || NaN)) rmSync(lock);
    } catch (error) {
      if (error.code !== 'ENOENT') throw error;
    }
  }
}

async function declareLibrary() {
  const { declareModule } = await import('./declarations/module.js');
  mkdirSync('out/types', { recursive: true });
  writeFileSync('out/types/library.d.ts', declareModule(resolve('src/main/library.ts')).text);
}

async function compile(target) {
  const [{ resolveConfig }, vite] = await Promise.all([import('electron-vite'), import('vite')]);
  process.env.NODE_ENV = process.env.NODE_ENV_ELECTRON_VITE = 'production';
  const { config } = await resolveConfig(
    { logLevel: 'warn', ignoreConfigWarning: true },
    'build',
    'production',
  );
  // This plugin finds imports by pattern, so it would splice its shim into the text of bundled scenarios.
  const plugins = config[target].plugins.filter((plugin) => plugin?.name !== 'vite:esm-shim');
  await vite.build({ ...config[target], plugins });
  completeNotices(target);
}

process.chdir(join(import.meta.dirname, '..'));
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
await takeLock();
for (const name of names) {
  if (!Object.hasOwn(PARTS, name)) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}.`);
  const { target, inputs } = PARTS[name];
  const stamp = join('out', target, '.stamp');
  const current = fingerprint([...COMMON, ...inputs]);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) continue;
  console.error(`Building the ${name}...`);
  rmSync(stamp, { force: true });
  await (name === 'types' ? declareLibrary() : compile(target));
  writeFileSync(stamp, current);
}
