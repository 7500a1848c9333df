import type { Command } from 'commander';

export function addArdopCommands(_parent: Command): void {}
