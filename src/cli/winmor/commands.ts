import type { Command } from 'commander';

export function addWinmorCommands(_parent: Command): void {}
