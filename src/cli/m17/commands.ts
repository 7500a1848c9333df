import type { Command } from 'commander';

export function addM17Commands(_parent: Command): void {}
