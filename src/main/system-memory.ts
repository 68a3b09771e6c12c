/** What each system calls the handling of pages. Constants are those of its headers. */
import type * as Koffi from 'koffi';

export interface SystemMemory {
  /** New pages that hold the bytes and can be run, but no longer written. Undefined if the system refuses. */
  executable(bytes: Uint8Array): number | undefined;
  release(address: number, length: number): void;
  preferHugePages(address: number, length: number): void;
}

const PAGE = 4096;

export function linuxMemory(koffi: typeof Koffi): SystemMemory {
  const [READ_WRITE, READ_EXECUTE, PRIVATE_ANONYMOUS, HUGE_PAGES] = [3, 5, 0x22, 14];
  const libc = koffi.load(null);
  const map = libc.func('intptr_t mmap(intptr_t, size_t, int, int, int, long)');
  const copy = libc.func('intptr_t memcpy(intptr_t, const void *, size_t)');
  const protect = libc.func('int mprotect(intptr_t, size_t, int)');
  const release = libc.func('int munmap(intptr_t, size_t)');
  const advise = libc.func('int madvise(intptr_t, size_t, int)');
  return {
    executable(bytes) {
      const address = Number(map(0, bytes.length, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0));
      if (address === -1) return undefined;
      copy(address, bytes, bytes.length);
      if (protect(address, bytes.length, READ_EXECUTE) === 0) return address;
      release(address, bytes.length);
    },
    release,
    preferHugePages: (address, length) => advise(address - (address % PAGE), length, HUGE_PAGES),
  };
}

export function windowsMemory(koffi: typeof Koffi): SystemMemory {
  const [READ_WRITE, READ_EXECUTE, COMMIT_AND_RESERVE, RELEASE, THIS_PROCESS] = [4, 0x20, 0x3000, 0x8000, -1];
  const kernel = koffi.load('kernel32.dll');
  const allocate = kernel.func('intptr_t VirtualAlloc(intptr_t, size_t, uint32_t, uint32_t)');
  const copy = kernel.func('void RtlMoveMemory(intptr_t, const void *, size_t)');
  const protect = kernel.func('int VirtualProtect(intptr_t, size_t, uint32_t, void *)');
  const flush = kernel.func('int FlushInstructionCache(intptr_t, intptr_t, size_t)');
  const free = kernel.func('int VirtualFree(intptr_t, size_t, uint32_t)');
  return {
    executable(bytes) {
      const address = Number(allocate(0, bytes.length, COMMIT_AND_RESERVE, READ_WRITE));
      if (address === 0) return undefined;
      copy(address, bytes, bytes.length);
      const isRunnable = protect(address, bytes.length, READ_EXECUTE, new Uint32Array(1));
      if (isRunnable && flush(THIS_PROCESS, address, bytes.length)) return address;
      free(address, 0, RELEASE);
    },
    release: (address) => free(address, 0, RELEASE),
    // They need a privilege that users lack.
    preferHugePages() {},
  };
}
