import { Arena } from '../../../kernel/arena';
import { compileKernel, type Kernel } from '../../../kernel/compile';
import { fma, load, mul, uniform, type Value } from '../../../kernel/expression';

/**
 * Classical Runge-Kutta steps of the caller's sizes. The last call of `evaluate` in a step is at its end. States are whole
 * fields, so the stages are combined by kernels, and only their running sum is kept.
 */
export class Steps {
  readonly rate: Float64Array;
  private readonly start: Float64Array;
  private readonly stage: Float64Array;
  private readonly step: Float64Array;
  private readonly stages: Kernel[];

  constructor(
    private readonly evaluate: (state: Float64Array, out: Float64Array) => void,
    size: number,
  ) {
    const arena = new Arena();
    const [rate, start, stage, sum] = [0, 1, 2, 3].map(() => arena.allocate(size + 1));
    const step = arena.allocate(1);
    [this.rate, this.start, this.stage] = [rate, start, stage].map((address) => arena.view(address, size));
    this.step = arena.view(step, 1);
    const moved = (share: number, slope: Value) => ({
      address: stage,
      value: fma(mul(share, uniform(step)), slope, load(start)),
    });
    const added = (weight: number) => fma(weight, load(rate), load(sum));
    this.stages = [
      [moved(1 / 2, load(rate)), { address: sum, value: load(rate) }],
      [moved(1 / 2, load(rate)), { address: sum, value: added(2) }],
      [moved(1, load(rate)), { address: sum, value: added(2) }],
      [moved(1 / 6, added(1))],
    ].map((stores) => compileKernel(arena, stores));
  }

  /** Call before the first step, and after changing the state or the equations. */
  restart(state: Float64Array): void {
    this.evaluate(state, this.rate);
  }

  /** Advances the state in place. If it would cease to be finite, it stays as it was and the answer is false. */
  take(state: Float64Array, step: number): boolean {
    const { rate, stage } = this;
    this.start.set(state);
    this.step[0] = step;
    for (const combine of this.stages) {
      combine(stage.length);
      this.evaluate(stage, rate);
    }
    for (let i = 0; i < stage.length; i++) {
      if (Number.isFinite(stage[i]) && Number.isFinite(rate[i])) continue;
      this.restart(state);
      return false;
    }
    state.set(stage);
    return true;
  }
}

/** The step that reaches a time without leaving a sliver for the next. */
export const stepTowards = (left: number, longest: number) =>
  left <= longest ? left : left < 2 * longest ? left / 2 : longest;
