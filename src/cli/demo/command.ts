import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { createRandom } from '../../core/random.js';
import { decimal } from '../io/arguments.js';
import { inputError } from '../io/exit.js';
import { packagePath } from '../io/package.js';
import { print } from '../io/terminal.js';
import { amrTrip } from './amr.js';
import { m17Trip } from './m17.js';
import { countDifferences, type Trip } from './trip.js';
import { winmorTrip } from './winmor.js';

const TEXT = 'QST de N0CALL: the quick brown fox jumps over the lazy dog. 73!';
const M17_BYTES = 100 * 32;

/** Adds `airwire demo`. */
export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('send built-in data through all three protocols, damage it, and get it back')
    .option('--damage <factor>', 'scale the loss and the noise, to see where the codes give out', decimal(0.1, 10), 1)
    .action(demo);
}

function demo({ damage }: { damage: number }): void {
  const speech = new Uint8Array(readFileSync(packagePath('vectors/samples/speech-all-modes.amr')));
  const whole = [
    report(amrTrip(speech, { random: createRandom(1), damage })),
    report(m17Trip(speech.subarray(0, M17_BYTES), { random: createRandom(1), damage })),
    report(winmorTrip(TEXT, { random: createRandom(1), damage })),
  ];
  if (whole.includes(false)) throw inputError(`${whole.filter((each) => !each).length} of 3 came back different`);
  print('All three came back whole.');
}

/** Prints a trip, and tells whether its data came back whole. */
function report({ title, lines, sent, received }: Trip): boolean {
  const wrong = countDifferences(sent, received);
  const outcome = wrong === 0 ? `all ${sent.length} bytes identical` : `DIFFERENT: ${wrong} bytes are wrong or missing`;
  print(title);
  for (const [label, text] of [...lines, ['result', outcome]]) print(`  ${label.padEnd(9)} ${text}`);
  print();
  return wrong === 0;
}
