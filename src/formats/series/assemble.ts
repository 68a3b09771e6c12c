/** Joins the fields of all files into one flow. */
import { InputError } from '../../shared/errors';
import { metresIn, secondsIn } from '../../shared/units';
import type { VelocityData } from '../../shared/velocity';
import { unitOf, type Warn } from '../cf/attributes';
import { recycle } from '../containers/spare';
import type { Dataset } from '../dataset';
import { findComponents, type Components } from '../detect/components';
import { findLayout, type Located } from '../detect/layout';
import { unstack } from '../detect/stacked';
import { followsSeaFloor } from '../detect/vertical';
import type { DataOptions } from '../options';
import { firstColumns } from './curved-grid';
import { openField, type Field } from './field';
import { EARTH_RADIUS_KM, geometryOf } from './geometry';
import { EQUATORIAL_BAND, geostrophicCurrent } from './geostrophy';
import { gridOf } from './grid';
import { locate } from './locate';
import { maskFor } from './mask';
import { applyFillValue, screenGeographic, shareBlank, shareMask } from './screen';
import { flowUnits, speedConverter, speedFactor, speedUnitOf } from './speed';
import { buildTimeline, describeTime, type Timeline } from './timeline';

export interface Assembly {
  data: VelocityData;
  /** The variables that were used, under the names of the options that would choose them. */
  detected: Record<string, string>;
}

/** Turns the values of a snapshot's fields into velocities in the flow's units. */
interface Conversion {
  units: VelocityData['units'];
  convert(values: Float64Array[], fields: Field[]): Float64Array[];
}

/** A box of velocities with a w is a 3D flow. On the sphere, one level is as likely to be meant, so it must be said. */
function namesToRead(
  datasets: Dataset[],
  components: Components,
  options: DataOptions,
  warn: Warn,
): string[] {
  if ('seaLevel' in components) return [components.seaLevel];
  const { u, v, w } = components;
  if (options.w !== undefined && options.level !== undefined)
    throw new InputError('Set w or level, not both.');
  if (options.w !== undefined) return [u, v, options.w];
  if (w === undefined) return [u, v];
  const [first] = locate(datasets, u, [u, v, w], warn);
  const layout = findLayout(first, options, warn);
  const oneLevel =
    options.level !== undefined ||
    Object.hasOwn(options.select ?? {}, first.variable.dims?.[layout.z?.dimension ?? -1] ?? '');
  if (geometryOf(layout, false, options, first.path, warn).geographic) return [u, v];
  const { z, surface } = layout;
  const isBox = z && z.values.length > 1 && !z.isLayers && !followsSeaFloor(z) && surface?.kind !== 'mesh';
  if (isBox && !oneLevel) return [u, v, w];
  warn(`The flow is confined to a plane, and ${w} is not used.`);
  return [u, v];
}

function fromVelocities(
  components: Field[][],
  timeline: Timeline,
  options: DataOptions,
  warn: Warn,
): Conversion {
  const [[first]] = components;
  const firstSpeed = speedUnitOf(first, options, warn);
  const units = flowUnits(first, firstSpeed, timeline, warn);
  const converters = new Map<Field, (values: Float64Array) => Float64Array>();
  components.forEach((fields, component) => {
    for (const field of fields) {
      const speed = speedUnitOf(field, options, warn);
      if (!speed !== !firstSpeed) {
        const { variable, path } = speed ? first : field;
        throw new InputError(
          `${variable.name} in ${path} has no units, unlike the rest. Set units.velocity.`,
        );
      }
      converters.set(field, speedConverter(field, component, speed, units));
    }
  });
  return { units, convert: (values, fields) => fields.map((field, c) => converters.get(field)!(values[c])) };
}

