/** From the axes of a CF grid mapping to longitude and latitude. The formulas are those of Snyder (1987), USGS Professional Paper 1395. */
import { InputError } from '../../shared/errors';
import type { Variable } from '../dataset';
import { numbersOf, textOf, type Warn } from './attributes';

const DEGREE = Math.PI / 180;

/** From x and y, in metres or for a rotated pole in degrees, to degrees east and north. */
export type Unproject = (x: number, y: number) => number[];

interface Parameters {
  /** The first of these attributes that is there. */
  needed(...names: string[]): number;
  all(name: string): number[];
  radius: number;
  eccentricity: number;
}

/** The isometric latitude, ψ = asinh(tan φ) − e atanh(e sin φ), which every conformal projection is built on. */
const isometric = (latitude: number, e: number) =>
  Math.asinh(Math.tan(latitude)) - e * Math.atanh(e * Math.sin(latitude));

function latitudeOf(psi: number, e: number): number {
  let latitude = 0;
  for (let k = 0; k < (e ? 7 : 1); k++)
    latitude = Math.atan(Math.sinh(psi + e * Math.atanh(e * Math.sin(latitude))));
  return latitude / DEGREE;
}

/** The radius of a parallel over that of the equator. */
const parallel = (latitude: number, e: number) =>
  Math.cos(latitude) / Math.sqrt(1 - (e * Math.sin(latitude)) ** 2);

/** A cone of constant n, on which a parallel is a circle of radius ρ = size × exp(−n ψ) about the point (0, apex). */
function cone(n: number, size: number, apex: number, meridian: number, e: number): Unproject {
  const sign = Math.sign(n);
  return (x, y) => [
    meridian + Math.atan2(sign * x, sign * (apex - y)) / n / DEGREE,
    latitudeOf(-Math.log(Math.hypot(x, apex - y) / Math.abs(size)) / n, e),
  ];
}

const PROJECTIONS: Record<string, (parameters: Parameters) => Unproject> = {
  polar_stereographic({ needed, all, radius, eccentricity: e }) {
    const [trueAt = 90] = all('standard_parallel').map(Math.abs);
    const scale = all('standard_parallel').length > 0 ? 1 : needed('scale_factor_at_projection_origin');
    const size =
      trueAt < 90
        ? parallel(trueAt * DEGREE, e) * Math.exp(isometric(trueAt * DEGREE, e))
        : (2 * scale) / Math.sqrt((1 + e) ** (1 + e) * (1 - e) ** (1 - e));
    const meridian = needed('straight_vertical_longitude_from_pole', 'longitude_of_projection_origin');
    return cone(Math.sign(needed('latitude_of_projection_origin')), radius * size, 0, meridian, e);
  },

  lambert_conformal_conic({ needed, all, radius, eccentricity: e }) {
    const first = needed('standard_parallel') * DEGREE;
    const second = all('standard_parallel').at(-1)! * DEGREE;
    const n =
      first === second
        ? Math.sin(first)
        : Math.log(parallel(first, e) / parallel(second, e)) / (isometric(second, e) - isometric(first, e));
    const size = (radius * parallel(first, e) * Math.exp(n * isometric(first, e))) / n;
    const apex = size * Math.exp(-n * isometric(needed('latitude_of_projection_origin') * DEGREE, e));
    return cone(n, size, apex, needed('longitude_of_central_meridian'), e);
  },

  mercator({ needed, all, radius, eccentricity: e }) {
    const [trueAt] = all('standard_parallel');
    const size =
      radius *
      (trueAt === undefined ? needed('scale_factor_at_projection_origin') : parallel(trueAt * DEGREE, e));
    const meridian = needed('longitude_of_projection_origin');
    return (x, y) => [meridian + x / size / DEGREE, latitudeOf(y / size, e)];
  },

  rotated_latitude_longitude({ needed, all }) {
    const tilt = needed('grid_north_pole_latitude') * DEGREE;
    const meridian = needed('grid_north_pole_longitude') + 180;
    const [turn = 0] = all('north_pole_grid_longitude');
    return (longitude, latitude) => {
      const [along, up] = [(longitude - turn) * DEGREE, latitude * DEGREE];
      const [x, y, z] = [Math.cos(up) * Math.cos(along), Math.cos(up) * Math.sin(along), Math.sin(up)];
      const [outward, north] = [
        x * Math.sin(tilt) - z * Math.cos(tilt),
        x * Math.cos(tilt) + z * Math.sin(tilt),
      ];
      return [meridian + Math.atan2(y, outward) / DEGREE, Math.atan2(north, Math.hypot(outward, y)) / DEGREE];
    };
  },
};

export function unprojection(mapping: Variable, path: string, warn: Warn): Unproject {
  const name = textOf(mapping, 'grid_mapping_name');
  const mend =
    "List a file that holds its longitudes and latitudes, or set units.length, such as 'm', to take the map for a plane.";
  if (!Object.hasOwn(PROJECTIONS, name))
    throw new InputError(`The projection of ${path}, ${name}, is not one that can be inverted here. ${mend}`);
  const all = (attribute: string) => numbersOf(mapping, attribute);
  const needed = (...names: string[]) => {
    const [value] = names.flatMap(all);
    if (value === undefined)
      throw new InputError(`The projection ${mapping.name} in ${path} lacks ${names[0]}. ${mend}`);
    return value;
  };
  const [stated] = ['semi_major_axis', 'earth_radius'].flatMap(all);
  if (stated === undefined && !name.startsWith('rotated'))
    warn(
      `The projection ${mapping.name} does not give the Earth's size, which was taken to be a sphere of 6371 km.`,
    );
  // Files converted from GRIB give it in km.
  const radius = stated === undefined ? 6371e3 : stated < 1e4 ? 1000 * stated : stated;
  const [[inverse], [minor = radius]] = ['inverse_flattening', 'semi_minor_axis'].map(all);
  const flattening = inverse ? 1 / inverse : 1 - minor / radius;
  const eccentricity = Math.sqrt(flattening * (2 - flattening));
  const unproject = PROJECTIONS[name]({ needed, all, radius, eccentricity });
  const [primeMeridian = 0] = all('longitude_of_prime_meridian');
  return (x, y) => {
    const [longitude, latitude] = unproject(x, y);
    return [longitude + primeMeridian, latitude];
  };
}
