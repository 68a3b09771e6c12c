/** Turns what is dropped on the window into paths on the host. */
import type { Uploads } from '../../shared/api';
import { unpack } from '../../shared/packing';

declare global {
  interface Window {
    /** From resources/preload.cjs, in the desktop app alone. */
    desktop?: { pathOf(file: File): string };
  }
}

interface Dropped {
  path: string;
  file: File;
}

async function filesIn(entry: FileSystemEntry): Promise<Dropped[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  let found: Dropped[] = [];
  // A folder's entries come in batches, of which the last is empty.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return found;
    for (const child of batch) found = found.concat(await filesIn(child));
  }
}

/** The same drop goes to the same folder, and changed files to another, so that earlier runs keep their inputs. */
function folderFor(files: Dropped[]): string {
  const stamp = files
    .map(({ path, file }) => [path, file.size, file.lastModified])
    .sort()
    .join();
  const hash = [...stamp].reduce(
    (sum, letter) => Math.imul(sum ^ letter.charCodeAt(0), 16777619),
    2166136261,
  );
  return `dropped-${(hash >>> 0).toString(16)}`;
}

async function upload(path: string, file: File, signal: AbortSignal): Promise<string> {
  const response = await fetch(`/upload/data?${new URLSearchParams({ path })}`, {
    method: 'POST',
    body: file,
    signal,
  });
  if (response.ok)
    return unpack<Uploads['data']['response']>(new Uint8Array(await response.arrayBuffer())).path;
  const { error } = (await response.json().catch(() => ({}))) as { error?: string };
  throw new Error(error ?? `${file.name} could not be copied to the host (status ${response.status}).`);
}

/** The host takes only names that every system allows, and WRF's hold the time of day. */
const nameOfCopy = (path: string) => path.replaceAll(':', '_');

const naturally = new Intl.Collator('en', { numeric: true }).compare;

/** A browser does not tell where files are, so they are copied to the workspace. Call it during the drop event. */
export async function pathsOfDrop(
  transfer: DataTransfer,
  onProgress: (text: string) => void,
  signal: AbortSignal,
): Promise<string[]> {
  const items = [...transfer.items]
    .filter(({ kind }) => kind === 'file')
    .map((item) => ({ file: item.getAsFile()!, entry: item.webkitGetAsEntry() }))
    .sort((a, b) => naturally(a.file.name, b.file.name));
  const local = items.map(({ file }) => window.desktop?.pathOf(file) ?? '');
  if (local.every(Boolean)) return local;

  const lists = await Promise.all(
    items.map(async ({ file, entry }) => (entry?.isDirectory ? filesIn(entry) : [{ path: file.name, file }])),
  );
  const files = lists.flat();
  if (files.length === 0) throw new Error('The folder that was dropped is empty.');
  const folder = folderFor(files);
  let root = '';
  for (const [count, { path, file }] of files.entries()) {
    onProgress(`Copying ${file.name} to the workspace (${count + 1} of ${files.length})`);
    root = (await upload(`${folder}/${nameOfCopy(path)}`, file, signal)).slice(0, -path.length);
  }
  return items.map(({ file }) => root + nameOfCopy(file.name));
}
