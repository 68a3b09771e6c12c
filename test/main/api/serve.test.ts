import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseExample } from '../../../src/main/api/examples';
import { startCli, startServer, temporaryFolder } from '../../support/host';

const PATIENCE = { timeout: 60_000 };
const ANSWER = 'export default { summary: { x: 6 * 7 } }';
let server;
beforeAll(async () => {
  server = await startServer({ renderer: false, env: { SEPARATRIX_MEMORY_MB: '400' } });
});

const start = async (text, more = {}) =>
  (await server.call('runs/start', { name: 'a', text, params: {}, ...more })).id;
const get = (id) => server.call('runs/get', { id });
async function finished(id) {
  await expect.poll(async () => (await get(id)).status, PATIENCE).not.toMatch(/queued|running/);
  return get(id);
}
const run = async (text, more?) => finished(await start(text, more));

describe('the guard', () => {
  async function send(headers, path = '/api/about', method = 'POST') {
    const [response] = await once(
      request(server.origin, { path, method, headers }).end(method === 'POST' ? '{}' : ''),
      'response',
    );
    return response.resume();
  }

  test('refuses a wrong token, Host or Origin', async () => {
    const authorization = `Bearer ${server.token}`;
    const status = async (headers) => (await send(headers)).statusCode;
    expect(await status({ authorization, origin: server.origin })).toBe(200);
    expect(await status({})).toBe(401);
    expect(await status({ authorization: `${authorization}0` })).toBe(401);
    expect(await status({ authorization, host: 'localhost.example.test' })).toBe(403);
    expect(await status({ authorization, origin: 'http://127.0.0.1:1' })).toBe(403);
    expect(await status({ authorization, origin: 'null' })).toBe(403);
    expect((await send({}, '/?token=wrong', 'GET')).statusCode).toBe(401);
    expect((await send({ authorization }, '/..%2f..%2fpackage.json', 'GET')).statusCode).toBe(404);
  });

  test('trades the token for a cookie', async () => {
    const [cookie] = (await send({}, `/?token=${server.token}`, 'GET')).headers['set-cookie'];
    expect(cookie).toMatch(
      new RegExp(`^separatrix-${new URL(server.origin).port}=.*HttpOnly.*SameSite=Strict`),
    );
    expect((await send({ cookie: cookie.split(';')[0] })).statusCode).toBe(200);
  });
});

test('a bad request names its fault', async () => {
  await expect(server.call('runs/get', {})).rejects.toMatchObject({
    status: 400,
    message: expect.stringContaining('"id" is required'),
  });
  await expect(server.call('runs/result', { id: '../x' })).rejects.toThrow('There is no run');
  await expect(server.call('constructor', {})).rejects.toMatchObject({ status: 404 });
});

test("saving never overwrites another program's change unasked", async () => {
  const path = join(temporaryFolder(), 'é b.ts');
  const { modified } = await server.call('files/write', { path, text: 'one' });
  await server.call('files/write', { path, text: 'two', modified });
  await expect(server.call('files/write', { path, text: '3', modified: modified - 1 })).rejects.toMatchObject(
    { status: 409 },
  );
  await expect(server.call('files/write', { path, text: '3' })).rejects.toMatchObject({ status: 409 });
  expect(readFileSync(path, 'utf8')).toBe('two');
});

test('a result leaves out its arrays only when asked to', async () => {
  const { id } = await run(`import { flow, ftle } from 'separatrix';
    export default ftle({ flow: flow((t, [x, y]) => [x, -y]), grid: { x: [0, 1, 5], y: [0, 1, 5] }, duration: 1 });`);
  const whole = await server.call('runs/result', { id });
  expect(whole.arrays.ftle.data).toHaveLength(25);
  expect(await server.call('runs/result', { id, arrays: false })).toEqual({ ...whole, arrays: {} });
});

