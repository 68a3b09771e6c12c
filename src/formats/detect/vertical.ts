/** What kind of vertical coordinate a field has. */
import { metresIn } from '../../shared/units';
import { textOf, unitOf } from '../cf/attributes';
import { readCoordinates } from '../cf/values';
import { baseName, checkSize, type Variable } from '../dataset';
import type { Coordinate, Located } from './layout';

const LAYERS = /^(k|nz|z|lev|levels?|s_rho|siglay|sigma|\w*layers?|bottom_top|depth\w?|z_t)$/i;

/** Depths are turned into heights, so that z and w both point up. */
export function pointsDown({ variable }: Coordinate): boolean {
  if (!variable) return false;
  const positive = textOf(variable, 'positive').toLowerCase();
  return positive
    ? positive === 'down'
    : /depth/i.test(`${baseName(variable)} ${textOf(variable, 'standard_name')}`);
}

/** Sigma and s-coordinates of the sea. */
export function followsSeaFloor({ variable }: Coordinate): boolean {
  return (
    variable !== undefined &&
    /^(s_rho|siglay) | ocean_s/.test(`${baseName(variable)} ${textOf(variable, 'standard_name')}`)
  );
}

/** The index of the sea's top level, if these are depths or layers of the sea. */
export function surfaceLevel({ variable: field }: Located, z: Coordinate): number | undefined {
  const best = (height: (value: number) => number) =>
    z.values.reduce((top, value, i) => (height(value) > height(z.values[top]) ? i : top), 0);
  // ROMS, CROCO and SCHISM count upward, whether the coordinate runs from -1 to 0, numbers the layers or is absent.
  if (/^(s_rho|nSCHISM_vgrid_layers)$/.test(field.dims?.[z.dimension ?? -1] ?? ''))
    return best((value) => value);
  // MITgcm's levels are heights, all below the surface.
  const isDepth =
    (pointsDown(z) || z.values.every((value) => value <= 0)) &&
    metresIn((z.variable && unitOf(z.variable)) ?? '') !== undefined;
  return isDepth || followsSeaFloor(z) ? best((value) => -Math.abs(value)) : undefined;
}

/** A model's layers along a dimension that has no axis: valued as at the first node if they vary by place, or else counted from 0. */
export function layersAlong(
  { variable: field, neighbours, path }: Located,
  dimension: number,
): Coordinate | undefined {
  const name = field.dims?.[dimension] ?? '';
  if (!LAYERS.test(name)) return undefined;
  checkSize(field.shape[dimension], `The dimension ${name} in ${path}`);
  // NetCDF-4 names no dimensions for an array that shares its name with the first of them.
  const own = ({ dims }: Variable) => dims?.indexOf(name) ?? 0;
  const variable = neighbours.find(
    (other) => baseName(other) === name && other.shape[own(other)] === field.shape[dimension],
  );
  const count = variable?.shape.map((length, d) => (d === own(variable) ? length : 1)) ?? [];
  const values = variable
    ? readCoordinates(variable, { start: count.map(() => 0), count })
    : new Float64Array(field.shape[dimension]).map((_, k) => k);
  return { variable, dimension, values, isLayers: true };
}
