/** Coordinates that look right, though the file's own attributes say that they may not be. */
import { textOf, type Warn } from '../cf/attributes';
import { baseName } from '../dataset';
import type { DataOptions } from '../options';
import type { Layout, Located } from './layout';
import { geographicRole, isReferenceTime } from './roles';

/** MOM gives a curved grid straight axes in degrees, and keeps its true positions in another file. */
function isNominal({ variable, neighbours }: Located, { x }: Layout): boolean {
  if (!x.variable || !geographicRole(x.variable)) return false;
  if (neighbours.some((other) => other.shape.length > 1 && geographicRole(other))) return false;
  const isLost = (name: string) =>
    /^(geo|nav_)lon/i.test(name) && !neighbours.some((other) => baseName(other) === name);
  return (
    /nominal/i.test(textOf(x.variable, 'long_name')) ||
    textOf(variable, 'coordinates').split(/\s+/).some(isLost)
  );
}

export function reportStandIns(field: Located, layout: Layout, options: DataOptions, warn: Warn): void {
  const time = layout.time?.variable;
  if (time && isReferenceTime(time) && options.time === undefined)
    warn(
      `${time.name} says when each forecast was made, and was taken for when it holds. Set time to the valid times if they differ.`,
    );
  if (isNominal(field, layout))
    warn(
      "The longitudes and latitudes may be only nominal, and false wherever the model's grid is curved, as in the Arctic. " +
        "List the file of true positions with the data, such as MOM6's ocean_static.nc.",
    );
}
