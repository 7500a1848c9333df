import { explain } from '../../../src/vectors/index.js';
import { registry } from '../../../src/vectors/registry.js';
import { type Target, wires } from '../target.js';

export const targets: Target[] = registry.map(({ name }) => ({
  name: `explain ${name}`,
  seeds: wires(name),
  run(wire, options) {
    if (explain(name, wire, { options }).stages[0].name !== 'fields') throw new Error('no fields');
  },
  weight: 2,
}));
