// The options that put more than noise and fading on a simulated channel.
import { type Command, InvalidArgumentError } from 'commander';
import type { ChannelOptions } from '../../dsp/channel.js';
import { decimal } from '../io/arguments.js';

/** What the options give, as `createChannel` takes it. */
export type Interference = Pick<ChannelOptions, 'carrier' | 'morse' | 'crashes' | 'agc' | 'wrongSideband'>;

const decibels = decimal(-60, 60);

/** Adds the options to a command. */
export function addInterferenceOptions(command: Command): Command {
  return command
    .option('--carrier <hz,db>', 'add a steady carrier, so many dB above the signal', toneOf)
    .option('--morse <hz,db>', 'add a station that sends Morse', toneOf)
    .option('--crashes <rate,db>', 'add so many static crashes a second, each decaying in 20 ms', crashesOf)
    .option('--agc <ms>', "pass it through a receiver's gain control with this decay", (text) => ({
      decayMs: decimal(1, 10_000)(text),
    }))
    .option('--wrong-sideband', 'put the two stations on opposite sidebands');
}

function toneOf(text: string): Interference['carrier'] {
  const [hz, db] = pairOf(text, 'a frequency and a level, such as 1500,10');
  return { hz: decimal(0, 4000)(hz), db: decibels(db) };
}

function crashesOf(text: string): Interference['crashes'] {
  const [rate, db] = pairOf(text, 'a rate and a level, such as 3,30');
  return { perSecond: decimal(0, 100)(rate), db: decibels(db) };
}

function pairOf(text: string, expected: string): string[] {
  const parts = text.split(',');
  if (parts.length !== 2) throw new InvalidArgumentError(`It must be ${expected}.`);
  return parts;
}
