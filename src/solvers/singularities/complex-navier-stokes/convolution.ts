import { instantiate } from '../../kernel/wasm';
import { RealFft } from '../../numerics/fft/plan';
import { Routine, type Linked } from '../../numerics/routine';
import type { Mesh } from './mesh';
import { paddedShape, type Problem } from './problem';

/** Doubles, few enough for two such pieces to stay in the first-level cache. */
const PIECE = 1024;
/** The entries of v_i conv v_j that are transformed back. */
const ENTRIES = [
  [0, 0],
  [1, 1],
  [0, 1],
  [0, 2],
  [1, 2],
];

/**
 * N_i = P k_j (v_j conv v_i), free of aliasing. P removes any multiple of k, so v₃ conv v₃ is taken off the diagonal,
 * which leaves five inverse transforms in place of six.
 */
export function nonlinearTerm(problem: Problem, mesh: Mesh): (v: Float64Array, out: Float64Array) => void {
  const { across, planes, meshStep } = problem;
  const { width, axes } = mesh;
  const fft = new RealFft(paddedShape(problem), {
    given: [
      [0, planes - 1],
      [0, width],
    ],
    wanted: [
      [0, planes - 1],
      [across, across + width],
    ],
  });
  const { field, spectrum } = fft;
  const spectra = [0, 1, 2].map(() => new Float64Array(spectrum.length));
  const side = fft.shape[1];
  const [multiply, subtractSquares] = instantiate([false, true].map(productRoutine), fft.memory);
  const volume = meshStep[0] * meshStep[1] * meshStep[2];

  function transform(component: Float64Array, out: Float64Array): void {
    for (let n = 0, node = 0; n < planes - 1; n++) {
      for (let j = 0; j < width; j++) {
        const row = (n * side + j) * side;
        for (let i = 0; i < width; i++) field[row + i] = component[node++];
        for (let i = width; i < side; i++) field[row + i] = 0;
      }
    }
    fft.forward(field, out);
  }

  /** Fills `spectrum`. The factors would not fit in the plan's 4 GiB, so the second passes through `field` in pieces. */
  function combine(product: Linked, a: Float64Array, b: Float64Array): void {
    const piece = Math.min(PIECE, field.length - (field.length % 2));
    for (let from = 0; from < a.length; from += piece) {
      const to = Math.min(a.length, from + piece);
      spectrum.set(a.subarray(from, to), from);
      field.set(b.subarray(from, to));
      product(spectrum.byteOffset + 8 * from, spectrum.byteOffset + 8 * to, field.byteOffset);
    }
  }

  /** Adds k_axis times the convolution in `field`. Two planes sum to at least the second, and offsets K to 2K. */
  function accumulate(out: Float64Array, axis: number): void {
    const k = axes[axis];
    for (let n = 1, node = width * width; n < planes; n++) {
      for (let j = 0; j < width; j++) {
        const row = ((n - 1) * side + j + across) * side + across;
        const factor = volume * k[axis === 1 ? j : axis === 2 ? n : 0];
        if (axis === 0) for (let i = 0; i < width; i++) out[node++] += volume * k[i] * field[row + i];
        else for (let i = 0; i < width; i++) out[node++] += factor * field[row + i];
      }
    }
  }

  return (v, out) => {
    mesh.components(v).forEach((component, c) => transform(component, spectra[c]));
    const parts = mesh.components(out.fill(0));
    for (const [i, j] of ENTRIES) {
      if (i === j) combine(subtractSquares, spectra[i], spectra[2]);
      else combine(multiply, spectra[i], spectra[j]);
      fft.inverse();
      accumulate(parts[i], j);
      if (i !== j) accumulate(parts[j], i);
    }
    mesh.project(out);
  };
}

/** (a, end of a, b) overwrites a with a b, or a² − b², of complex numbers. */
function productRoutine(ofSquares: boolean): Routine {
  const r = new Routine(3);
  const [out, end, second] = r.args;
  r.loop(out, end, 16, () => {
    const [a, b] = [r.load(out), r.load(second)];
    r.store(
      ofSquares ? r.complexProduct(r.apply('sub', a, b), r.apply('add', a, b)) : r.complexProduct(a, b),
      out,
    );
    r.advance(second, 16);
  });
  return r;
}
