import type { Command } from 'commander';

export function addAmrCommands(_parent: Command): void {}
