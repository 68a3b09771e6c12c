/** Finds the positions of a field whose axes are those of a map. */
import { InputError } from '../../shared/errors';
import { metresIn } from '../../shared/units';
import { numbersOf, textOf, unitOf, type Warn } from '../cf/attributes';
import { unprojection } from '../cf/projection';
import { baseName, checkSize, product, type Variable } from '../dataset';
import type { DataOptions } from '../options';
import type { Curved } from './curved';
import type { Layout, Located } from './layout';
import { geographicRole } from './roles';

/** Where there are several, as in `wgs: lat lon map: x y`, that which lists the axis. */
function mappingName(field: Variable, axis?: Variable): string {
  const entries = textOf(field, 'grid_mapping')
    .split(/\s+(?=\S+:)/)
    .map((entry) => entry.split(/[\s:]+/));
  return (entries.find((words) => axis && words.includes(baseName(axis), 1)) ?? entries[0])[0];
}

/** A grid that is straight on a map, with no longitudes and latitudes of its own. */
export function findProjected(
  field: Located,
  { x, y }: Layout,
  options: DataOptions,
  warn: Warn,
): Curved | undefined {
  const { variable, neighbours, path } = field;
  const name = mappingName(variable, x.variable);
  const mapping = neighbours.find((other) => baseName(other) === name && textOf(other, 'grid_mapping_name'));
  const projection = mapping && textOf(mapping, 'grid_mapping_name');
  const axes = [x.variable, y.variable].filter((axis) => axis !== undefined);
  if (axes.length < 2) return undefined;
  const isRotated =
    textOf(axes[0], 'standard_name') === 'grid_longitude' || projection === 'rotated_latitude_longitude';
  if (isRotated && !mapping)
    throw new InputError(
      `${variable.name} in ${path} is on a grid with a rotated pole, but the file does not say where that is. List a file that holds its longitudes and latitudes.`,
    );
  const isOnMap = name !== '' && textOf(axes[0], 'standard_name') === 'projection_x_coordinate';
  if (isOnMap && !mapping && options.units?.length === undefined)
    warn(
      `The map ${name} is not described by a grid_mapping_name, so it was taken for a plane, and its scale for true everywhere. List a file that holds its longitudes and latitudes, or set units.length.`,
    );
  if (!mapping || projection === 'latitude_longitude' || (!isRotated && geographicRole(axes[0])))
    return undefined;
  if (!isRotated && options.units?.length !== undefined) {
    warn(
      `As units.length is set, the map (${projection}) was taken for a plane, and its scale for true everywhere.`,
    );
    return undefined;
  }
  const unproject = unprojection(mapping, path, warn);
  const [xs, ys] = [x, y].map(({ values }, a) => {
    const metres = isRotated ? 1 : metresIn(unitOf(axes[a]) ?? '');
    if (metres === undefined)
      throw new InputError(
        `${axes[a].name} in ${path} has no unit of length. Mend it, or set units.length to take the map for a plane.`,
      );
    const [origin = 0] = numbersOf(mapping, a === 0 ? 'false_easting' : 'false_northing');
    return values.map((value) => (value - origin) * metres);
  });
  const read = () => {
    checkSize(product([xs.length, ys.length]), `The grid of ${path}`);
    const positions = [0, 1].map(() => new Float64Array(xs.length * ys.length));
    for (let n = 0; n < positions[0].length; n++)
      [positions[0][n], positions[1][n]] = unproject(xs[n % xs.length], ys[Math.floor(n / xs.length)]);
    return positions;
  };
  return {
    kind: 'curved',
    dimensions: [x.dimension!, y.dimension!],
    reversed: [xs, ys].map((values) => values[0] > values[1]),
    own: { variables: axes, columns: xs.length, rows: ys.length, read },
    projected: true,
  };
}
