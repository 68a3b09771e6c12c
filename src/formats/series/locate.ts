/** Finds a variable in each file, with the variables that may be its coordinates. */
import { unitOf, type Warn } from '../cf/attributes';
import { readCoordinates } from '../cf/values';
import type { Dataset, Variable } from '../dataset';
import type { Located } from '../detect/layout';
import { roleOf } from '../detect/roles';

const hasRomsGrid = (variables: Variable[]) => variables.some(({ name }) => /^(lon|x)_rho$/.test(name));

const isOfRomsGrid = ({ dims }: Variable) => dims?.length && dims.every((dim) => /_(rho|u|v)$/.test(dim));

const joined = (own: Variable[], offered: Variable[]) => [
  ...own,
  ...offered.filter((other) => !own.some(({ name }) => name === other.name)),
];

const hasPositions = (variables: Variable[]) => variables.some((variable) => roleOf(variable) === 'x');

const timeAxisIn = (variables: Variable[]) =>
  variables.find((variable) => String(variable.dims) === variable.name && roleOf(variable) === 'time');

const stampOf = (time?: Variable) => time && `${unitOf(time)} ${readCoordinates(time).join()}`;

/** Files that hold none of the components `names`, such as a grid file, lend their coordinates to the others. */
export function locate(datasets: Dataset[], name: string, names: string[], warn: Warn): Located[] {
  const lenders = datasets.filter(
    ({ variables }) => !variables.some((variable) => names.includes(variable.name)),
  );
  const byName = Map.groupBy(
    lenders.flatMap(({ variables }) => variables),
    (variable) => variable.name,
  );
  // What several files offer belongs to another series, not to this one.
  const lent = [...byName.values()].filter(({ length }) => length === 1).flat();
  // CROCO writes its grid to the first file of a run alone.
  const first = datasets.find((dataset) => !lenders.includes(dataset) && hasRomsGrid(dataset.variables));
  let companions: Map<string | undefined, Dataset[]> | undefined;
  // SCHISM writes its mesh and its dry nodes to one file of each period, and each component to another.
  const lentTo = (variables: Variable[]) => {
    const time = hasPositions(variables) ? undefined : timeAxisIn(variables);
    if (!time) return lent;
    companions ??= Map.groupBy(
      lenders.filter((lender) => hasPositions(lender.variables)),
      (lender) => stampOf(timeAxisIn(lender.variables)),
    );
    const timeless = lent.filter(({ dims, shape }) => !(shape[dims?.indexOf(time.name) ?? -1] > 1));
    const same = companions.get(stampOf(time));
    return same?.length === 1 ? joined(same[0].variables, timeless) : timeless;
  };
  // Components such as velocity/x are named like coordinates.
  const isComponent = ({ name }: Variable) => /\/[xyz]$/i.test(name) && names.includes(name);
  return datasets.flatMap(({ path, variables: all }) => {
    const variable = all.find((candidate) => candidate.name === name);
    if (!variable) return [];
    const variables = all.filter((other) => !isComponent(other));
    if (!first || hasRomsGrid(variables))
      return [{ path, variable, neighbours: joined(variables, lentTo(variables)) }];
    warn(`Files that have no grid of their own were taken to be on that of ${first.path}.`);
    const neighbours = joined(joined(variables, first.variables.filter(isOfRomsGrid)), lent);
    return [{ path, variable, neighbours }];
  });
}
