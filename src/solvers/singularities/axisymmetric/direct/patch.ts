/** Evenly spaced copies of the singular region. Derivatives taken on them are free of the noise of far finer cells. */
import { differenceWeights } from '../../../numerics/finite-difference';
import { Integrator } from '../../../numerics/ode/integrator';
import { rungeKutta } from '../../../numerics/ode/runge-kutta';
import { RK4 } from '../../../numerics/ode/tableau';
import { argMax, linspace } from '../../../numerics/vector';
import type { Grid } from '../core/grid';
import { REGION_LEVEL, type Region } from './region';

/** Fourth-order first differences at each of five nodes. */
const differences = () => [0, 1, 2, 3, 4].map((at) => differenceWeights([0, 1, 2, 3, 4], at, 1)[1]);

export class Patch {
  /** The offsets from the region's centre in r and z, in units of its widths. */
  readonly offsets: [r: Float64Array, z: Float64Array];
  readonly u: Float64Array;
  readonly w: Float64Array;
  readonly stream: Float64Array;
  /** The radius of each node. */
  readonly r: Float64Array;
  readonly spacing: [r: number, z: number];
  private readonly weights = differences();

  /** `side` nodes a side, up to `reach` widths from the centre. */
  constructor(
    grid: Grid,
    { radial: [radial], axial: [axial] }: Region,
    reach: number,
    readonly side: number,
  ) {
    const [inward, outward] = [1 - radial.centre, radial.centre].map((room) =>
      Math.min(reach, room / radial.width),
    );
    this.offsets = [linspace(-inward, outward, side), linspace(-reach, reach, side)];
    const depths = this.offsets[0].map((offset) =>
      Math.min(1, Math.max(0, radial.centre - offset * radial.width)),
    );
    const heights = this.offsets[1].map((offset) => axial.centre + offset * axial.width);
    [this.u, this.w, this.stream] = grid.resample([grid.u, grid.w, grid.stream], depths, heights);
    this.r = this.u.map((_, k) => 1 - depths[k % side]);
    this.spacing = [((inward + outward) * radial.width) / (side - 1), (2 * reach * axial.width) / (side - 1)];
  }

  gradient(values: Float64Array): Float64Array[] {
    const { side } = this;
    return [1, side].map((stride, direction) => {
      const out = new Float64Array(values.length);
      for (let k = 0; k < out.length; k++) {
        const node = Math.floor(k / stride) % side;
        const place = node - Math.max(0, Math.min(side - 5, node - 2));
        let sum = 0;
        for (let m = 0; m < 5; m++) sum += this.weights[place][m] * values[k + (m - place) * stride];
        out[k] = sum / this.spacing[direction];
      }
      return out;
    });
  }

  /** ω = (-r u_z, r w, 2 u + r u_r), and its length. */
  vorticity(): { parts: Float64Array[]; size: Float64Array } {
    const { r, u, w } = this;
    const [uR, uZ] = this.gradient(u);
    const [outward, around, upward, size] = [0, 1, 2, 3].map(() => new Float64Array(r.length));
    for (let k = 0; k < r.length; k++) {
      const a = (outward[k] = -r[k] * uZ[k]);
      const b = (around[k] = r[k] * w[k]);
      const c = (upward[k] = 2 * u[k] + r[k] * uR[k]);
      size[k] = Math.sqrt(a * a + b * b + c * c);
    }
    return { parts: [outward, around, upward], size };
  }

  /** Bilinear interpolation at fractional indices. */
  between(values: Float64Array, i: number, j: number): number {
    const [column, row] = [i, j].map((index) => Math.max(0, Math.min(this.side - 2, Math.floor(index))));
    const k = row * this.side + column;
    const along = (start: number) => values[start] + (i - column) * (values[start + 1] - values[start]);
    return along(k) + (j - row) * (along(k + this.side) - along(k));
  }
}

/**
 * The geometry of ξ = ω / |ω| where |ω| is at least half its maximum: the largest |∇ξ| (Constantin, Fefferman and Majda),
 * curvature |ξ · ∇ξ| and |∇ · ξ|; and the length of the vortex line through the maximum within that set, with the
 * largest curvature, divergence and speed on it (Deng, Hou and Yu).
 */
export function directionOf(patch: Patch) {
  const { r, side, spacing } = patch;
  const { parts, size } = patch.vorticity();
  const [a, b, c] = parts.map((part) => part.map((value, k) => value / (size[k] || 1)));
  const [[aR, aZ], [bR, bZ], [cR, cZ], [streamR, streamZ]] = [a, b, c, patch.stream].map((part) =>
    patch.gradient(part),
  );
  const [gradient, curvature, divergence, speed] = [0, 1, 2, 3].map(() => new Float64Array(r.length));
  for (let k = 0; k < r.length; k++) {
    // The unit vectors turn with the angle, which adds terms in 1 / r.
    const aOverR = r[k] > 1e-3 * spacing[0] ? a[k] / r[k] : aR[k];
    const bOverR = r[k] > 1e-3 * spacing[0] ? b[k] / r[k] : bR[k];
    gradient[k] = Math.hypot(aR[k], aZ[k], bR[k], bZ[k], cR[k], cZ[k], aOverR, bOverR);
    curvature[k] = Math.hypot(
      a[k] * aR[k] + c[k] * aZ[k] - b[k] * bOverR,
      a[k] * bR[k] + c[k] * bZ[k] + b[k] * aOverR,
      a[k] * cR[k] + c[k] * cZ[k],
    );
    divergence[k] = Math.abs(aR[k] + aOverR + cZ[k]);
    speed[k] = Math.hypot(r[k] * streamZ[k], r[k] * patch.u[k], 2 * patch.stream[k] + r[k] * streamR[k]);
  }
  const top = argMax(size);
  const level = REGION_LEVEL * size[top];
  const largest = (values: Float64Array) =>
    values.reduce((most, value, k) => (size[k] >= level ? Math.max(most, value) : most), 0);

  const onLine = [curvature, divergence, speed].map((values) => values[top]);
  let lineLength = 0;
  const step = Math.min(...spacing);
  for (const sense of [1, -1]) {
    const line = new Integrator(
      (_, [i, j], rate) =>
        [a, c].forEach((part, k) => (rate[k] = (sense * patch.between(part, i, j)) / spacing[k])),
      2,
      { method: rungeKutta(RK4), step: Math.max(step, Math.max(...spacing) / 8) },
    ).reset(0, [top % side, Math.floor(top / side)]);
    line.advance(2 * side * Math.max(...spacing), ({ y: [i, j], t, previousTime }) => {
      if (Math.min(i, j) < -0.01 || Math.max(i, j) > side - 0.99 || patch.between(size, i, j) < level)
        return true;
      lineLength += t - previousTime;
      [curvature, divergence, speed].forEach(
        (values, k) => (onLine[k] = Math.max(onLine[k], patch.between(values, i, j))),
      );
      return false;
    });
  }
  return {
    directionGradient: largest(gradient),
    directionCurvature: largest(curvature),
    directionDivergence: largest(divergence),
    lineLength,
    lineCurvature: onLine[0],
    lineDivergence: onLine[1],
    lineSpeed: onLine[2],
  };
}
