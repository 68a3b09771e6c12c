/** Lets the solvers run machine code, on Linux for x86-64. Elsewhere, or if anything is missing, they use WebAssembly. */
import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import { InputError } from '../shared/errors';
import { installNativeHost, type NativeCode, type NativeHost } from '../solvers/kernel/native';
import { widestLanes } from '../solvers/kernel/x64/processor';

const [READ, WRITE, EXECUTE] = [1, 2, 4];
const PRIVATE_ANONYMOUS = 0x22;

function loader(koffi: typeof Koffi): NativeHost['load'] {
  const system = koffi.load(null);
  const map = system.func('intptr_t mmap(intptr_t, size_t, int, int, int, long)');
  const copy = system.func('intptr_t memcpy(intptr_t, const void *, size_t)');
  const protect = system.func('int mprotect(intptr_t, size_t, int)');
  const unmap = system.func('int munmap(intptr_t, size_t)');
  const signature = koffi.proto('int64_t', Array<string>(4).fill('int64_t'));
  const mappings = new FinalizationRegistry<number[]>(([address, length]) => unmap(address, length));
  const needed = new WeakMap<NativeCode['call'], unknown>();

  return (bytes, needs) => {
    const address = Number(map(0, bytes.length, READ | WRITE, PRIVATE_ANONYMOUS, -1, 0));
    if (address === -1) return null;
    copy(address, Uint8Array.from(bytes), bytes.length);
    // The pages are never writable and executable at once.
    if (protect(address, bytes.length, READ | EXECUTE) !== 0) return (unmap(address, bytes.length), null);
    const call = koffi.decode(BigInt(address), signature) as NativeCode['call'];
    mappings.register(call, [address, bytes.length]);
    needed.set(call, needs);
    return { address, call };
  };
}

/** Undefined where vectors of more than 128 and at most `bits` bits cannot be had. */
export function openNativeHost(bits: number): NativeHost | undefined {
  if (bits <= 128 || process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  let koffi: typeof Koffi;
  try {
    koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  } catch {
    return undefined;
  }
  const load = loader(koffi);
  const lanes = widestLanes((bytes) => load(bytes, undefined));
  const addressOf = (buffer: ArrayBufferLike) => Number(koffi.address(new Uint8Array(buffer)));
  return lanes && { lanes: bits < 512 ? 4 : lanes, addressOf, load };
}

function allowedBits(): number {
  const given = process.env.SEPARATRIX_VECTOR_BITS || '512';
  if (['128', '256', '512'].includes(given)) return Number(given);
  throw new InputError(`SEPARATRIX_VECTOR_BITS must be 128, 256 or 512, but it is "${given}".`);
}

let opened: { host?: NativeHost } | undefined;

export const nativeHost = () => (opened ??= { host: openNativeHost(allowedBits()) }).host;

installNativeHost(nativeHost);
