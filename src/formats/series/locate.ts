/** Finds a variable in each file, with the variables that may be its coordinates. */
import type { Warn } from '../cf/attributes';
import type { Dataset, Variable } from '../dataset';
import type { Located } from '../detect/layout';

const hasRomsGrid = (variables: Variable[]) => variables.some(({ name }) => /^(lon|x)_rho$/.test(name));

const isOfRomsGrid = ({ dims }: Variable) => dims?.length && dims.every((dim) => /_(rho|u|v)$/.test(dim));

const joined = (own: Variable[], offered: Variable[]) => [
  ...own,
  ...offered.filter((other) => !own.some(({ name }) => name === other.name)),
];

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
  return datasets.flatMap(({ path, variables }) => {
    const variable = variables.find((candidate) => candidate.name === name);
    if (!variable) return [];
    if (!first || hasRomsGrid(variables)) return [{ path, variable, neighbours: joined(variables, lent) }];
    warn(`Files that have no grid of their own were taken to be on that of ${first.path}.`);
    const neighbours = joined(joined(variables, first.variables.filter(isOfRomsGrid)), lent);
    return [{ path, variable, neighbours }];
  });
}
