/** A file with a group for each step, such as `step_20/u` or `u/20`, is read as if each step were a file. */
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import { product, type Dataset, type Variable } from '../dataset';
import type { DataOptions } from '../options';
import { findComponents } from './components';
import { roleOf } from './roles';
import { unstack } from './stacked';

const STEP =
  /^(?:(?:t|time|(?:time_?)?step|snap(?:shot)?|frame|it(?:er(?:ation)?)?|cycle|out(?:put)?)[ _#=:-]{0,3})?(\d+(?:\.\d+)?(?:e[+-]?\d+)?)$/i;

/** A step, and the variable under the name that it has in every step. */
function stepOf(variable: Variable) {
  const parts = variable.name.split('/');
  const at = parts.length > 1 ? parts.findIndex((part) => STEP.test(part)) : -1;
  if (at < 0) return undefined;
  return {
    label: parts[at],
    number: Number(STEP.exec(parts[at])![1]),
    variable: { ...variable, name: parts.toSpliced(at, 1).join('/') },
  };
}

function splitSteps(dataset: Dataset, { frameInterval }: DataOptions, warn: Warn): Dataset[] {
  const { path, variables, groupTimes = [] } = dataset;
  const parts = [...variables, ...groupTimes].flatMap((variable) => stepOf(variable) ?? []);
  const steps = [...Map.groupBy(parts, ({ number }) => number)].sort(([a], [b]) => a - b);
  // Groups that each hold a series are runs, not steps.
  const isSeries = ({ variable }: (typeof parts)[number]) =>
    roleOf(variable) === 'time' && variable.shape.length === 1 && product(variable.shape) > 1;
  if (steps.length < 2 || parts.some(isSeries)) return [dataset];
  const [first, last] = [steps[0], steps.at(-1)!].map(([, [{ label }]]) => label);
  warn(`The groups ${first} to ${last} in ${path} were taken to be the steps of one series.`);
  const strides = steps.slice(1).map(([number], k) => number - steps[k][0]);
  if (frameInterval !== undefined && strides.some((stride) => Math.abs(stride / strides[0] - 1) > 1e-3))
    warn(`The steps in ${path} are numbered unevenly, but frameInterval spaces them evenly.`);
  const shared = variables.filter((variable) => !stepOf(variable));
  return steps.map(([, own], k) => {
    const all = [...own.map(({ variable }) => variable), ...shared.map((v) => atStep(v, k, steps.length))];
    return { ...dataset, variables: Array.from(Map.groupBy(all, ({ name }) => name).values(), ([v]) => v) };
  });
}

/** Of a list of every step's time, one entry. */
function atStep(variable: Variable, step: number, steps: number): Variable {
  if (roleOf(variable) !== 'time' || String(variable.shape) !== String(steps)) return variable;
  const read = () => variable.read({ start: [step], count: [1] });
  return { ...variable, shape: [], dims: variable.dims && [], read };
}

function holdsOneFlow(datasets: Dataset[], options: DataOptions): boolean {
  const ignore = () => {};
  try {
    findComponents(...unstack(datasets, options, ignore), ignore);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Data in which a flow is found as they are, as when the options name one step's arrays, stay whole. */
export function withStepsApart(datasets: Dataset[], options: DataOptions, warn: Warn): Dataset[] {
  if (!datasets.some(({ variables }) => variables.some(stepOf)) || holdsOneFlow(datasets, options))
    return datasets;
  return datasets.flatMap((dataset) => splitSteps(dataset, options, warn));
}
