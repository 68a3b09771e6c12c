import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import { apiParts } from './scripts/api-parts.js';
import { leanMonaco } from './scripts/lean-monaco.js';

const cacheDir = resolve('.cache/vite');

// A static import would be bundled into this file, and would then look for the sources in the wrong folder.
const { apiTypes } = await import(pathToFileURL(resolve('scripts/api-types.js')).href);

// Each bundle carries the licences of the libraries in it.
const license = { fileName: 'THIRD-PARTY-NOTICES.md' };

const entries = {
  cli: 'src/main/cli/main.ts',
  electron: 'src/main/electron/main.ts',
  worker: 'src/main/worker/main.ts',
  helper: 'src/main/worker/helper.ts',
  relay: 'src/main/scheduler/relay.ts',
  library: 'src/main/library.ts',
};

/** Each file costs start-up time, so what is always loaded together is joined. A group takes in what it imports. */
const groups = Object.entries({
  common:
    /src.(shared.[\w-]+|main.(disk|installation|catalogue.results|scenario.(sources|failure|hashes|files)))\.ts$/,
  runs: /src.main.scheduler.(pool|direct|records|active-run)\.ts$/,
  core: /src.solvers.(kernel|study|flow)\W(?!instrument|twin|mesh-flow|.*checks)/,
  numerics: /src.solvers.numerics\W(?!.*checks)/,
}).map(([name, test], index, all) => ({ name, test, priority: all.length - index }));

export default defineConfig({
  // package.json's dependencies, which hold native code, stay external. Everything else is bundled.
  main: {
    cacheDir,
    plugins: [apiParts()],
    build: {
      target: 'node22',
      license,
      // Without comments the files load sooner. Names stay, for the stack traces of bug reports.
      rolldownOptions: { input: entries, output: { comments: false, codeSplitting: { groups } } },
    },
  },
  // The window speaks to the host through fetch alone. Its preload script, in resources, needs no build.
  renderer: {
    cacheDir,
    plugins: [react(), apiTypes(), leanMonaco()],
    worker: { format: 'es' as const },
    build: {
      minify: true,
      license,
      chunkSizeWarningLimit: 10_000,
      // One character beyond Latin-1 would have the browser decode, hash and keep a whole script at two bytes each.
      rolldownOptions: { output: { minify: { compress: true, mangle: true, codegen: { asciiOnly: true } } } },
    },
  },
});
