/** Whole functions, in the System V calling convention. Each takes four whole numbers and gives one. */
import type { Arena } from '../arena';
import { interleaving, varyingNodes, type Destination } from '../emit';
import type { Graph } from '../graph';
import { Assembler, label, R8, RAX, RBX, RCX, RDI, RDX, RSI } from './assembler';
import { encodeSteps } from './encode';
import { Lowering } from './lower';
import { ARENA, BIAS, KEPT_FOR_CALLER, POSITIONS, Workspace } from './workspace';

/** Doubles in a register: 4 with AVX2, and 8 with AVX-512. */
export type VectorLanes = 4 | 8;

/** A sequence reports the call in these low bits, and the lane above them. */
export const CALL_BITS = 8;
const [POSITION, END] = [POSITIONS[''], RSI];

/** A `Loop` over the arena that lies at the address `base`. The last lanes go in pairs, so it touches what WebAssembly's would. */
export function loopCode(
  arena: Arena,
  base: number,
  graph: Graph,
  destinations: Destination[],
  lanes: VectorLanes,
): number[] {
  const code = new Assembler(lanes === 8);
  const workspace = new Workspace(arena, code.evex);
  const varies = varyingNodes(graph);
  const lowering = new Lowering(graph, varies, workspace);
  const gathers = graph.nodes.some(({ op }) => op === 'gather');
  const saved = gathers ? KEPT_FOR_CALLER : [];
  const [leave, finish] = [label(), label()];

  for (const register of saved) code.push(register);
  code.constant(ARENA, base + BIAS);
  for (const register of [POSITION, END, POSITIONS.A, POSITIONS.B]) code.shift(register, 3);
  code.integer('add', POSITION, ARENA).integer('add', END, ARENA);
  code.integer('add', POSITIONS.A, POSITION).integer('add', POSITIONS.B, POSITION);
  encodeSteps(lowering.prologue, code, lanes, workspace, leave);

  function loop(width: number, copies: number): void {
    const [again, done] = [label(), label()];
    const bytes = 8 * width * copies;
    code.place(again).integer('address', R8, { base: POSITION, offset: bytes - 16 });
    code.integer('compare', R8, END).jump('notBelow', done);
    encodeSteps(lowering.loop(destinations, width, copies), code, width, workspace, leave);
    for (const base of Object.values(POSITIONS)) code.integer('address', base, { base, offset: bytes });
    code.jump('always', again).place(done);
  }
  // Gathers side by side would take turns at the same integer registers.
  const copies = gathers ? 1 : 2 ** Math.floor(Math.log2(interleaving(graph, varies)));
  if (copies > 1) loop(lanes, copies);
  loop(lanes, 1);
  loop(2, 1);

  code.constant(RAX, -1).jump('always', finish);
  code.place(leave).integer('move', RAX, POSITION).integer('sub', RAX, ARENA).shift(RAX, -3);
  code.place(finish);
  for (const register of saved.toReversed()) code.pop(register);
  return code.clearUpperLanes().return().bytes;
}

export interface Call {
  /** That of a loop's code. */
  address: number;
  offsetA: number;
  /** It works on one lane, whatever the count. */
  once: boolean;
}

/** Takes a count of lanes, and makes the calls in turn. Gives -1, or the lane and the call at which a guard tripped. */
export function sequenceCode(calls: Call[]): number[] {
  const code = new Assembler();
  const exits = calls.map(label);
  const [tripped, finish] = [label(), label()];
  code.push(RBX).integer('move', RBX, RDI);
  calls.forEach(({ address, offsetA, once }, k) => {
    code.constant(RDI, 0).constant(RDX, offsetA).constant(RCX, 0);
    if (once) code.constant(RSI, 1);
    else code.integer('move', RSI, RBX);
    code.constant(RAX, address).call(RAX).integer('test', RAX, RAX).jump('notNegative', exits[k]);
  });
  code.jump('always', finish);
  exits.forEach((exit, k) => code.place(exit).constant(RCX, k).jump('always', tripped));
  code.place(tripped).shift(RAX, CALL_BITS).integer('add', RAX, RCX);
  return code.place(finish).pop(RBX).return().bytes;
}
