// What the benchmarks share: loading TypeScript sources, timing, and running Python peers.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** The exports of source files, given from the repository's root. They are bundled, so they run at the product's speed. */
export async function load(...paths) {
  // From inside the repository, the bundle finds the packages that hold native code.
  mkdirSync(fromRoot('.cache'), { recursive: true });
  const folder = mkdtempSync(fromRoot('.cache/bench-'));
  try {
    const entry = join(folder, 'entry.js');
    const sources = ['src/main/native-host.ts', ...paths].map((path) => JSON.stringify(fromRoot(path)));
    writeFileSync(entry, sources.map((source) => `export * from ${source};`).join('\n'));
    execFileSync(process.execPath, [fromRoot('bench/bundle.js'), folder], { stdio: 'inherit' });
    return await import(pathToFileURL(join(folder, 'bundle.mjs')).href);
  } finally {
    process.on('exit', () => rmSync(folder, { recursive: true }));
  }
}

/**
 * Seconds a call, `{ cpu, wall }`: the best of `rounds` rounds of `calls` calls. `megabytes` is the process's peak so far.
 * peers/timing.py does the same.
 */
export function measure(work, rounds, calls = 1) {
  const best = { cpu: Infinity, wall: Infinity };
  for (let round = 0; round < rounds; round++) {
    const [usage, start] = [process.cpuUsage(), performance.now()];
    for (let call = 0; call < calls; call++) work();
    const { user, system } = process.cpuUsage(usage);
    best.cpu = Math.min(best.cpu, (user + system) / 1e6 / calls);
    best.wall = Math.min(best.wall, (performance.now() - start) / 1e3 / calls);
  }
  return { ...best, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 };
}

/** Runs a script of bench/peers on one thread or on all, with JSON on its standard input and output. */
export function runPeer(script, input, { allCores = false } = {}) {
  // Pinning OpenBLAS to an older processor would slow the peer.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
  const env = allCores ? inherited : { ...inherited, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  const json = JSON.stringify(input, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value));
  return JSON.parse(
    execFileSync('/usr/bin/python3', [fromRoot(`bench/peers/${script}`)], {
      env,
      input: json,
      encoding: 'utf8',
    }),
  );
}

/** Columns for `console.table` from two results of `measure`. */
export function sideBySide(ours, peer) {
  const rounded = (value) => Number(value.toPrecision(3));
  return {
    'CPU ms': rounded(1e3 * ours.cpu),
    'peer CPU ms': rounded(1e3 * peer.cpu),
    'CPU ratio': rounded(ours.cpu / peer.cpu),
    'wall ms': rounded(1e3 * ours.wall),
    'peer wall ms': rounded(1e3 * peer.wall),
    'peak MB': rounded(ours.megabytes),
    ...(peer.megabytes && { 'peer MB': rounded(peer.megabytes) }),
  };
}
