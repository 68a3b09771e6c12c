/** Machine code for vectors wider than WebAssembly's. Solvers cannot run it themselves: a host lends them the means. */
import type { Arena } from './arena';
import type { Destination } from './emit';
import type { Graph } from './graph';
import { loopCode, sequenceCode, type Call, type VectorLanes } from './x64/functions';
import { canLower } from './x64/lower';

export interface NativeCode {
  address: number;
  /** The code stays in memory for as long as this function does. */
  call(a: number, b: number, c: number, d: number): number;
}

export interface NativeHost {
  lanes: VectorLanes;
  /** Undefined once the thread is about to end. */
  addressOf(buffer: ArrayBufferLike): number | undefined;
  preferHugePages(buffer: ArrayBufferLike): void;
  /** Null then too, or if the system refuses. `needs` is kept alive for as long as the code is. */
  load(bytes: number[], needs: unknown): NativeCode | null;
}

let open: () => NativeHost | undefined = () => undefined;

/** The host is asked for only when a kernel has enough work. */
export function installNativeHost(opener: typeof open): void {
  open = opener;
}

const LARGE_BYTES = 4 * 2 ** 20;

/** The first touch of a large array costs less in pages of 2 MB than in five hundred times as many small ones. */
export function preferHugePages(buffer: ArrayBufferLike): void {
  if (buffer.byteLength >= LARGE_BYTES) open()?.preferHugePages(buffer);
}

export function nativeLoop(arena: Arena, graph: Graph, destinations: Destination[]): NativeCode | null {
  const host = canLower(graph) ? open() : undefined;
  // Shared memory grows in place, so its address never changes.
  const base = host?.addressOf(arena.memory.buffer);
  if (!host || base === undefined) return null;
  return host.load(loopCode(arena, base, graph, destinations, host.lanes), arena);
}

export function nativeSequence(
  turns: (Omit<Call, 'address'> & { loop: NativeCode | null })[],
): NativeCode | null {
  if (!turns.every(({ loop }) => loop)) return null;
  return open()!.load(sequenceCode(turns.map((turn) => ({ ...turn, address: turn.loop!.address }))), turns);
}
