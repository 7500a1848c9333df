// Measures the built package through its public API, beside its peers. An argument picks the jobs whose names hold it.
import { cpus } from 'node:os';
import { fecJobs } from './speed/fec.js';
import { protocolJobs } from './speed/protocols.js';
import { race } from './speed/timing.js';

const only = (process.argv[2] ?? '').toLowerCase();
const figure = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

function verdict(value: number, target: number | undefined, unit: string) {
  if (target === undefined) return [];
  if (value < target) process.exitCode = 1;
  return [`${figure(target)} ${unit}: ${value >= target ? 'met' : 'MISSED'}`];
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}\n`);
console.log('| Job | airwire | Peer | Ratio | Target |\n|---|---|---|---|---|');
for (const jobs of [fecJobs, protocolJobs]) {
  for (const { name, unit, scale, target, ours, peers = [] } of jobs()) {
    if (!name.toLowerCase().includes(only)) continue;
    const present = peers.filter((peer) => peer.run);
    const [rate, ...others] = race([ours, ...present.map((peer) => peer.run)]).map((each) => each * scale);
    const cells = [
      [name],
      [`${figure(rate)} ${unit}`],
      present.map((peer, i) => `${peer.name} ${figure(others[i])}`),
      others.map((other) => `${figure(rate / other)} ×`),
      [...verdict(rate, target, unit), ...present.flatMap((peer, i) => verdict(rate / others[i], peer.target, '×'))],
    ];
    console.log(`| ${cells.map((cell) => cell.join('; ')).join(' | ')} |`);
  }
}
