import type { Command } from 'commander';
import { addExtractCommand } from './extract.js';
import { addPackCommand } from './pack.js';

export function addAmrCommands(parent: Command): void {
  addPackCommand(parent);
  addExtractCommand(parent);
}
