import { expect, onTestFinished, test, vi } from 'vitest';
import { pathsOfDrop } from '../../src/renderer/datasets/drop';
import { pack } from '../../src/shared/packing';

test("a browser copies a file with colons in its name, as WRF's have, under one without", async () => {
  const copies: string[] = [];
  onTestFinished(() => void vi.unstubAllGlobals());
  vi.stubGlobal('window', {});
  vi.stubGlobal('fetch', async (url) => {
    copies.push(`/data/${new URLSearchParams(url.split('?')[1]).get('path')}`);
    return new Response(new Blob([pack({ path: copies.at(-1) })].flat() as BlobPart[]));
  });
  const item = {
    kind: 'file',
    getAsFile: () => new File([], 'wrfout_06:00:00'),
    webkitGetAsEntry: () => null,
  };
  const paths = await pathsOfDrop({ items: [item] } as never, () => {}, new AbortController().signal);
  expect(paths).toEqual(copies);
  expect(copies).toEqual([expect.stringMatching(/\/wrfout_06_00_00$/)]);
});
