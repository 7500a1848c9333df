import type { Command } from 'commander';
import { addDecodeCommand } from './decode.js';
import { addEncodeCommand } from './encode.js';

/** Adds the commands of `airwire ardop`. */
export function addArdopCommands(parent: Command): void {
  addEncodeCommand(parent);
  addDecodeCommand(parent);
}
