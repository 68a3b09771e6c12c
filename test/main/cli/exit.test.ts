import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCli, temporaryFolder } from '../../support/host';

const WATCH = `const { exit } = process;
process.exit = () => (require('node:fs').writeSync(2, 'forced'), exit());`;

test.each([
  ['of itself, as a forced exit can hang', '', ''],
  ['by force if something is left running', 'setInterval(() => {}, 1000);', 'forced'],
])('a command ends %s', async (_, leftRunning, stderr) => {
  const preload = join(temporaryFolder({ 'watch.cjs': WATCH + leftRunning }), 'watch.cjs');
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` };
  expect(await startCli(['runs', 'list', '--json'], { env }).ended).toMatchObject({ code: 0, stderr });
});
