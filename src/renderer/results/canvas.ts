import fontUrl from 'dejavu-fonts-ttf/ttf/DejaVuSans.ttf?url';
import { create } from 'zustand';
import { FONT_NAME } from '../../shared/charts/theme';

export function createCanvas(width: number, height: number): HTMLCanvasElement {
  return Object.assign(document.createElement('canvas'), { width, height });
}

/** A factory that hands out the same canvases again after `reuse`, since a drag would make hundreds. */
export function canvasPool() {
  const canvases: HTMLCanvasElement[] = [];
  let used = 0;
  return {
    reuse: () => void (used = 0),
    createCanvas(width: number, height: number) {
      const canvas = (canvases[used++] ??= createCanvas(width, height));
      return canvas.width === width && canvas.height === height
        ? canvas
        : Object.assign(canvas, { width, height });
    },
  };
}

let font: Promise<unknown> | undefined;
export const useFontReady = create(() => false);

/** Labels are measured for layout, so drawing waits for the font. If it fails to load, the fallback is measured. */
export function loadFont(): Promise<unknown> {
  return (font ??= new FontFace(FONT_NAME, `url(${fontUrl})`)
    .load()
    .then(
      (face) => document.fonts.add(face),
      () => undefined,
    )
    .then(() => useFontReady.setState(true)));
}
