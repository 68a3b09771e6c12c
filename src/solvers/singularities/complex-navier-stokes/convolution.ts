import { instantiate } from '../../kernel/wasm';
import { RealFft } from '../../numerics/fft/plan';
import { Routine, type Local } from '../../numerics/routine';
import type { Mesh } from './mesh';
import { paddedShape, type Problem } from './problem';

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
    spares: 3,
  });
  const { field, spectrum, spares: spectra } = fft;
  const side = fft.shape[1];
  const [multiply, subtractSquares] = instantiate([false, true].map(productRoutine), fft.memory);
  const [first, end] = [spectrum.byteOffset, spectrum.byteOffset + spectrum.byteLength];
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
      if (i === j) subtractSquares(first, end, spectra[i].byteOffset, spectra[2].byteOffset);
      else multiply(first, end, spectra[i].byteOffset, spectra[j].byteOffset);
      fft.inverse();
      accumulate(parts[i], j);
      if (i !== j) accumulate(parts[j], i);
    }
    mesh.project(out);
  };
}

/** (out, end of out, a, b) gives a b, or a² − b², of complex numbers. */
function productRoutine(ofSquares: boolean): Routine {
  const r = new Routine(4);
  const [out, end, first, second] = r.args;
  const realSign = r.constant(-0, 0);
  const times = (a: Local, b: Local) => {
    const turned = r.apply('xor', r.swap(a), realSign);
    return r.addProduct(r.apply('mul', a, r.join(b, b)), turned, r.join(b, b, 1));
  };
  r.loop(out, end, 16, () => {
    const [a, b] = [r.load(first), r.load(second)];
    r.store(ofSquares ? times(r.apply('sub', a, b), r.apply('add', a, b)) : times(a, b), out);
    r.advance(first, 16);
    r.advance(second, 16);
  });
  return r;
}
