import { createCanvas } from '@napi-rs/canvas';
import { describe, expect, test } from 'vitest';
import { layerColours, shadingsOf } from '../../../src/shared/charts/colours';
import { measurer } from '../../../src/shared/charts/marks';
import { typesetUnits } from '../../../src/shared/charts/notation';
import { fromPrint, pageOf } from '../../../src/shared/charts/page';
import { drawPlot } from '../../../src/shared/charts/plot';
import { cellText } from '../../../src/shared/charts/table';
import { THEMES } from '../../../src/shared/charts/theme';
import { field, plot, range } from './gallery';

const measure = measurer(createCanvas);
const medium = { theme: THEMES.light, createCanvas, measure, scale: 1, quality: 'screen' };
const draw = (view, width = 480, height = 300) => drawPlot(view, {}, { x: 0, y: 0, width, height }, medium);
const ticksOf = (scene, axis) => scene.ticks[axis].major.map(({ label }) => label);
const curve = (name?) => ({ type: 'line', name, x: [0, 0.5], y: [0, 0.5] });

describe('ticks', () => {
  test('an axis that counts has whole ticks, and any other may have halves', () => {
    const ticks = (x) => ticksOf(draw(plot('', [{ type: 'points', x, y: x }])), 'x');
    expect(ticks([1, 2, 3, 4])).toEqual(['1', '2', '3', '4']);
    expect(ticks([1, 2.1, 3, 4])).toContain('1.5');
  });

  test('a scale has three ticks where there is room', () => {
    const view = plot('', [curve()], { y: { label: 'y', range: [-19, 9] } });
    expect(ticksOf(draw(view, 480, 260), 'y').length).toBeGreaterThanOrEqual(3);
  });
});

describe('labels', () => {
  const placeOf = (scene, text) => {
    const mark = scene.inside.find((each) => each.text === text);
    const { box } = scene.stage;
    return { left: (mark.x - box.x) / box.width, up: 1 - (mark.y - box.y) / box.height };
  };

  test("a rule's label keeps off a curve that is drawn later", () => {
    const rule = { type: 'rule', axis: 'y', at: 0, label: 'threshold' };
    const x = range(0, 1, 400);
    const noise = (from) => ({ type: 'line', x, y: x.map((at, i) => (at > from ? (-1) ** i : 1)) });
    expect(placeOf(draw(plot('', [rule, noise(1)])), 'threshold').left).toBeGreaterThan(0.7);
    expect(placeOf(draw(plot('', [rule, noise(0.5)])), 'threshold').left).toBeLessThan(0.3);
  });

  test("a point's label takes the corner that its curve leaves free", () => {
    const rising = { type: 'line', x: [-1, 1], y: [-1, 1] };
    const point = { type: 'points', x: [0], y: [0], labels: ['fold'] };
    const { left, up } = placeOf(draw(plot('', [rising, point])), 'fold');
    expect((left - 0.5) * (up - 0.5)).toBeLessThan(0);
  });

  test('a label under the frame goes beside its point, not onto the curves below', () => {
    const curves = range(0.8, 0.95, 16).map((y) => ({ type: 'line', x: [0, 1], y: [y, y] }));
    const point = { type: 'points', x: [0.5], y: [0.97], labels: ['PD3'] };
    const scene = draw(plot('', [...curves, point], { y: { label: 'y', range: [0, 1] } }));
    expect(placeOf(scene, 'PD3').up).toBeGreaterThan(0.96);
  });
});

describe('panels', () => {
  const columns = (each, width) =>
    pageOf({ type: 'panel', title: '', columns: 3, plots: [each, each, each] }, fromPrint({ width })).layout
      .columns;

  test('take fewer columns on a narrow page, and for wide maps and long legends', () => {
    const map = plot('', [field([0, 3], [0, 1], (x) => x)], { equalAspect: true });
    const named = plot(
      '',
      range(1, 6, 6).map((k) => curve(`t = 0.00350${k}`)),
    );
    expect([180, 90, 60].map((width) => columns(plot('', [curve()]), width))).toEqual([3, 2, 1]);
    expect([map, named].map((each) => columns(each, 180))).toEqual([2, 2]);
  });
});

test('arrows over a diverging field are dark in the dark theme too', () => {
  const arrows = { type: 'arrows', x: [0], y: [0], u: [1], v: [0] };
  const over = (map) =>
    layerColours([field([0, 1], [0, 1], (x) => x, { label: '', map }), arrows], THEMES.dark).get(arrows);
  expect(['diverging', 'viridis'].map(over)).toEqual([THEMES.light.ink, THEMES.dark.ink]);
});

test('on dark paper a scale for dots alone leaves out its darkest colours', () => {
  const scale = { label: 'k' };
  const dots = { type: 'points', x: [0, 1], y: [0, 1], values: [0, 1], scale };
  const green = (layers, theme) =>
    ([...shadingsOf(plot('', layers), [], {}, theme).values()][0].table[0] >> 8) & 255;
  expect(green([dots], THEMES.dark)).toBeGreaterThan(80);
  expect(green([dots], THEMES.light)).toBeLessThan(10);
  expect(green([dots, field([0, 1], [0, 1], (x) => x, scale)], THEMES.dark)).toBeLessThan(10);
});

test('powers in units are raised, and other digits are left', () => {
  const given = ['1/Mm^2', 'km2', 'm5/s2', 'm s-1', 'ppm CO2', 'm^1.5', 'days since 1970-01-01', '1'];
  expect(given.map(typesetUnits)).toEqual(['1/Mm²', 'km²', 'm⁵/s²', 'm s⁻¹', ...given.slice(4, 7), '']);
});

test('a column chooses its digits', () => {
  expect([undefined, 3, 0, 500].map((digits) => cellText(Math.PI, digits))).toEqual([
    '3.141592654',
    '3.14',
    '3.141592654',
    '3.141592653589793',
  ]);
});
