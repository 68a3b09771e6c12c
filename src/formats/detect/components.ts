/** Finds which variables hold the velocity. */
import { didYouMean, InputError } from '../../shared/errors';
import { splitSpeed } from '../../shared/units';
import { textOf, unitOf, type Warn } from '../cf/attributes';
import { baseName, signatureOf, type Dataset, type Variable } from '../dataset';
import type { DataOptions } from '../options';
import { listsCells } from './roles';

/** The names of the variables to read. `w` is only a candidate unless the user named it. */
export type Components = { u: string; v: string; w?: string } | { seaLevel: string };

/** Ways in which a name marks the first component, and what stands there in the second and the third. */
const MARKS: [first: RegExp, second: string, third: string][] = [
  [/^u(\w*)eastward/i, 'v$1northward', 'w'],
  [/eastward/i, 'northward', 'upward'],
  [/east/i, 'north', 'up'],
  [/zonal/i, 'meridional', 'vertical'],
  [/^e(?=_?vel)|(?<=vel_?)e$/i, 'n', 'w'],
  [/ozocrtx/i, 'omecrty', 'ovecrtz'],
  [/^u|(?<=[_\d])u(?![a-z])|u$/i, 'v', 'w'],
  [/^x|(?<=_)x(?=_)|x$/i, 'y', 'z'],
];

const SURE_NAME =
  /^(u|uu|uo|u_?vel\w*|uwnd|ugos\w?|u\d+m?|(water|air|wind)_u|[uv]_?x|[sv]ozocrtx|u_(original|filtered|smoothed))$|velocity|vel_?x$|^vel_?u$/i;
const NOT_A_FLOW =
  /(^|[_ ])(err|error|sd|std|stddev|rms|var|variance|uncertainty|flag|qc|mask|stress|flux)($|[_ ])/i;
/** Transports, stresses and squares, but no factor such as 1e-2. */
const OTHER_UNIT = /(?<![\d.])[a-z](\^|\*\*)?-?[23]|kg/i;
const SEA_LEVEL = /^(adt|sla|ssha?|zos|sossheig|surf_el)$/i;

function couldBeVelocity(variable: Variable): boolean {
  const standardName = textOf(variable, 'standard_name');
  if (NOT_A_FLOW.test(`${baseName(variable)} ${standardName}`)) return false;
  const unit = unitOf(variable) ?? '';
  if (OTHER_UNIT.test(unit) && !/^u$/i.test(baseName(variable))) return false;
  return (
    splitSpeed(unit) !== undefined ||
    SURE_NAME.test(baseName(variable)) ||
    /(velocity|wind)$/.test(standardName)
  );
}

/** The letters that two names share at their starts and ends. Of u, U, v and V, the pairs are those in the same case. */
function likeness({ name: a }: Variable, { name: b }: Variable): number {
  const most = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < most && a[start] === b[start]) start++;
  while (start + end < most && a.at(-1 - end) === b.at(-1 - end)) end++;
  const sameCase = (a === a.toLowerCase()) === (b === b.toLowerCase());
  return start + end - Math.abs(a.length - b.length) / 2 + (sameCase ? 0.25 : 0);
}

/** The second (1) or third (2) component that goes with `first`, by name or else by standard name. */
function partnerOf(first: Variable, component: 1 | 2, variables: Variable[]): Variable | undefined {
  const groupOf = (variable: Variable) => variable.name.slice(0, -baseName(variable).length);
  const others = variables.filter((other) => other !== first && groupOf(other) === groupOf(first));
  for (const label of [baseName, (variable: Variable) => textOf(variable, 'standard_name')]) {
    for (const mark of MARKS.filter(([pattern]) => pattern.test(label(first)))) {
      const wanted = label(first).replace(mark[0], mark[component]).toLowerCase();
      const matches = others.filter((other) => label(other).toLowerCase() === wanted);
      if (matches.length > 0)
        return matches.reduce((a, b) => (likeness(b, first) > likeness(a, first) ? b : a));
    }
  }
  return undefined;
}

