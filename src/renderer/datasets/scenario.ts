/** Writes a first scenario for data that have been inspected. */
import type { DataReport, FlowReport } from '../../shared/data-report';
import type { DataSource } from '../app/preferences';
import { route } from '../files/paths';
import { literal } from './fields';

const SEEDS = 200;
const PARTICLES = 8;

const rounded = (value: number, digits: number) => Number(value.toPrecision(digits));

/** The number at a share of the way along an axis, with no more digits than it needs. */
function along({ min, max }: FlowReport['extent'][number], share: number): number {
  const decimals = Math.min(100, Math.max(0, 3 - Math.floor(Math.log10(max - min))));
  return Number((min + share * (max - min)).toFixed(decimals));
}

/** Just inside the data, at the middle level of a box. */
function seedGrid({ extent, geographic }: FlowReport): string[] {
  const narrowing = geographic ? Math.cos((along(extent[1], 0.5) * Math.PI) / 180) : 1;
  const lengths = extent.map(({ min, max }, a) => (max - min) * (a === 0 ? narrowing : 1));
  const axes = extent.map((axis, a) => {
    const count = Math.max(20, Math.round((SEEDS * lengths[a]) / Math.max(lengths[0], lengths[1])));
    const range =
      a < 2 ? [along(axis, 0.02), along(axis, 0.98), count] : [along(axis, 0.5), along(axis, 0.5), 1];
    return `  ${'xyz'[a]}: ${literal(range)},`;
  });
  return ['grid: {', ...axes, '},'];
}

function durationOf({ time, duration }: FlowReport, sign = 1): string {
  // Rounding up would leave the data.
  const shortened = (value: number) =>
    sign * (rounded(value, 2) <= value ? rounded(value, 2) : rounded(0.95 * value, 2));
  const [count, unit] =
    duration >= 2
      ? [duration, 'days']
      : duration >= 1 / 24
        ? [duration * 24, 'hours']
        : [duration * 86400, 's'];
  return `duration: ${literal(time.calendar ? `${shortened(count)} ${unit}` : shortened(duration))},`;
}

const ftleOptions = (sign: number) => (flow: FlowReport) => [
  ...seedGrid(flow),
  durationOf(flow, sign),
  ...(flow.extent.length > 2 ? ["gradient: 'exact',"] : []),
];

/** Tells how to choose the start. Giving it would risk a date that is rounded out of the data. */
function startHint({ time: { start, end, count } }: FlowReport): string[] {
  const [from, to] = [start, end].map((t) =>
    literal(typeof t === 'string' ? t.replace('T00:00:00Z', '') : rounded(t, 6)),
  );
  return count > 1 ? [`// Add t0 to choose the start. The run must stay within ${from} to ${to}.`] : [];
}

export interface Question {
  text: string;
  study: string;
  /** By default it suits every flow. */
  suits?(flow: FlowReport): boolean;
  /** The lines of the study's options. */
  options(flow: FlowReport): string[];
}

export const QUESTIONS: Question[] = [
  { text: 'Where is material pulled apart? (forward FTLE)', study: 'ftle', options: ftleOptions(1) },
  { text: 'Where does material line up? (backward FTLE)', study: 'ftle', options: ftleOptions(-1) },
  {
    text: "Where are the eddies' outlines? (LAVD)",
    study: 'lavd',
    suits: ({ extent }) => extent.length === 2,
    options: (flow) => [
      ...seedGrid(flow),
      durationOf(flow),
      '// Lower it for rounder and smaller outlines.',
      'convexityDeficiency: 0.01,',
    ],
  },
  {
    text: 'Where do particles go? (trajectories)',
    study: 'trajectories',
    options: (flow) => [
      'start: [',
      ...Array.from({ length: PARTICLES }, (_, k) => {
        const point = flow.extent.map((axis, a) => along(axis, a === 0 ? (k + 0.5) / PARTICLES : 0.5));
        return `  ${literal(point)},`;
      }),
      '],',
      durationOf(flow),
    ],
  },
];

/** `folder` is where the scenario will be saved. */
export function scenarioFor(
  { paths, options }: DataSource,
  { flow }: DataReport,
  folder: string,
  question = QUESTIONS[0],
): string {
  const near = paths.map((path) => {
    const { relative, shared } = route(folder, path);
    return shared === 0 || relative.startsWith('../../') ? path : relative || '.';
  });
  const where =
    near.length > 1 ? `[\n${near.map((path) => `  ${literal(path)},\n`).join('')}]` : literal(near[0]);
  const entries = Object.entries(options).map(([option, value]) => `  ${option}: ${literal(value)},\n`);
  const given = where + (entries.length > 0 ? `, {\n${entries.join('')}}` : '');
  const lines = flow
    ? [
        `import { ${question.study}, openFlow } from 'separatrix';`,
        '',
        `const flow = openFlow(${given});`,
        '',
        `export default ${question.study}({`,
        ...['flow,', ...question.options(flow), 'tolerance: 1e-6,', ...startHint(flow)].map(
          (line) => `  ${line}`,
        ),
        '});',
      ]
    : [
        "import { describeTracks, openTracks } from 'separatrix';",
        '',
        `const tracks = await openTracks(${given});`,
        '',
        'export default describeTracks({ tracks });',
      ];
  return `${lines.join('\n')}\n`;
}
