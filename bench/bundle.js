// `node bundle.js FOLDER` bundles FOLDER/entry.js. It is a process of its own, so that its memory counts in no benchmark.
import { join } from 'node:path';
import { build } from 'vite';

const folder = process.argv[2];
await build({
  configFile: false,
  logLevel: 'error',
  root: join(import.meta.dirname, '..'),
  publicDir: false,
  ssr: { noExternal: true },
  build: {
    ssr: join(folder, 'entry.js'),
    outDir: folder,
    emptyOutDir: false,
    rollupOptions: { output: { entryFileNames: 'bundle.mjs' } },
  },
});
