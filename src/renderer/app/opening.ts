import { messageOf } from '../../shared/errors';
import { call } from '../host';

async function ask() {
  const [changes, about, state, gallery] = await Promise.all([
    call('changes', {}),
    call('about', {}),
    call('window/load', {}),
    call('examples/list', {}).then(
      (examples) => ({ examples, fault: undefined }),
      (error) => ({ examples: [], fault: `The examples could not be read. ${messageOf(error)}` }),
    ),
  ]);
  return { changes, about, state, ...gallery };
}

// The page imports this module first, so that the host answers while the rest of its script starts.
let asked: ReturnType<typeof ask> | undefined = ask();

/** What the window needs before it can be shown. Each call after the first asks the host again. */
export function opening(): ReturnType<typeof ask> {
  const answers = asked ?? ask();
  asked = undefined;
  return answers;
}
