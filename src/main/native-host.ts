/** Lets the solvers run machine code, on Linux and Windows for x86-64. Elsewhere, or if anything is missing, they use WebAssembly. */
import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import { InputError } from '../shared/errors';
import { installNativeHost, type NativeCode, type NativeHost } from '../solvers/kernel/native';
import { widestLanes } from '../solvers/kernel/x64/processor';
import { windowsEntry } from '../solvers/kernel/x64/windows-entry';
import { throughGate } from './native-gate';
import { linuxMemory, windowsMemory, type SystemMemory } from './system-memory';

const isWindows = process.platform === 'win32';

function loader(koffi: typeof Koffi, system: SystemMemory): NativeHost['load'] {
  const signature = koffi.proto('int64_t', Array<string>(4).fill('int64_t'));
  const entry = isWindows ? windowsEntry() : [];
  const pages = new FinalizationRegistry<number[]>(([address, length]) => system.release(address, length));
  const needed = new WeakMap<NativeCode['call'], unknown>();
  return (code, needs) => {
    const bytes = new Uint8Array(entry.concat(code));
    const address = system.executable(bytes);
    if (address === undefined) return null;
    const call = koffi.decode(BigInt(address), signature) as NativeCode['call'];
    pages.register(call, [address, bytes.length]);
    needed.set(call, needs);
    return { address: address + entry.length, call };
  };
}

/** Undefined where vectors of more than 128 and at most `bits` bits cannot be had. */
export function openNativeHost(bits: number): NativeHost | undefined {
  if (bits <= 128 || process.arch !== 'x64' || !(isWindows || process.platform === 'linux')) return undefined;
  let koffi: typeof Koffi, system: SystemMemory;
  try {
    koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
    system = (isWindows ? windowsMemory : linuxMemory)(koffi);
  } catch {
    return undefined;
  }
  const load = loader(koffi, system);
  const widest = widestLanes((bytes) => load(bytes, undefined));
  if (!widest) return undefined;
  const addressOf = (buffer: ArrayBufferLike) => Number(koffi.address(new Uint8Array(buffer)));
  return {
    lanes: bits < 512 ? 4 : widest,
    addressOf: (buffer) => throughGate(() => addressOf(buffer)),
    preferHugePages: (buffer) =>
      throughGate(() => system.preferHugePages(addressOf(buffer), buffer.byteLength)),
    load: (code, needs) => throughGate(() => load(code, needs)) ?? null,
  };
}

function allowedBits(): number {
  const given = process.env.SEPARATRIX_VECTOR_BITS || '512';
  if (['128', '256', '512'].includes(given)) return Number(given);
  throw new InputError(`SEPARATRIX_VECTOR_BITS must be 128, 256 or 512, but it is "${given}".`);
}

let opened: { host?: NativeHost } | undefined;

export const nativeHost = () => (opened ??= { host: throughGate(() => openNativeHost(allowedBits())) }).host;

installNativeHost(nativeHost);
