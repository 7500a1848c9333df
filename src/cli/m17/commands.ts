import type { Command } from 'commander';
import { addDecodeCommand } from './decode.js';
import { addEncodeCommand } from './encode.js';

export function addM17Commands(parent: Command): void {
  addEncodeCommand(parent);
  addDecodeCommand(parent);
}