function fromSeaLevel([fields]: Field[][], timeline: Timeline, warn: Warn): Conversion {
  const [first] = fields;
  const { name } = first.variable;
  if (first.surface) {
    throw new InputError(
      `Currents from ${name} in ${first.path} need a grid of longitudes and latitudes. Set u and v, or regrid it.`,
    );
  }
  if (!first.geometry.geographic) {
    throw new InputError(
      `Currents from ${name} in ${first.path} need longitudes and latitudes. Set units.length to 'degrees' if the axes are those.`,
    );
  }
  const metresOf = ({ variable, path }: Field) => {
    const unit = unitOf(variable);
    if (unit === undefined) warn(`${name} has no units, and was taken to be in metres.`);
    const metres = metresIn(unit ?? 'm');
    if (metres === undefined)
      throw new InputError(`${name} in ${path} is in "${unit}", so it is not a sea level.`);
    return metres;
  };
  fields.forEach(metresOf);
  warn(
    `The currents are derived from the sea level ${name} by geostrophy, and are missing within ${EQUATORIAL_BAND} degrees of the equator.`,
  );
  const speed = { length: 'm', time: 's' };
  const units = flowUnits(first, speed, timeline, warn);
  const factor = speedFactor(first, speed, units);
  const convert: Conversion['convert'] = ([seaLevel], [field]) =>
    geostrophicCurrent(seaLevel, first.geometry.axes, factor * metresOf(field));
  return { units, convert };
}

/** The number that the option `skipSnapshots` would need for a snapshot, given those that it already skips. */
function numberBeforeSkipping(snapshot: number, skipped: number[] = []): number {
  return [...new Set(skipped)].sort((a, b) => a - b).reduce((n, gone) => (gone <= n ? n + 1 : n), snapshot);
}

export function assemble(files: Dataset[], given: DataOptions, warnings: string[] = []): Assembly {
  const warn: Warn = (warning) => void (warnings.includes(warning) || warnings.push(warning));
  const [datasets, options] = unstack(files, given, warn);
  const found = findComponents(datasets, options, warn);
  const names = namesToRead(datasets, found, options, warn);
  let previous: Field | undefined;
  const open = (located: Located) =>
    (previous = openField(located, names.length === 3, options, warn, previous));
  const components = names.map((name) => locate(datasets, name, names, warn).map(open));
  const grid = gridOf(components, options, warn);
  const isStaggered = grid.type !== 'mesh' && grid.staggered !== undefined;
  const masks = new Map(
    components.flatMap((fields, c) => fields.map((field) => [field, maskFor(field, c, grid, options, warn)])),
  );
  const timeline = buildTimeline(components, options, warn);
  const { units, convert } =
    'seaLevel' in found
      ? fromSeaLevel(components, timeline, warn)
      : fromVelocities(components, timeline, options, warn);
  const [[{ geometry, time, level }]] = components;

  const read = async (snapshot: number) => {
    const frames = timeline.frames[snapshot];
    const stored = frames.map(({ field, index }) => {
      const values = field.read(index);
      masks.get(field)?.(values, index);
      const columns = field.geometry.axes[0].values.length;
      return firstColumns(values, columns, (grid.type === 'curvilinear' && grid.axes[0].period) || columns);
    });
    for (const group of isStaggered ? stored.map((values) => [values]) : [stored])
      if (options.fillValue !== undefined) applyFillValue(group, options.fillValue);
    const velocity = convert(
      stored,
      frames.map(({ field }) => field),
    );
    if ((isStaggered ? shareBlank : shareMask)(velocity) === 0) {
      const number = numberBeforeSkipping(snapshot, options.skipSnapshots);
      warn(
        `The snapshot at ${describeTime(timeline, timeline.times[snapshot])} is wholly missing, so every particle ` +
          `stops there. Set skipSnapshots: [${number}] to interpolate across it.`,
      );
    }
    if (geometry.geographic) screenGeographic(velocity, (secondsIn(units.time ?? '') ?? NaN) / 1000, warn);
    return velocity;
  };

  const optionNames = 'seaLevel' in found ? ['seaLevel'] : ['u', 'v', 'w'];
  const detected = Object.fromEntries([
    ...names.map((name, c) => [optionNames[c], name]),
    ...geometry.axes.map(({ name }, axis) => ['xyz'[axis], name]),
    ...(time?.variable ? [['time', time.variable.name]] : []),
    ...(level === undefined ? [] : [['level', String(Number(level.toPrecision(6)))]]),
  ]);
  const data: VelocityData = {
    grid,
    ...(options.coast && { coast: options.coast }),
    ...(geometry.geographic && { radius: EARTH_RADIUS_KM }),
    units,
    times: timeline.times,
    ...(timeline.clock && { clock: timeline.clock }),
    read,
    recycle,
    paths: [...new Set(datasets.flatMap(({ path, files }) => files ?? [path]))],
    warnings,
  };
  return { data, detected };
}
