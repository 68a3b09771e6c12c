/** The command line. Each command loads its own code, so that none pays for another's. */
import { Command } from 'commander';
import { InputError } from '../../shared/errors';
import { MOST_MEMBERS } from '../../shared/sweep';
import { installation } from '../installation';
import { anyNumber, computing, fromScenario, lazily, repeated, wholeNumber, withFigures } from './arguments';
import { addHistoryCommands } from './history-commands';

const EXIT_WAIT_MILLISECONDS = 1000;

const program = new Command('separatrix')
  .description('An offline workbench for fluid transport, stability and blow-up.')
  .version(installation.version)
  .addHelpText('after', '\nRuns are kept in the folder SEPARATRIX_HOME, by default ~/Separatrix.');

const command = (name: string, description: string) => program.command(name).description(description);
const groups = () => import('./groups');

fromScenario(command('run', 'run a scenario, and keep it in the history')).action(
  lazily(() => import('./run'), 'run'),
);

fromScenario(command('sweep', 'run a scenario for many values of its parameters'))
  .requiredOption(
    '--vary <name=values>',
    'a list 1,2,5 or a range from:to:count[:log]; repeat it for a grid',
    repeated,
  )
  .option('--random <n>', 'take n random points of ranges from:to[:log]', wholeNumber(1, MOST_MEMBERS))
  .option('--seed <n>', 'which random points (default: 1)', anyNumber)
  .option(
    '--bisect <outcome>',
    'find where in a range from:to[:log] a condition such as "verdict = blowup" changes',
  )
  .option('--tolerance <width>', 'of the last bracket (default: a thousandth of the range)', anyNumber)
  .option('--fresh', 'compute even the members that have finished before')
  .option('--slurm', 'submit it as a Slurm job array; --threads is then for each member')
  .option('--partition <name>', 'for Slurm')
  .option('--account <name>', 'for Slurm')
  .option('--time <limit>', "for Slurm: each member's, such as 2:00:00")
  .option('--memory <size>', "for Slurm: each member's, such as 4G")
  .option('--parallel <n>', 'for Slurm: the most members at once', wholeNumber(1, MOST_MEMBERS))
  .action(lazily(groups, 'sweep'));

computing(
  command('converge', 'repeat a run at finer resolutions, and say which digits can be trusted')
    .argument('<id>')
    .option('--factor <x>', 'how much finer each level is (default: 2)', anyNumber)
    .option('--levels <n>', 'how many levels, with the run itself (default: 3)', wholeNumber(3, 8)),
).action(lazily(groups, 'converge'));

computing(
  command('reproduce', 'run a saved run or sweep again, and report what differs').argument('<id>'),
).action(lazily(groups, 'reproduce'));
computing(command('resume', 'go on with a run or sweep that was cut short').argument('<id>')).action(
  lazily(groups, 'resume'),
);
withFigures(command('compare', 'set runs against the first of them').argument('<ids...>')).action(
  lazily(groups, 'compare'),
);

addHistoryCommands(program);

command('verify', 'compute known results afresh, and compare')
  .argument('[method]', 'check one method alone, such as ftle')
  .option('--all', 'include the slow checks')
  .option('--json', 'print a JSON array')
  .action(lazily(() => import('./verify'), 'verify'));

command('inspect', 'show how velocity data would be read')
  .argument('<data...>', 'a file, or the files of a series')
  .option('--set <name=value>', 'set an option of openFlow; may be repeated', repeated)
  .option('--json', 'print one JSON object')
  .action(lazily(() => import('./inspect'), 'inspect'));

command('serve', 'serve the window to a browser on this machine')
  .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', wholeNumber(0, 65535))
  .action(lazily(() => import('./serve'), 'serve'));

// A reader that has gone, as `head` does, must not end a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && error.code !== 'EIO') process.exitCode = 1;
  });
}

void program
  .parseAsync()
  .catch((error: unknown) => {
    console.error(error instanceof InputError ? error.message : error);
    process.exitCode = 1;
  })
  .then(async () => {
    // Exit even if a script has left something running, but only once the output is out.
    const flushed = (stream: NodeJS.WriteStream) => new Promise((resolve) => stream.write('', resolve));
    await Promise.all([process.stdout, process.stderr].map(flushed));
    // Ending unforced is safer: `process.exit` can wait for ever on a compiler thread of V8 that awaits a collection.
    setTimeout(() => process.exit(), EXIT_WAIT_MILLISECONDS).unref();
  });
