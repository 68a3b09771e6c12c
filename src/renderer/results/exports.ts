import { figureCanvas, figureSvg, plotsOf, type FigureOptions } from '../../shared/charts/figure';
import { DEFAULT_SCALE } from '../../shared/charts/page';
import { withResolution } from '../../shared/charts/png';
import { csvLines } from '../../shared/csv';
import { geoJsonOf } from '../../shared/result';
import type { View } from '../../shared/view';
import { writeVtk } from '../../shared/vtk';
import { call } from '../host';
import { frameCount, frameDelay } from './animation';
import { createCanvas, loadFont } from './canvas';

export interface ExportJob {
  runId: string;
  view: View;
  figure: FigureOptions;
  signal: AbortSignal;
  onProgress(text: string): void;
}

/** Lets the window draw and answer between the parts of a long export. */
async function breathe({ signal, onProgress }: ExportJob, progress: string): Promise<void> {
  onProgress(progress);
  await new Promise((resolve) => setTimeout(resolve));
  signal.throwIfAborted();
}

async function png({ view, figure }: ExportJob): Promise<Blob> {
  const blob = await figureCanvas(
    view,
    figure,
    createCanvas,
    (canvas) => new Promise<Blob | null>((resolve) => canvas.toBlob(resolve)),
  );
  if (!blob) throw new Error('The image is too large for this window. Choose a smaller size or resolution.');
  const bytes = new Uint8Array(await blob.arrayBuffer());
  return new Blob([withResolution(bytes, figure.scale ?? DEFAULT_SCALE)], { type: 'image/png' });
}

async function csv(job: ExportJob): Promise<Blob> {
  // The byte-order mark makes Excel read Greek letters rightly.
  const parts: BlobPart[] = ['\ufeff'];
  let lines: string[] = [];
  let count = 0;
  for (const line of csvLines(job.view)) {
    lines.push(line);
    if (++count % 20_000 > 0) continue;
    parts.push(new Blob([lines.join('')]));
    lines = [];
    await breathe(job, `${count} rows`);
  }
  return new Blob([...parts, lines.join('')], { type: 'text/csv' });
}

async function gif(job: ExportJob): Promise<Blob> {
  const { GIFEncoder, quantize, applyPalette } = await import('gifenc');
  const { view, figure } = job;
  const count = frameCount(view);
  const encoder = GIFEncoder();
  for (let frame = 0; frame < count; frame++) {
    await breathe(job, `Frame ${frame + 1} of ${count}`);
    const states = plotsOf(view).map(({ frames }, i) => ({
      ...figure.states?.[i],
      ...(frames?.values.length === count && { frame }),
    }));
    const image = await figureCanvas(view, { ...figure, states, scale: 1 }, createCanvas, (canvas) =>
      canvas.getContext('2d')?.getImageData(0, 0, canvas.width, canvas.height),
    );
    if (!image) throw new Error('The frames are too large for this window. Choose a smaller size.');
    const palette = quantize(image.data, 256);
    encoder.writeFrame(applyPalette(image.data, palette), image.width, image.height, {
      palette,
      delay: frameDelay(count),
    });
  }
  encoder.finish();
  return new Blob([encoder.bytes()], { type: 'image/gif' });
}

async function vtk({ runId, signal }: ExportJob): Promise<Blob> {
  const result = await call('runs/result', { id: runId }, { signal });
  if (!result) throw new Error('This run has no result to export.');
  return new Blob([writeVtk(result, 'vtk')]);
}

async function geojson({ runId, signal }: ExportJob): Promise<Blob> {
  const text = geoJsonOf((await call('runs/result', { id: runId, arrays: false }, { signal })) ?? {});
  if (text === undefined) throw new Error('This run has no GeoJSON to export.');
  return new Blob([text], { type: 'application/geo+json' });
}

const MAKERS = {
  png,
  svg: async ({ view, figure }: ExportJob) =>
    new Blob([await figureSvg(view, figure, createCanvas)], { type: 'image/svg+xml' }),
  gif,
  csv,
  vtk,
  geojson,
  nc: async ({ runId, signal }: ExportJob) =>
    new Blob([new Uint8Array(await call('runs/netcdf', { id: runId }, { signal }))], {
      type: 'application/x-netcdf',
    }),
};

export type ExportFormat = keyof typeof MAKERS;

/** Makes the file and hands it to the browser's or Electron's download. */
export async function exportFile(format: ExportFormat, name: string, job: ExportJob): Promise<void> {
  await loadFont();
  await breathe(job, 'Exporting…');
  const href = URL.createObjectURL(await MAKERS[format](job));
  const words =
    `${name.replace(/\.[jt]s$/, '')} ${['nc', 'vtk', 'geojson'].includes(format) ? '' : job.view.title}`.match(
      /[\p{L}\p{N}]+/gu,
    );
  const download = `${words?.join('-').slice(0, 100) ?? 'result'}.${format}`;
  Object.assign(document.createElement('a'), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