function isAnomaly(variable: Variable): boolean {
  const words = [baseName(variable), textOf(variable, 'standard_name'), textOf(variable, 'long_name')].join(
    ' ',
  );
  return /anomal|assuming_sea_level_for_geoid|above_sea_level|^(sla|ssha|ugosa) /i.test(words);
}

/** The only candidate, or the only one that is not an anomaly. Any other choice is the user's. */
function choose(candidates: Variable[], describe: (candidate: Variable) => string, warn: Warn): Variable {
  if (candidates.length === 1) return candidates[0];
  const absolute = candidates.filter((candidate) => !isAnomaly(candidate));
  if (absolute.length !== 1) {
    const choices = candidates.map(describe).join(' or ');
    throw new InputError(`The data hold more than one flow. Choose by setting ${choices}.`);
  }
  const anomalies = candidates.filter(isAnomaly).map(describe).join(' or ');
  warn(
    `The data hold more than one flow, and ${describe(absolute[0])} was taken. For the anomaly, set ${anomalies}.`,
  );
  return absolute[0];
}

export function namedVariable(variables: Variable[], name: string, option: string, where: string): Variable {
  const found = variables.find((variable) => variable.name === name);
  if (found) return found;
  const names = [...new Set(variables.map((variable) => variable.name))];
  throw new InputError(
    `The option ${option} names "${name}", which is not in ${where}.${didYouMean(name, names)} ` +
      `The variables are: ${names.join(', ')}.`,
  );
}

export function findComponents(datasets: Dataset[], options: DataOptions, warn: Warn): Components {
  const variables = [...new Map(datasets.flatMap((d) => d.variables).map((v) => [v.name, v])).values()];
  const where = datasets[0].path + (datasets.length > 1 ? ' or the other files' : '');
  const given = (option: 'u' | 'v' | 'w' | 'seaLevel') =>
    options[option] === undefined ? undefined : namedVariable(variables, options[option], option, where);
  const [givenU, givenV, givenW, givenSeaLevel] = [given('u'), given('v'), given('w'), given('seaLevel')];
  if (givenSeaLevel && (givenU ?? givenV ?? givenW))
    throw new InputError('Set seaLevel or u and v, not both.');
  if (givenSeaLevel) return { seaLevel: givenSeaLevel.name };
  if (givenU && givenU === givenV) throw new InputError(`The options u and v both name "${givenU.name}".`);

  const hasMesh = variables.some(
    (variable) => listsCells(variable) || textOf(variable, 'face_node_connectivity'),
  );
  const speeds = variables.filter(
    (variable) => variable.shape.length > (hasMesh ? 0 : 1) && couldBeVelocity(variable),
  );
  const secondOf = (u: Variable) => partnerOf(u, 1, variables);
  const firsts = givenU ? [givenU] : speeds.filter((u) => (givenV ? secondOf(u) === givenV : secondOf(u)));
  if (firsts.length > 0) {
    const u = choose(firsts, (first) => `{ u: '${first.name}', v: '${secondOf(first)?.name}' }`, warn);
    const v = givenV ?? secondOf(u);
    if (!v)
      throw new InputError(
        `Nothing in ${where} goes with ${u.name}. Set v, and list its file if it has its own.`,
      );
    return { u: u.name, v: v.name, w: (givenW ?? partnerOf(u, 2, variables))?.name };
  }

  const heights = variables.filter(
    (v) =>
      SEA_LEVEL.test(baseName(v)) || /^sea_surface_height\w*(geoid|level)$/.test(textOf(v, 'standard_name')),
  );
  if (heights.length > 0 && speeds.length === 0 && !givenV) {
    return { seaLevel: choose(heights, ({ name }) => `{ seaLevel: '${name}' }`, warn).name };
  }
  const stack = variables.find(({ shape }) => shape.length > 2 && [2, 3].includes(shape.at(-1)!));
  throw new InputError(
    `No pair of velocity components was found in ${where}. Name them with the options u and v, and list both ` +
      `files if each has its own.${stack ? ' If one array holds them all, name it with the option stacked.' : ''} The variables are: ${variables.slice(0, 40).map(signatureOf).join(', ') || 'none'}.`,
  );
}
