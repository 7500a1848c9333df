import type { Command } from 'commander';
import { addSimulateCommand } from './simulate.js';

/** Adds the commands of `airwire winmor`. */
export function addWinmorCommands(parent: Command): void {
  addSimulateCommand(parent);
}
