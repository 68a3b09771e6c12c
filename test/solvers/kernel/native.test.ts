import { afterAll, describe, expect, it } from 'vitest';
import { nativeHost, openNativeHost } from '../../../src/main/native-host';
import { Arena } from '../../../src/solvers/kernel/arena';
import { Pass } from '../../../src/solvers/kernel/pass';
import { compileSequence } from '../../../src/solvers/kernel/sequence';
import * as e from '../../../src/solvers/kernel/expression';
import { installNativeHost } from '../../../src/solvers/kernel/native';
import * as x64 from '../../../src/solvers/kernel/x64/assembler';
import { windowsEntry } from '../../../src/solvers/kernel/x64/windows-entry';
import { Random } from '../../../src/solvers/numerics/random';

const SPECIAL = [0, -0, 1, -1, 2.5, -0.5, 710, -745, 1e22, 5e-324, Infinity, -Infinity, NaN];
// prettier-ignore
const OF_ONE = [
  'neg', 'abs', 'sqrt', 'floor', 'ceil', 'trunc', 'round', 'sign',
  'sin', 'cos', 'tan', 'exp', 'expm1', 'log', 'tanh', 'sinh', 'cosh', 'atan', 'asin', 'acos', 'cbrt', 'log1p',
];
const OF_TWO = ['add', 'sub', 'mul', 'div', 'min', 'max', 'pmin', 'pmax', 'pow', 'atan2', 'hypot'];
const [ROWS, STRIDE, TABLE] = [12, 128, 40];
const SEEDS = 48;

/** Random stores over random rows, some of which they overwrite. Without `wild` values, no guard hides the fast code. */
function randomStores(random, address, { size, wild, gathers }) {
  const whole = (count) => Math.floor(random.uniform() * count);
  const pick = (list) => list[whole(list.length)];
  const table = address + 2 * ROWS * STRIDE;
  const values = [e.uniform(table + 1), e.uniform(table + 2)];
  for (let row = 0; row < ROWS - 1; row++)
    values.push(e.load(address + row * STRIDE, pick(['', '', 'A', 'B'])));
  const any = () => (whole(8) ? pick(values) : wild ? pick(SPECIAL) : random.uniform(-2, 2));
  const comparison = () => pick([e.lt, e.le, e.eq])(pick(values), any());
  const tame = (value) => (wild ? value : e.clamp(value, 0.01, 0.99));
  const makers = [
    () => e.apply(pick(OF_ONE), tame(pick(values))),
    () => e.apply(pick(OF_TWO), tame(pick(values)), tame(any())),
    () => e.apply(pick(OF_TWO.slice(0, 8)), any(), any()),
    () => e.fma(any(), any(), any()),
    () => e.select(comparison(), any(), any()),
    () => e.select(pick([e.and, e.or])(comparison(), e.not(comparison())), any(), any()),
    () => {
      const index = e.floor(e.clamp(e.mul(pick(values), 10), 0, TABLE - 4));
      return e.dot(
        [0, 1, 2, 3].slice(whole(3)).map((k) => e.gather(table + k, index)),
        [any(), any(), any(), any()],
      );
    },
  ].slice(0, gathers ? 7 : 6);
  while (values.length < ROWS + 1 + size) {
    const value = pick(makers)();
    if (typeof value !== 'number') values.push(value);
  }
  return Array.from({ length: ROWS + 6 }, (_, k) => ({
    address: address + (k + ROWS - 6) * STRIDE,
    offset: k > 8 ? pick([undefined, undefined, 'B']) : undefined,
    value: k % 3 ? values.at(-1 - whole(Math.min(size, 30))) : pick(values),
  })).slice(0, pick([2, ROWS + 5]));
}

/** The whole of the memory that kernels might touch, after `use` has run them. */
function memoryAfter(host, seed, options, use) {
  installNativeHost(() => host);
  const random = new Random(seed);
  const arena = new Arena();
  const length = 2 * ROWS * STRIDE + TABLE;
  const address = arena.store(
    Array.from({ length }, () =>
      options.wild && random.uniform() < options.wild
        ? SPECIAL[Math.floor(random.uniform() * SPECIAL.length)]
        : random.uniform(-3, 3),
    ),
  );
  use(() => {
    const pass = new Pass(arena, randomStores(random, address, options));
    expect(pass.native !== null).toBe(host !== undefined);
    return pass;
  });
  return arena.view(address, length);
}

