import { Integrator, type Outcome } from '../../../numerics/ode/integrator';
import { radau } from '../../../numerics/ode/radau';
import { CompensatedSum, maxNorm } from '../../../numerics/vector';
import type { Mesh } from './mesh';
import { ElementSystem } from './system';

/** The smallest size, as a share of the problem's scale, to which a decaying solution is followed in relative terms. */
const FAINTEST = 1e-100;

/**
 * The solution on a mesh that may be changed between steps. The integrator's clock is set back to 0 again and again,
 * so that steps keep their digits when they are far below the rounding of t.
 */
export class Solution {
  system!: ElementSystem;
  /** The values at all nodes. */
  u!: Float64Array;
  /** The length of the latest step. */
  step = 0;
  /** Errors are relative to the largest |u|, or to this if it is larger. */
  private least: number;
  private largest = 0;
  private integrator!: Integrator;
  private errorScale!: { floor: Float64Array; origin: Float64Array };
  private readonly epoch = new CompensatedSum();
  private hasRisen = false;
  private faintRejections = 0;

  constructor(
    mesh: Mesh,
    u: Float64Array,
    firstStep: number,
    private readonly tolerance: number,
    private readonly maxStep: number,
  ) {
    this.least = 1e-3 * mesh.problem.scale;
    this.place(mesh, u, firstStep);
  }

  get mesh(): Mesh {
    return this.system.mesh;
  }

  get t(): number {
    return this.epoch.value + this.integrator.t;
  }

  get amplitude(): number {
    return Math.max(this.largest, this.least);
  }

  /** Goes on from these values, at the present time or, with `undo`, at the start of the latest step. */
  remesh(mesh: Mesh, u: Float64Array, undo = false): void {
    const { previousTime, t, nextStep } = this.integrator;
    this.epoch.add(undo ? previousTime : t);
    this.place(mesh, u, undo ? this.step : nextStep);
  }

  private place(mesh: Mesh, u: Float64Array, nextStep: number): void {
    const system = mesh === this.system?.mesh ? this.system : new ElementSystem(mesh);
    const [{ degree }, { epoch }] = [mesh.element, this];
    const method = radau({
      jacobian: (t, y, matrix) => system.jacobian(epoch.value + t, y, matrix),
      band: [degree, degree],
      mass: system.inertia,
    });
    this.errorScale = { floor: new Float64Array(system.count), origin: new Float64Array(system.count) };
    const { tolerance, maxStep, errorScale: scale } = this;
    this.integrator = new Integrator(
      (t, y, force) => system.evaluate(epoch.value + t, y, force),
      system.count,
      {
        method,
        tolerance,
        maxStep,
        scale,
      },
    );
    this.integrator.reset(0, system.unknowns(u), { nextStep });
    this.system = system;
    this.readValues();
  }

  private readValues(): void {
    this.u = this.system.withEnds(this.t, this.integrator.y).slice();
    this.largest = maxNorm(this.u);
  }

  /** Errors are measured against the whole solution's size, and near the quenching level against the gap. */
  private weighErrors(): void {
    const { problem } = this.mesh;
    const { floor, origin } = this.errorScale;
    const { amplitude } = this;
    floor.fill(0.1 * amplitude);
    if (problem.quenchAt === undefined) return;
    const { y } = this.integrator;
    for (let i = 0; i < y.length; i++) {
      const isNear = problem.gap(y[i]) < amplitude;
      origin[i] = isNear ? problem.quenchAt : 0;
      if (isNear) floor[i] = 0;
    }
  }

  /** Takes one step. Gives an outcome only if the solution cannot go on. */
  advance(): Outcome | undefined {
    const { duration, scale } = this.mesh.problem;
    const { integrator } = this;
    if (integrator.nextStep < 1e-4 * integrator.t) {
      // The stepper keeps its memory of the last step, which holds no times.
      this.epoch.add(integrator.t);
      integrator.t = integrator.previousTime = 0;
    }
    if (!this.hasRisen && this.largest >= this.least) [this.hasRisen, this.least] = [true, FAINTEST * scale];
    this.weighErrors();
    const { rejections } = integrator;
    const outcome = integrator.step(duration - this.epoch.value);
    // Rounding in a source such as exp(u) - 1, or a source that switches on, puts an end to relative accuracy.
    const noise = 100 * this.tolerance * scale;
    if (this.amplitude < noise) {
      this.faintRejections += integrator.rejections - rejections;
      if (outcome || this.faintRejections > 10) {
        this.least = noise;
        if (outcome) {
          this.remesh(this.mesh, this.u);
          this.integrator.nextStep = this.step;
          return this.advance();
        }
      }
    }
    if (outcome) return outcome;
    this.step = integrator.t - integrator.previousTime;
    this.readValues();
    return undefined;
  }

  get isAtEnd(): boolean {
    return this.integrator.t >= this.mesh.problem.duration - this.epoch.value;
  }

  /** The values at a time `back` before the end of the latest step. */
  before(back: number): Float64Array {
    return this.system.withEnds(this.t - back, this.integrator.at(this.integrator.t - back));
  }

  /** Whether Newton's method finds a stable steady state within `distance`. */
  isSteady(distance: number): boolean {
    const { y } = this.integrator;
    const force = new Float64Array(y.length);
    this.system.evaluate(this.t, y, force);
    if (maxNorm(force) === 0) return true;
    const matrix = this.system.factorShifted(0, { t: this.t, y });
    return matrix !== undefined && maxNorm(matrix.solve(force)) < distance;
  }

  /** A long implicit step damps a growing disturbance that is still too small for the error estimate: shorten it. */
  respectGrowth(): void {
    const { integrator } = this;
    const growthPerStep = Math.min(0.5, 5 * this.tolerance ** 0.2);
    const state = { t: this.t, y: integrator.y };
    while (
      integrator.nextStep > this.step / 2 &&
      !this.system.factorShifted(growthPerStep / integrator.nextStep, state)
    ) {
      integrator.nextStep /= 2;
    }
  }
}