test('a run keeps the modules that it was submitted with', async () => {
  const folder = temporaryFolder({ 'k.ts': 'export const k = 1;' });
  const text = `import { k } from './k'; export default { summary: { k } };`;
  const path = join(folder, 'main.ts');
  const id = await start(text, { path, params: { stale: 1 } });
  writeFileSync(join(folder, 'k.ts'), 'export const k = 2;');
  const first = await finished(id);
  expect([first.summary, first.params]).toEqual([{ k: 1 }, {}]);
  expect((await run(text, { modulesOfRun: id })).summary.k).toBe(1);
  expect((await run(text, { path })).summary.k).toBe(2);
  expect(
    (await run(text, { path, unsaved: { [join(folder, 'k.ts')]: 'export const k = 3;' } })).summary.k,
  ).toBe(3);
});

test.each([
  ['process.exit(3)', /process.exit\(3\)/],
  ['await new Promise(() => {})', /nothing will ever settle/],
  ['setTimeout(() => { throw new Error("late") }); await new Promise((r) => setTimeout(r, 1e5))', /late/],
  [`process.kill(process.pid, 'SIGKILL'); while (true) {}`, /ended unexpectedly/],
  ['const f = () => f() + 1; f()', /call stack/],
  ['const a = []; for (;;) a.push(new Array(1e5).fill(0.5))', /out of memory/],
  ['const a = []; for (;;) a.push(new Float64Array(1e6).fill(1))', /out of memory/],
])('%s fails its run alone', async (text, message) => {
  expect(await run(text)).toMatchObject({
    status: 'failed',
    error: { message: expect.stringMatching(message) },
  });
  expect((await run(ANSWER)).summary).toEqual({ x: 42 });
});

test('what one script does to its thread does not reach the next', async () => {
  await run(`Math.sin = () => 7; globalThis.N = 1; ${ANSWER}`);
  expect((await run('export default { summary: { x: Math.sin(0) } }')).summary.x).toBe(0);
  await run(`globalThis.N = 1; ${ANSWER}`);
  expect((await run('export default { summary: { x: typeof N } }')).summary.x).toBe('undefined');
  await run(`setTimeout(() => { throw new Error('left over') }, 300); ${ANSWER}`);
  expect((await run(`await new Promise((r) => setTimeout(r, 500)); ${ANSWER}`)).status).toBe('done');
});

test('Stop ends an endless loop with its log capped, and the queue moves on', async () => {
  const endless = await start(`while (true) console.log('x'.repeat(999));`);
  const next = await start(ANSWER);
  await expect.poll(async () => (await get(endless)).log.slice(-50), PATIENCE).toContain('The log is full');
  await server.call('runs/stop', { id: endless });
  const { status, log } = await get(endless);
  expect(status).toBe('stopped');
  expect(log.length).toBeLessThan(1.01e6);
  expect((await finished(next)).status).toBe('done');
});

test("the app sees and stops the command line's run", async () => {
  const { cursor } = await server.call('changes', {});
  const cwd = temporaryFolder({ 'outside.ts': 'while (true) {}' });
  const cli = startCli(['run', 'outside.ts', '--json'], { home: server.home, cwd });
  const { runs } = await server.call('changes', { cursor });
  expect(runs).toMatchObject([{ name: 'outside' }]);
  await server.call('runs/stop', { id: runs[0].id });
  expect(JSON.parse((await cli.ended).stdout).status).toBe('stopped');
});

test('results and the window survive a kill, and the run under way is interrupted', async () => {
  const state = {
    tabs: [{ key: 'k', title: 't', unsaved: 'edit', params: {} }],
    preferences: { theme: 'dark' },
  };
  await server.call('window/save', state);
  const { id } = await run(`export default { arrays: { a: { dims: ['i'], shape: [2], data: [1, NaN] } } }`);
  const endless = await start('while (true) {}');
  await server.stop('SIGKILL');
  server = await startServer({ renderer: false, home: server.home });
  expect(await server.call('window/load', {})).toEqual(state);
  expect((await server.call('runs/result', { id })).arrays.a.data).toEqual(Float64Array.of(1, NaN));
  expect((await get(endless)).status).toBe('interrupted');
});

test("reads an example's heading", () => {
  const text = '/**\n * Gyre\n *\n * Two cells\n * that sway.\n * @question Where?\n */\n/** Not this. */';
  expect(parseExample('g', text)).toMatchObject({
    title: 'Gyre',
    description: 'Two cells that sway.',
    question: 'Where?',
  });
});
