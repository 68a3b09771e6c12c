/** The stable manifolds at one time as graphs, which class states without integrating them. */
import { Arena } from '../../kernel/arena';
import { compileKernel, type Kernel } from '../../kernel/compile';
import { add, dot, load, sqrt, sub, uniform } from '../../kernel/expression';
import { LU } from '../../numerics/lu';
import { argMin, mean, type Vector } from '../../numerics/vector';
import type { Hyperbolic } from './hyperbolic';
import { Manifold } from './manifold';
import type { ForcedSystem } from './system';

/** Interpolates one component of scattered states over the others, by multiquadrics √(1 + (distance / spacing)²). */
class ManifoldGraph {
  /** For each component, the reciprocal of the samples' mean spacing; 0 for the graph's own. */
  private readonly stretch: Float64Array;
  private readonly level: number;
  private readonly weights?: Float64Array;
  /** Fills `basis` with every sample's multiquadric at `site`. */
  private readonly evaluate: Kernel;
  private readonly site: Float64Array;
  private readonly basis: Float64Array;

  constructor(
    readonly samples: Float64Array[],
    along: number,
    dimension: number,
    arena: Arena,
  ) {
    const across = samples.length ** (1 / (dimension - 1));
    this.stretch = new Float64Array(dimension).map((_, c) => {
      const values = samples.map((sample) => sample[c]);
      return c === along ? 0 : across / (Math.max(...values) - Math.min(...values));
    });
    const count = samples.length;
    const [site, basis] = [arena.allocate(dimension), arena.allocate(count + 1)];
    [this.site, this.basis] = [arena.view(site, dimension), arena.view(basis, count)];
    const offsets = [...this.stretch.keys()]
      .filter((c) => c !== along)
      .map((c) => {
        const column = arena.store([...samples.map((sample) => this.stretch[c] * sample[c]), 0]);
        return sub(load(column), uniform(site + c));
      });
    this.evaluate = compileKernel(arena, [{ address: basis, value: sqrt(add(1, dot(offsets, offsets))) }]);
    const lu = new LU(count);
    samples.forEach((sample, i) => lu.entries.set(this.basisAt(sample), i * count));
    this.level = mean(samples.map((sample) => sample[along]));
    const heights = Float64Array.from(samples, (sample) => sample[along] - this.level);
    this.weights = count > dimension && lu.factor() === 'factored' ? lu.solve(heights) : undefined;
  }

  /** The graph's value over a state, and whether a sample lies within one spacing of it. */
  at(state: Vector): { value: number; covered: boolean } {
    const { weights } = this;
    if (!weights) return { value: NaN, covered: false };
    const basis = this.basisAt(state);
    let value = this.level;
    let least = Infinity;
    for (let i = 0; i < basis.length; i++) {
      value += weights[i] * basis[i];
      if (basis[i] < least) least = basis[i];
    }
    return { value, covered: least <= Math.SQRT2 };
  }

  private basisAt(state: Vector): Float64Array {
    const { site, stretch, basis } = this;
    for (let c = 0; c < site.length; c++) site[c] = stretch[c] * state[c];
    this.evaluate(basis.length);
    return basis;
  }
}

export interface Judgement {
  /** How far the graph's component is on the safe side of the nearest manifold. Negative: the state escapes. */
  margin: number;
  saddle: number;
  /** That manifold was sampled near the state. */
  covered: boolean;
}

export class SafeSet {
  readonly graphs: ManifoldGraph[];
  /** How many lattice points had no solution, and were left out. */
  readonly failures: number;

  constructor(
    private readonly system: ForcedSystem,
    trajectories: Hyperbolic[],
    lattice: Float64Array[],
    onProgress: (fraction: number) => void,
  ) {
    const { t0, ahead, along, dimension } = system;
    const arena = new Arena();
    this.graphs = trajectories.map((trajectory, k) => {
      const points = new Manifold(system, trajectory, 'stable', t0, { before: 0, ahead }).points(
        lattice,
        (done) => onProgress((k + done) / trajectories.length),
      );
      return new ManifoldGraph(
        points.filter(([first]) => !Number.isNaN(first)),
        along,
        dimension,
        arena,
      );
    });
    this.failures = this.graphs.reduce((total, { samples }) => total + lattice.length - samples.length, 0);
  }

  /** `heights` are the graphs over the state, if they are known already. */
  judge(state: Vector, heights = this.graphs.map((graph) => graph.at(state))): Judgement {
    const { saddles, along } = this.system;
    const margins = heights.map(({ value }, k) => saddles[k].side * (value - state[along]));
    const saddle = Math.max(0, argMin(margins));
    return { margin: Math.min(...margins), saddle, covered: heights[saddle].covered };
  }
}
