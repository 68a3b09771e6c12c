/** Times that are stored only as text, such as WRF's `Times`, become a coordinate like any other. */
import { SECONDS_PER_DAY, timeOf } from '../../shared/calendar';
import { InputError, messageOf } from '../../shared/errors';
import type { Dataset, Labels, Variable } from '../dataset';
import { roleOf } from '../detect/roles';
import { isoDate, spellDate } from '../text/dates';
import { textOf, type Warn } from './attributes';
import { parseTimeUnit } from './time';

const NAME = /(^|\/)(x?times?|dates?|date_?times?|valid_?times?|time_?(stamps?|str(ing)?s?|iso))$/i;
const UNIT = 'seconds since 2000-01-01';

interface TimeOptions {
  time?: string;
  frameInterval?: number | string;
  units?: { time?: string };
}

const dateIn = (text: string) => (text.length < 64 ? spellDate(text) : undefined);

function asCoordinate(labels: Labels, texts: string[], path: string): Variable {
  const { name, dims, attributes } = labels;
  const owner = `${name} in ${path}`;
  if (dims && dims.length > 1)
    throw new InputError(`${owner} is a table of texts, not a list. Store its times as numbers.`);
  const epoch = parseTimeUnit(UNIT, textOf(labels, 'calendar'), owner).epoch!;
  const values = Float64Array.from(texts, (text) => {
    if (text === '') return NaN;
    const fault = (cause: string) => new InputError(`${owner} has "${text.slice(0, 60)}", which ${cause}`);
    const date = dateIn(text);
    if (!date || date.open || date.year.length < 4)
      throw fault('is not plainly a date. Write it as 2002-01-31 12:00:00.');
    try {
      return Math.round(timeOf(epoch, isoDate(date, undefined)) * SECONDS_PER_DAY * 1e4) / 1e4;
    } catch (error) {
      throw fault(`cannot be read. ${messageOf(error)}`);
    }
  });
  return {
    name,
    type: 'float64',
    shape: dims?.length === 0 ? [] : [values.length],
    dims,
    attributes: new Map([...attributes, ['units', UNIT]]),
    read: ({ start: [first = 0], count: [length = 1] }) => values.slice(first, first + length),
  };
}

/** Nothing unless the option `time` names text, or dates in text are the only times that there are. */
export function withTextTimes(datasets: Dataset[], options: TimeOptions, warn: Warn): Dataset[] | undefined {
  const { time, frameInterval, units } = options;
  const isTimed = ({ variables }: Dataset) =>
    variables.some(
      (variable) =>
        roleOf(variable) === 'time' ||
        textOf(variable, 'standard_name') === 'time' ||
        / since /i.test(textOf(variable, 'units')),
    );
  if (time === undefined && (frameInterval !== undefined || units?.time || datasets.some(isTimed)))
    return undefined;
  const isWanted = (labels: Labels) =>
    time === undefined
      ? NAME.test(labels.name) || textOf(labels, 'standard_name') === 'time'
      : labels.name === time;
  const found = datasets.map(({ labels = [], path }) =>
    labels.filter(isWanted).flatMap((own) => {
      const texts = own.read();
      if (time === undefined && !dateIn(texts.find(Boolean) ?? '')) return [];
      if (units?.time) throw new InputError(`${own.name} holds dates as text. Leave out units.time.`);
      warn(`The times were read from the text ${own.name}, in UTC where it names no zone.`);
      return asCoordinate(own, texts, path);
    }),
  );
  if (found.every(({ length }) => length === 0)) return undefined;
  return datasets.map((dataset, d) => ({ ...dataset, variables: [...dataset.variables, ...found[d]] }));
}
