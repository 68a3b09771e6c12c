import {
  interpolateGreys,
  interpolateMagma,
  interpolatePlasma,
  interpolateRdBu,
  interpolateSinebow,
  interpolateViridis,
} from 'd3-scale-chromatic';
import type { ColourScale, Layer, Numbers, PlotView } from '../view';
import { drawnValues, finiteRange, remembered, statedRange, union, widened, type Range } from './extent';
import { colourOf, THEMES, type Theme } from './theme';

/** A colour as it lies in a little-endian pixel buffer: red in the low byte, opacity in the high. */
export type Pixel = number;

export function pixelOf(css: string, opacity = 1): Pixel {
  const parts = css.startsWith('#')
    ? [1, 3, 5].map((at) => parseInt(css.slice(at, at + 2), 16))
    : (css.match(/\d+/g) ?? []).map(Number);
  return (parts[0] | (parts[1] << 8) | (parts[2] << 16) | (Math.round(255 * opacity) << 24)) >>> 0;
}

export function cssOf(pixel: Pixel): string {
  return `rgba(${pixel & 255},${(pixel >> 8) & 255},${(pixel >> 16) & 255},${((pixel >>> 24) / 255).toFixed(3)})`;
}

const MAPS: Record<NonNullable<ColourScale['map']>, (fraction: number, theme: Theme) => Pixel> = {
  viridis: (fraction) => pixelOf(interpolateViridis(fraction)),
  magma: (fraction) => pixelOf(interpolateMagma(fraction)),
  greys: (fraction) => pixelOf(interpolateGreys(fraction)),
  diverging: (fraction) => pixelOf(interpolateRdBu(1 - fraction)),
  reds: (fraction, theme) => pixelOf(theme.red, fraction),
  blues: (fraction, theme) => pixelOf(theme.blue, fraction),
};

const tablesOf = remembered((theme: Theme) =>
  remembered((map: (typeof MAPS)['viridis']) =>
    Uint32Array.from({ length: 256 }, (_, i) => map(i / 255, theme)),
  ),
);

/** A colour scale made definite: its range in drawn units, and its colours in order. */
export interface Shading {
  key: string;
  scale: ColourScale;
  range: Range;
  table: Uint32Array;
}

/** The colour of a value in drawn units; transparent for NaN and for a category that has no name. */
export function shader({ scale, range, table }: Shading): (value: number) => Pixel {
  if (scale.categories) return (value) => table[Math.round(value)] ?? 0;
  const low = range[0];
  const factor = 256 / (range[1] - low);
  return (value) => {
    const level = (value - low) * factor;
    return level >= 255 ? table[255] : level >= 0 ? table[level | 0] : level < 0 ? table[0] : 0;
  };
}

const UNLABELLED: ColourScale = { label: '' };

/** A layer's values with their scale. Layers whose scales have the same key share one range and one bar. */
export function colouringOf(layer: Layer): { values: Numbers; scale: ColourScale; key: string } | undefined {
  if (!('values' in layer) || !layer.values) return undefined;
  const scale = layer.scale ?? UNLABELLED;
  const key = JSON.stringify([scale.label, scale.units, scale.map, scale.log, scale.range, scale.categories]);
  return { values: drawnValues(layer.values, scale.log), scale, key };
}

const dataRanges = remembered((layers: Layer[]) => {
  const ranges = new Map<string, { scale: ColourScale; range: Range }>();
  for (const { key, scale, values } of layers.flatMap((layer) => colouringOf(layer) ?? [])) {
    const range = finiteRange(values);
    ranges.set(key, { scale, range: union(range, ranges.get(key)?.range ?? range) });
  }
  return ranges;
});

function automaticRange(scale: ColourScale, [low, high]: Range): Range {
  if (scale.map !== 'diverging' || !(low <= high)) return widened([low, high]);
  const reach = Math.max(-low, high) || 1;
  return [-reach, reach];
}

/** Every scale of a plot and of the layers `added` to it, over all frames. `edited` holds the user's ranges. */
export function shadingsOf(plot: PlotView, added: Layer[], edited: Record<string, Range>, theme: Theme) {
  const shadings = new Map<string, Shading>();
  for (const [key, { scale, range: data }] of [...dataRanges(added), ...dataRanges(plot.layers)]) {
    const automatic = automaticRange(scale, data);
    const stated = edited[key] ?? scale.range;
    const range = stated ? statedRange(stated, scale.log, automatic) : automatic;
    const name = scale.map ?? 'viridis';
    const table = scale.categories
      ? Uint32Array.from(scale.categories, (_, i) => pixelOf(categoryColour(i, theme)))
      : Object.hasOwn(MAPS, name)
        ? tablesOf(theme)(MAPS[name])
        : new Uint32Array(256);
    // Dots in the darkest colours of these maps would be lost on dark paper.
    const fades = theme === THEMES.dark && !scale.categories && ['viridis', 'magma'].includes(name);
    const lifted =
      fades &&
      [...plot.layers, ...added].every((layer) => layer.type === 'points' || colouringOf(layer)?.key !== key);
    shadings.set(key, {
      key,
      scale,
      range,
      table: lifted ? table.map((_, i) => table[80 + Math.round((i * 175) / 255)]) : table,
    });
  }
  return shadings;
}

/** Past the palette, steps of the golden angle keep neighbouring hues apart. */
const categoryColour = (index: number, theme: Theme) =>
  theme.palette[index] ?? interpolateSinebow(index * 0.381966);

/** More names than the palette has colours are mostly a sequence, such as profiles in time, so they get a ramp. */
function rampOf(layers: Layer[]): Map<string | undefined, string> {
  const curves = layers.filter((layer) => layer.type === 'line' && layer.colour === undefined && layer.name);
  const names = [...new Set(curves.map(({ name }) => name))];
  if (names.length <= THEMES.light.palette.length) return new Map();
  return new Map(names.map((name, i) => [name, interpolatePlasma(0.22 + (0.66 * i) / (names.length - 1))]));
}

/** The colour of each layer: its own, else that of its name, else the next in the palette for its frame. */
export function layerColours(layers: Layer[], theme: Theme): Map<Layer, string> {
  const ramp = rampOf(layers);
  const named = new Map<string, string>();
  const ownColour = (layer: Layer) =>
    'colour' in layer && layer.colour !== undefined ? colourOf(layer.colour, theme) : undefined;
  for (const layer of layers) {
    const own = ownColour(layer);
    if (own && layer.name && !named.has(layer.name)) named.set(layer.name, own);
  }
  const taken = new Set(layers.map(ownColour));
  const free = theme.palette.filter((colour) => !taken.has(colour));
  const palette = free.length > 0 ? free : theme.palette;
  const usedInFrame = new Map<number | undefined, number>();
  // A diverging map is nearly white about zero in either theme.
  const overPale = layers.some((layer) => layer.type === 'field' && layer.scale?.map === 'diverging');
  const automatic = (layer: Layer) => {
    if (layer.type === 'rule' || colouringOf(layer)) return theme.muted;
    if (layer.type === 'arrows') return overPale ? THEMES.light.ink : theme.ink;
    const frame = layer.name ? undefined : layer.frame;
    const used = usedInFrame.get(frame) ?? usedInFrame.get(undefined) ?? 0;
    usedInFrame.set(frame, used + 1);
    return palette[used % palette.length];
  };
  return new Map(
    layers.map((layer) => {
      const colour =
        ownColour(layer) ?? named.get(layer.name ?? '') ?? ramp.get(layer.name) ?? automatic(layer);
      if (layer.name && !named.has(layer.name)) named.set(layer.name, colour);
      return [layer, colour];
    }),
  );
}
