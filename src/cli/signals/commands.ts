import type { Command } from 'commander';
import { addGenerateCommand } from './generate.js';
import { addScoreCommand } from './score.js';

/** Adds the subcommands of `airwire signals`. */
export function addSignalsCommands(parent: Command): void {
  addGenerateCommand(parent);
  addScoreCommand(parent);
}