function expectSame(host, seed, options, use, plainly = use) {
  const [native, portable] = [
    memoryAfter(host, seed, options, use),
    memoryAfter(undefined, seed, options, plainly),
  ];
  const wrong = native.findIndex((value, i) => !Object.is(value, portable[i]));
  expect(wrong < 0 ? 'none' : `seed ${seed}, at ${wrong}: ${native[wrong]}, not ${portable[wrong]}`).toBe(
    'none',
  );
}

function expectSequences(host) {
  const turnsOf = ([first, second, third]) => [
    { pass: first },
    { pass: second, once: true },
    { pass: third, offsetA: STRIDE },
    { pass: first },
  ];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const count = 30 + (seed % 90);
    expectSame(
      host,
      seed,
      { size: 12, wild: 0.01, gathers: seed % 2 },
      (make) => compileSequence(turnsOf([make(), make(), make()]))(count),
      (make) =>
        turnsOf([make(), make(), make()]).forEach(({ pass, once, offsetA = 0 }) =>
          pass.run(once ? 1 : count, offsetA, 0),
        ),
    );
  }
}

it('a sequence in WebAssembly is its passes in turn', () => expectSequences(undefined));

afterAll(() => installNativeHost(nativeHost));

describe.each([256, 512])('machine code for %d bits (skipped on a processor without them)', (bits) => {
  const host = openNativeHost(bits);
  const test = it.skipIf(host?.lanes !== bits / 64);

  test.each([0, 0.002, 0.3])(
    "gives WebAssembly's bits for random kernels, with a share %d of special values",
    (wild) => {
      for (let seed = 1; seed <= SEEDS; seed++) {
        const options = { size: [3, 12, 40, 150][seed % 4], wild, gathers: seed % 3 === 0 };
        expectSame(host, seed, options, (make) =>
          make().run(1 + ((seed * 37) % 120), STRIDE, STRIDE * (seed % 2)),
        );
      }
    },
  );

  test('takes a sequence up again where a guard tripped', () => expectSequences(host));

  test('reaches addresses beyond 2 GB', () => {
    installNativeHost(() => host);
    const arena = new Arena();
    const near = arena.store([...Array(32).keys()]);
    arena.allocate(3e9 / 8);
    const [table, far] = [arena.store(Array.from({ length: 32 }, (_, i) => i * i)), arena.allocate(32)];
    const pass = new Pass(arena, [{ address: far, value: e.gather(0, e.add(e.load(near), table)) }]);
    expect(pass.native).not.toBeNull();
    pass.run(32, 0, 0);
    expect(arena.view(far, 32)).toEqual(arena.view(table, 32));
  });

  test('leaves calls of JavaScript to WebAssembly', () => {
    installNativeHost(() => host);
    const arena = new Arena();
    const row = arena.store(Array(2000).fill(2 ** 28));
    const pass = new Pass(arena, [{ address: row, value: e.apply('clz32', e.load(row)) }]);
    pass.run(2000, 0, 0);
    expect([pass.native, ...new Set(arena.view(row, 2000))]).toEqual([null, 3]);
  });
});

it.skipIf(!openNativeHost(512))(
  "passes Windows's arguments on, and gives back the registers that it keeps",
  () => {
    const { RAX, RCX, RDI, RDX, RSI, R8, R9, R10 } = x64;
    const host = openNativeHost(512);
    // Gives its arguments as the digits of one number, and spoils every vector register.
    const body = new x64.Assembler().constant(RAX, 0);
    for (const register of [RDI, RSI, RDX, RCX]) body.shift(RAX, 4).integer('add', RAX, register);
    for (let register = 0; register < 16; register++) body.vector('xor', 2, register, register, register);
    const callee = host.load([...windowsEntry(), ...body.return().bytes]);

    const memory = new Float64Array(new SharedArrayBuffer(8 * 40));
    memory.set(Array.from({ length: 20 }, (_, i) => i + 1));
    const caller = new x64.Assembler().constant(RDI, host.addressOf(memory.buffer)).constant(RSI, 0x50000);
    for (let k = 0; k < 10; k++) caller.pair('load', 6 + k, { base: RDI, offset: 16 * k });
    [RCX, RDX, R8, R9].forEach((register, k) => caller.constant(register, k + 1));
    caller.constant(R10, callee.address).call(R10).integer('add', RAX, RSI);
    for (let k = 0; k < 10; k++) caller.pair('store', 6 + k, { base: RDI, offset: 160 + 16 * k });

    expect(host.load(caller.return().bytes, callee).call(0, 0, 0, 0)).toBe(0x51234);
    expect(memory.subarray(20)).toEqual(memory.subarray(0, 20));
  },
);
