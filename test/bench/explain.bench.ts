// How often `explain` names the right stage, a wrong one or none: for faulty encoders, channel errors and random bytes.
import { explain } from 'airwire/vectors';
import { createRandom } from '../../src/core/random.js';
import { damagedWires, randomWires } from '../vectors/explain/faulty/channel.js';
import { FAULTY, faultyWires } from '../vectors/explain/faulty/index.js';

const ROUNDS = 20;
const WIRES = 10_000;

function measure(input: string, codec: string, cases: Iterable<{ wire; expect; options; stage? }>) {
  const row = { input, codec, wires: 0, 'right stage': 0, 'wrong stage': 0, 'no stage': 0, 'called damage': 0 };
  let microseconds = 0;
  for (const each of cases) {
    const start = process.cpuUsage();
    const { stage, message } = explain(codec, each.wire, each).diagnosis;
    microseconds += process.cpuUsage(start).user;
    row.wires++;
    row[stage ? (stage === each.stage ? 'right stage' : 'wrong stage') : 'no stage']++;
    if (message.startsWith('channel damage')) row['called damage']++;
  }
  if (row['wrong stage'] > 0) process.exitCode = 1;
  return { ...row, 'ms each': +(microseconds / row.wires / 1000).toFixed(1) };
}

const random = createRandom(Number(process.env.SEED ?? 1));
console.table([
  ...Object.entries(FAULTY).flatMap(([codec, { mistakes }]) => {
    const all = [...faultyWires(codec, random, ROUNDS)];
    const count = mistakes.filter(([stage]) => stage).length;
    return [
      measure(
        `${count} mistakes of one stage`,
        codec,
        all.filter(({ stage }) => stage),
      ),
      measure(
        `${mistakes.length - count} others`,
        codec,
        all.filter(({ stage }) => !stage),
      ),
    ];
  }),
  ...['m17.v2.frame', 'winmor.block'].flatMap((codec) => [
    measure('correctable errors', codec, damagedWires(codec, random, WIRES)),
    measure('random bytes', codec, randomWires(codec, random, WIRES)),
  ]),
]);
