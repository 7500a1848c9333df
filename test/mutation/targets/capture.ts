// The work on a capture, without its reading of the file, which is asynchronous and has a target of its own.
import { Evidence } from '../../../src/amr/capture/evidence.js';
import { settingsOf } from '../../../src/amr/capture/options.js';
import { planStreams } from '../../../src/amr/capture/plan.js';
import { Readout } from '../../../src/amr/capture/readout.js';
import { range } from '../../support/amr.js';
import { frameOf, isBalanced } from '../../support/capture.js';
import { faultyCall } from '../../support/capture-faults.js';
import type { Target } from '../target.js';

export const targets: Target[] = [
  {
    name: 'AMR capture',
    seeds: range(0, 8).map((seed) => ({
      input: faultyCall(seed)
        .items.slice(0, 40)
        .map((item) => frameOf(item).data),
    })),
    run(frames, _, random) {
      const packets = frames.map((data, i) => ({
        linkType: 1,
        time: random.chance(0.02) ? 1e9 * random.float() : 0.02 * i,
        data,
      }));
      const evidence = new Evidence(settingsOf({ maxPauseMs: 10_000 }));
      for (const packet of packets) evidence.add(packet);
      const second = new Readout(evidence, planStreams(evidence), () => undefined);
      for (const packet of packets) second.add(packet);
      if (!isBalanced(second.finish())) throw new Error('the counts do not add up');
    },
    weight: 10,
  },
];
