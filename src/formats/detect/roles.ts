/** Tells from a coordinate's attributes, or failing those its name, which axis it is. */
import { textOf, unitOf } from '../cf/attributes';
import { baseName, type Variable } from '../dataset';

export const ROLES = ['x', 'y', 'z', 'time'] as const;

export type Role = (typeof ROLES)[number];

const LONGITUDE = /^(nav_|[xutg]_?)?(lon|long|longitude)s?(_\w+|\d*|c)$|^glamt$/i;
const LATITUDE = /^(nav_|[xyutg]_?)?(lat|latitude)s?(_\w+|\d*|c)$|^gphit$/i;

const NAMES: Record<Role, RegExp> = {
  x: /^(xx?|x[cghqstu]|xp1|x_?(grid|coord|axis|pos|hash_\w+)|grid_?x|x[tu]_ocean|easting)$/i,
  y: /^(yy?|y[cghqstv]|yp1|y_?(grid|coord|axis|pos|hash_\w+)|grid_?y|y[tu]_ocean|northing)$/i,
  z: /^(zz?|z[cts]|z_?(grid|coord|axis|pos|hash_\w+)|depth\w?|height|altitude|p?lev|levels?|pressure_level|isobaric\w*)$/i,
  time: /^(t|tt|times?\d*|time_?(steps?|counter)|(ocean|valid|sim)_time|frames?)$/i,
};

export function roleOfName(name: string): Role | undefined {
  if (LONGITUDE.test(name)) return 'x';
  if (LATITUDE.test(name)) return 'y';
  return ROLES.find((role) => NAMES[role].test(name));
}

/** The axis of a longitude or latitude that says so itself. */
export function declaredGeographicRole(variable: Variable): Role | undefined {
  const unit = unitOf(variable) ?? '';
  const standardName = textOf(variable, 'standard_name');
  if (/^deg(rees?)?[_ ]?e(ast)?$/i.test(unit) || standardName === 'longitude') return 'x';
  if (/^deg(rees?)?[_ ]?n(orth)?$/i.test(unit) || standardName === 'latitude') return 'y';
  return undefined;
}

export function geographicRole(variable: Variable): Role | undefined {
  const name = baseName(variable);
  return (
    declaredGeographicRole(variable) ?? (LONGITUDE.test(name) ? 'x' : LATITUDE.test(name) ? 'y' : undefined)
  );
}

/** When a forecast was made, not when it holds. */
export function isReferenceTime(variable: Variable): boolean {
  return textOf(variable, 'standard_name') === 'forecast_reference_time';
}

export function roleOf(variable: Variable): Role | undefined {
  const standardName = textOf(variable, 'standard_name');
  const unit = unitOf(variable) ?? '';
  const isVector = variable.shape.filter((length) => length > 1).length <= 1;
  if (isReferenceTime(variable) && !variable.shape.some((length) => length > 1)) return undefined;
  const axis = ROLES['XYZT'.indexOf(textOf(variable, 'axis').toUpperCase() || '?')];
  const declared = declaredGeographicRole(variable) ?? axis;
  if (declared) return declared;
  if (/^(projection_x_coordinate|grid_longitude)$/.test(standardName)) return 'x';
  if (/^(projection_y_coordinate|grid_latitude)$/.test(standardName)) return 'y';
  if (isVector && (standardName === 'time' || / since /i.test(unit))) return 'time';
  const vertical =
    /^(depth|height|altitude|air_pressure)$/.test(standardName) || /^(h?Pa|mbar|millibars?)$/.test(unit);
  if (isVector && (vertical || variable.attributes.has('positive'))) return 'z';
  return roleOfName(baseName(variable));
}

/** Whether it gives the nodes of each cell of a mesh. */
export function listsCells(variable: Variable): boolean {
  const byName = /^(nv|ele|elem|elements?|tri|triangles|faces|\w*face_nodes)$/i.test(baseName(variable));
  return variable.shape.length === 2 && (byName || textOf(variable, 'cf_role') === 'face_node_connectivity');
}
