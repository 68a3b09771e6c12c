import { splitSpeed } from '../../shared/units';
import type { Variable } from '../dataset';

/** Records an assumption for the user to see. Repeats are dropped. */
export type Warn = (warning: string) => void;

/** A text attribute, or '' where there is none. */
export function textOf(variable: Pick<Variable, 'attributes'>, attribute: string): string {
  const value = variable.attributes.get(attribute);
  return typeof value === 'string' ? value.trim() : '';
}

/** A numeric attribute. Some writers store numbers as text. */
export function numbersOf(variable: Variable, attribute: string): number[] {
  const value = variable.attributes.get(attribute) ?? [];
  if (typeof value !== 'string') return [...value];
  return value
    .split(/[\s,]+/)
    .map(parseFloat)
    .filter(Number.isFinite);
}

const NO_UNIT = /^(|1|-|none|unknown|n\/a|unitless|dimensionless|non-?dimensional)$/i;

function findUnit(variable: Variable): { unit: string; attribute: string } | undefined {
  const misspelt = [...variable.attributes.keys()].filter((name) => /^units?$/i.test(name));
  for (const attribute of ['units', ...misspelt]) {
    const unit = textOf(variable, attribute);
    if (!NO_UNIT.test(unit)) return { unit, attribute };
  }
  for (const attribute of ['long_name', 'description']) {
    const unit = /[([]([^()[\]]+)[)\]]$/.exec(textOf(variable, attribute))?.[1];
    if (unit && splitSpeed(unit)) return { unit, attribute };
  }
  return undefined;
}

/** A variable's unit. One from anywhere but the `units` attribute comes with a warning that names `option`. */
export function unitOf(variable: Variable, report?: { warn: Warn; option: string }): string | undefined {
  const found = findUnit(variable);
  if (found && found.attribute !== 'units') {
    report?.warn(
      `The units of ${variable.name} were taken from its non-standard attribute "${found.attribute}". ` +
        `Set ${report.option} to override them.`,
    );
  }
  return found?.unit;
}
