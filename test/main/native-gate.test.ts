import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { openNativeHost } from '../../src/main/native-host';

const GATE = JSON.stringify(new URL('../../src/main/native-gate.ts', import.meta.url).href);

/** Sets up calls and makes them, without end. */
const BUSY = `
  const { throughGate } = await import(${GATE});
  const { parentPort } = await import('node:worker_threads');
  const koffi = throughGate(() => process.getBuiltinModule('module').createRequire(${GATE})('koffi'));
  const [address, signature] = throughGate(() => [koffi.load(null).symbol('labs'), koffi.proto('int64_t', ['int64_t'])]);
  const declare = () => koffi.decode(address, signature);
  const call = throughGate(declare);
  parentPort.postMessage(call(-3));
  for (;;) for (let k = 0; k < 20; k++) k === 0 ? throughGate(declare) : call(k);`;

function outputOf(program) {
  const start = `
    import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    import { closeGate, newGate } from ${GATE};
    const start = (code, workerData) => new Worker(new URL('data:text/javascript,' + encodeURIComponent(code)), { workerData });
    const busy = ${JSON.stringify(BUSY)};`;
  const { stdout, status } = spawnSync(process.execPath, ['--input-type=module', '-e', start + program]);
  return [status, stdout.toString().trim()];
}

const test = it.skipIf(process.platform !== 'linux' || !openNativeHost(512));

test('threads that use machine code can be ended at any moment, also by an exit', () => {
  const program = `
    let sum = 0;
    for (let k = 0; k < 10; k++) {
      const gate = newGate();
      const thread = start(busy, gate);
      sum += (await once(thread, 'message'))[0];
      await new Promise((resolve) => setTimeout(resolve, 10));
      if (k >= 8) continue;
      closeGate(gate);
      await thread.terminate();
    }
    console.log(sum);
    process.exit(7);`;
  expect(outputOf(program)).toEqual([7, '30']);
});

test("another program's thread gets no machine code, nor do the threads that it starts", () => {
  const foreign = `
    import { newGate, throughGate } from ${GATE};
    console.log(throughGate(() => 'ran'), newGate());`;
  expect(outputOf(`start(${JSON.stringify(foreign)});`)).toEqual([0, 'undefined undefined']);
});
