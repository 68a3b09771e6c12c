import type { Assembler, Memory, Operand } from './assembler';
import type { Step, Vector } from './lower';
import type { Workspace } from './workspace';

interface Life {
  /** The steps that will still read it, latest first. */
  uses: number[];
  /** -1 for none. */
  register: number;
  memory: Memory | undefined;
  isSpilled: boolean;
}

/** A value that is wanted again within this many steps is worth a free register. */
const SOON = 8;

const nextUse = ({ uses }: Life) => (uses.length > 0 ? uses[uses.length - 1] : Infinity);

/** Gives out the vector registers along a straight line of steps. When none is free, the value that is wanted last makes way. */
export class Registers {
  private readonly lives = new Map<Vector, Life>();
  private readonly occupants: (Life | undefined)[];
  /** The operands of the present step. */
  private current: Life[] = [];
  private now = 0;

  constructor(
    steps: Step[],
    private readonly code: Assembler,
    private readonly lanes: number,
    private readonly workspace: Workspace,
  ) {
    this.occupants = Array<undefined>(code.evex ? 32 : 16).fill(undefined);
    for (let i = steps.length - 1; i >= 0; i--)
      for (const arg of steps[i].args) this.lifeOf(arg).uses.push(i);
  }

  /** Moves on to a step. Its operands keep their places until the next. */
  begin(index: number, args: Vector[]): void {
    for (const life of this.current) if (life.uses.length === 0) this.forget(life);
    this.now = index;
    this.current = args.map((arg) => this.lifeOf(arg));
    for (const life of this.current) life.uses.pop();
  }

  isLoaded(value: Vector): boolean {
    return this.lifeOf(value).register >= 0;
  }

  /** Whether the present step may overwrite its register. */
  isSpent(value: Vector): boolean {
    const { register, uses } = this.lifeOf(value);
    return register >= 0 && uses.length === 0;
  }

  register(value: Vector): number {
    const life = this.lifeOf(value);
    if (life.register < 0) this.read(this.occupy(life), life.memory!);
    return life.register;
  }

  /** For the one operand that an instruction can take from memory. */
  anywhere(value: Vector): Operand {
    const life = this.lifeOf(value);
    const isWorthLoading = nextUse(life) <= this.now + SOON && this.occupants.includes(undefined);
    return life.register >= 0 || isWorthLoading ? this.register(value) : life.memory!;
  }

  memory(value: Vector): Memory {
    return this.spill(this.lifeOf(value));
  }

  /** A register for the step's result, which may be that of a spent operand. Ask for it last. */
  result(
    value: Vector,
    over = this.current.find((life) => life.register >= 0 && life.uses.length === 0),
  ): number {
    const life = this.lifeOf(value);
    this.current.push(life);
    if (!over) return this.occupy(life);
    [life.register, over.register] = [over.register, -1];
    this.occupants[life.register] = life;
    return life.register;
  }

  /** A register for the step's result that holds `start`, for an instruction that overwrites its first operand. */
  resultFrom(value: Vector, start: Vector): number {
    const source = this.lifeOf(start);
    if (this.isSpent(start)) return this.result(value, source);
    const life = this.lifeOf(value);
    this.current.push(life);
    this.read(this.occupy(life), source.register >= 0 ? source.register : source.memory!);
    return life.register;
  }

  /** Gives back the slots that the last step used. */
  end(): void {
    this.begin(this.now + 1, []);
  }

  private read(register: number, source: Operand): void {
    if (typeof source === 'number') this.code.vector('copy', this.lanes, register, 0, source);
    else if (!source.broadcast) this.code.vector('load', this.lanes, register, 0, source);
    else this.code.vector('broadcast', this.lanes, register, 0, { ...source, broadcast: false });
  }

  private occupy(life: Life): number {
    const { occupants } = this;
    let chosen = occupants.indexOf(undefined);
    if (chosen < 0) {
      for (let register = 0, latest = -1; register < occupants.length; register++) {
        const wanted = nextUse(occupants[register]!);
        if (wanted <= latest || this.current.includes(occupants[register]!)) continue;
        latest = wanted;
        chosen = register;
      }
      this.spill(occupants[chosen]!);
      occupants[chosen]!.register = -1;
    }
    occupants[chosen] = life;
    return (life.register = chosen);
  }

  private spill(life: Life): Memory {
    if (!life.memory) {
      life.memory = this.workspace.slot();
      life.isSpilled = true;
      this.code.vector('store', this.lanes, life.register, 0, life.memory);
    }
    return life.memory;
  }

  private forget(life: Life): void {
    if (life.register >= 0) this.occupants[life.register] = undefined;
    if (life.isSpilled) this.workspace.release(life.memory!);
    life.register = -1;
    life.isSpilled = false;
  }

  private lifeOf(value: Vector): Life {
    let life = this.lives.get(value);
    if (!life)
      this.lives.set(value, (life = { uses: [], register: -1, memory: value.home, isSpilled: false }));
    return life;
  }
}
