import { sum } from '../../numerics/vector';
import { nonlinearTerm } from './convolution';
import { initialField } from './initial';
import { Mesh } from './mesh';
import { cloudOf, type Problem } from './problem';

/** What is recorded of one state. */
export interface Sample {
  time: number;
  /** ∫ |v|² and ∫ |k|² |v|². */
  energy: number;
  enstrophy: number;
  /** ∫ |v|² dk₁ dk₂ on each plane. */
  planeEnergy: Float64Array;
  /** For clouds 1, 2, ...; NaN for one that is lost in rounding. */
  cloudEnergy: Float64Array;
  /** The largest share of a cloud's energy that lies on the outermost nodes across. */
  ringFraction: number;
  /** The share of the energy from the last cloud upward. */
  topShare: number;
  /** max |k · v| / max |k| |v| */
  divergence: number;
}

/** dv/dt = rates v + nonlinear(v) */
export interface Model {
  rates: Float64Array;
  initial: Float64Array;
  nonlinear: (v: Float64Array, out: Float64Array) => void;
  observe(time: number, v: Float64Array): Sample;
}

/** The transforms leave errors near 1e-16 of the largest value on every plane. Energies above this share are signal. */
const NOISE = 1e-24;

export const modelOf = (problem: Problem) => (problem.model === 'chain' ? chain(problem) : onMesh(problem));

function onMesh(problem: Problem): Model {
  const { meshStep, planes, clouds, centre, viscosity } = problem;
  const [h1, h2, h3] = meshStep;
  const mesh = new Mesh(problem);
  const initial = initialField(problem, mesh);
  const rates = new Float64Array(mesh.nodes);
  mesh.forEach((node, k1, k2, k3) => (rates[node] = -viscosity * (k1 * k1 + k2 * k2 + k3 * k3)));
  const [edge1, edge2] = mesh.axes.map((axis) => -axis[0]);
  const byCloud = (values: Float64Array) => {
    const totals = new Float64Array(clouds + 2);
    values.forEach((value, n) => (totals[Math.min(cloudOf(n + 1, h3, centre), clouds + 1)] += h3 * value));
    return totals;
  };

  function observe(time: number, v: Float64Array): Sample {
    const [v1, v2, v3] = mesh.components(v);
    const [planeEnergy, ring] = [new Float64Array(planes), new Float64Array(planes)];
    let [enstrophy, divergence, gradient] = [0, 0, 0];
    mesh.forEach((i, k1, k2, k3) => {
      const n = Math.round(k3 / h3) - 1;
      const square = v1[i] * v1[i] + v2[i] * v2[i] + v3[i] * v3[i];
      const weighted = (k1 * k1 + k2 * k2 + k3 * k3) * square;
      planeEnergy[n] += h1 * h2 * square;
      if (Math.abs(k1) === edge1 || Math.abs(k2) === edge2) ring[n] += h1 * h2 * square;
      enstrophy += h1 * h2 * h3 * weighted;
      gradient = Math.max(gradient, weighted);
      divergence = Math.max(divergence, Math.abs(k1 * v1[i] + k2 * v2[i] + k3 * v3[i]));
    });
    const energy = h3 * sum(planeEnergy);
    const [totals, rings] = [byCloud(planeEnergy), byCloud(ring)];
    const cloudEnergy = totals.slice(1, -1).map((value) => (value > NOISE * energy ? value : NaN));
    return {
      time,
      energy,
      enstrophy,
      planeEnergy,
      cloudEnergy,
      ringFraction: Math.max(
        sum(rings) / energy,
        ...cloudEnergy.map((value, p) => rings[p + 1] / value || 0),
      ),
      topShare: (totals[clouds] + totals[clouds + 1]) / energy,
      divergence: divergence / Math.sqrt(gradient),
    };
  }
  return { rates, initial, nonlinear: nonlinearTerm(problem, mesh), observe };
}

/**
 * Thin radial data on one plane keep their shape on every plane p, with an amplitude that obeys
 * db_p/dt = R² [−ν p² b_p + p Σ_j (1 − 3 (j/p)(1 − j/p)) b_j b_(p−j)], from b_1 = 2π w⁴ A / R.
 */
function chain({ centre, width, amplitude, viscosity, planes }: Problem): Model {
  const initial = new Float64Array(planes);
  initial[0] = (2 * Math.PI * width ** 4 * amplitude) / centre;
  return {
    initial,
    rates: initial.map((_, n) => -viscosity * (centre * (n + 1)) ** 2),
    nonlinear(b, out) {
      for (let p = 1; p <= planes; p++) {
        let total = 0;
        for (let j = 1; j < p; j++) total += (p * p - 3 * j * (p - j)) * b[j - 1] * b[p - j - 1];
        out[p - 1] = (centre * centre * total) / p;
      }
    },
    observe(time, b) {
      const clouds = b.map((value) => (centre ** 3 * value ** 2) / (4 * Math.PI * width ** 4));
      const energy = sum(clouds);
      return {
        time,
        energy,
        enstrophy: sum(clouds.map((value, n) => (centre * (n + 1)) ** 2 * value)),
        planeEnergy: clouds.map((value) => value / centre),
        cloudEnergy: clouds.map((value) => (value > 1e-280 ? value : NaN)),
        ringFraction: 0,
        topShare: clouds[planes - 1] / energy,
        divergence: 0,
      };
    },
  };
}
