import { describeInspection, inspectData, inspectOptions } from '../../formats/inspect';
import { parseOptions } from '../../solvers/study/options';
import { parseSetting } from './run';
import { printJson } from './terminal';

function valueOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** A name with a dot, such as units.time, sets one member of an option. */
function optionsOf(settings: string[]): object {
  const options = new Map<string, unknown>();
  for (const [path, text] of settings.map((setting) => parseSetting(setting))) {
    const [name, member] = path.split(/\.(.*)/s);
    options.set(name, member ? { ...Object(options.get(name)), [member]: valueOf(text) } : valueOf(text));
  }
  return Object.fromEntries(options);
}

export async function inspect(
  paths: string[],
  { json, set = [] }: { json?: boolean; set?: string[] },
): Promise<number> {
  const inspection = await inspectData(paths, parseOptions('inspect', inspectOptions, optionsOf(set)), false);
  if (json) printJson(inspection);
  else console.log(describeInspection(inspection));
  return inspection.problem === undefined ? 0 : 1;
}
