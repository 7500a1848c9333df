import type { Command } from 'commander';
import { addExtractCommand } from './extract.js';
import { addInspectCommand } from './inspect.js';
import { addPackCommand } from './pack.js';

/** Adds the commands under `airwire amr`. */
export function addAmrCommands(parent: Command): void {
  addPackCommand(parent);
  addExtractCommand(parent);
  addInspectCommand(parent);
}
