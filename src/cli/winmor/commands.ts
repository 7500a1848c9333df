import type { Command } from 'commander';
import { addDecodeCommand } from './decode.js';
import { addEncodeCommand } from './encode.js';
import { addSimulateCommand } from './simulate.js';

/** Adds the commands of `airwire winmor`. */
export function addWinmorCommands(parent: Command): void {
  addEncodeCommand(parent);
  addDecodeCommand(parent);
  addSimulateCommand(parent);
}
