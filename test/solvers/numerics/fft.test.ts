import { expect, test } from 'vitest';
import { ComplexFft, fastLength, RealFft, wavenumbers } from '../../../src/solvers/numerics/fft/plan';
import { Random } from '../../../src/solvers/numerics/random';
import { linspace } from '../../../src/solvers/numerics/vector';
import { gap, gaussians } from './samples';

/** The defining sum. */
function slowTransform(data, shape) {
  const count = data.length / 2;
  const out = new Float64Array(data.length);
  for (let k = 0; k < count; k++) {
    for (let j = 0; j < count; j++) {
      let [turns, stride] = [0, count];
      for (const n of shape) {
        stride /= n;
        turns += ((Math.floor(j / stride) * Math.floor(k / stride)) % n) / n;
      }
      const [c, s] = [Math.cos(2 * Math.PI * turns), -Math.sin(2 * Math.PI * turns)];
      out[2 * k] += c * data[2 * j] - s * data[2 * j + 1];
      out[2 * k + 1] += s * data[2 * j] + c * data[2 * j + 1];
    }
  }
  return out;
}

const lengths = [...linspace(1, 20, 20), 32, 34, 64, 97, 120, 128, 143, 243, 512];
const shapes = [
  ...lengths.map((n) => [n]),
  [1, 6],
  [6, 1],
  [5, 7],
  [16, 12],
  [17, 19],
  [37, 38],
  [3, 4, 5],
  [8, 6, 10],
];

test.each(shapes.map((shape) => [shape]))(
  'transforms of shape %j equal the defining sum, and invert',
  (shape) => {
    const [complex, real] = [new ComplexFft(shape), new RealFft(shape)];
    const data = gaussians(new Random(1), complex.data.length);
    const tolerance = 2e-14 * Math.sqrt(data.length);
    expect(gap(complex.forward(data), slowTransform(data, shape))).toBeLessThan(tolerance);
    expect(gap(complex.inverse(), data)).toBeLessThan(1e-14);

    const n = shape.at(-1);
    const field = data.filter((_, i) => i % 2 === 0);
    const half = complex.forward(data.map((x, i) => (i % 2 ? 0 : x))).filter((_, i) => (i >> 1) % n <= n / 2);
    expect(gap(real.forward(field), half)).toBeLessThan(tolerance);
    expect(gap(real.inverse(half, new Float64Array(field.length)), field)).toBeLessThan(1e-14);
  },
);

test('the inverse ignores imaginary mean and Nyquist modes', () => {
  expect([...new RealFft([4]).inverse([4, 7, 0, 0, 4, 9])]).toEqual([2, 0, 2, 0]);
});

test('wavenumbers, fast lengths and bad shapes', () => {
  expect([...wavenumbers(4, Math.PI)]).toEqual([0, 2, -4, -2]);
  expect([7, 97, 128].map(fastLength)).toEqual([8, 100, 128]);
  expect(() => new RealFft([8, 0])).toThrow(/positive lengths/);
  expect(() => new RealFft([1024, 1024, 1024])).toThrow(/4 GiB/);
  expect(() => new RealFft([8]).forward([1, 2])).toThrow(/does not fit/);
});

test('a padded transform ignores what lies outside its box, and is right within the one wanted', () => {
  const shape = [6, 9, 10];
  const box = (a, b, c, d) =>
    [
      [a, b],
      [c, d],
    ] as const;
  const [given, wanted] = [box(0, 3, 2, 7), box(1, 6, 3, 4)];
  const within = (values, [[a, b], [c, d]]) =>
    values.map((value, i) => {
      const [plane, row] = [Math.floor(i / 90), Math.floor(i / 10) % 9];
      return plane >= a && plane < b && row >= c && row < d ? value : 0;
    });
  const [whole, padded] = [new RealFft(shape), new RealFft(shape, { given, wanted })];
  const field = gaussians(new Random(2), 540);
  const spectrum = whole.forward(field).slice();
  expect(gap(within(padded.inverse(spectrum), wanted), within(field, wanted))).toBeLessThan(1e-14);
  expect(gap(padded.forward(field), whole.forward(within(field, given)))).toBeLessThan(1e-13);
  expect(() => new RealFft(shape, { given: [[0, 7]] })).toThrow(/leaves its axis/);
});
