// Measures the built package through its public API, beside its peers, and exits 1 if a job is slower than it may be.
// An argument picks the jobs whose names hold it.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { ardopJobs } from './speed/ardop.js';
import { captureJobs } from './speed/capture.js';
import { fecJobs, machineSpeed } from './speed/fec.js';
import { m17SignalJobs } from './speed/m17.js';
import { protocolJobs } from './speed/protocols.js';
import { type Job, race } from './speed/timing.js';

const GROUPS = [fecJobs, m17SignalJobs, protocolJobs, ardopJobs, captureJobs];
const [only = '', role] = process.argv.slice(2);
const figure = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

function* chosenJobs() {
  for (const jobs of GROUPS)
    for (const job of jobs()) if (job.name.toLowerCase().includes(only.toLowerCase())) yield job;
}

const peersOf = ({ peers = [] }: Job) => peers.filter((peer) => peer.run);

/** The rates of airwire and then of its peers, and last how fast the machine was meanwhile. */
function measure(job: Job) {
  const rates = race([job.ours, ...peersOf(job).map(({ run }) => run), job.target ? machineSpeed() : () => 1]);
  return [...rates.slice(0, -1).map((rate) => rate * job.scale), rates.at(-1)];
}

function measureApart({ name }: Job): number[] {
  const args = [...process.execArgv, process.argv[1], 'speed', name, 'child'];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

function span(values: number[]) {
  return [...new Set([Math.min(...values), Math.max(...values)].map(figure))].join(' to ');
}

function verdict(values: number[], least: number | undefined, unit: string) {
  if (least === undefined) return [];
  const isShort = Math.min(...values) < least;
  if (isShort) process.exitCode = 1;
  return [`${figure(least)} ${unit}${isShort ? ': MISSED' : ''}`];
}

function rowOf(job: Job) {
  const { name, unit, target, processes } = job;
  const runs = processes ? Array.from({ length: processes }, () => measureApart(job)) : [measure(job)];
  const column = (i: number) => runs.map((rates) => rates[i]);
  const ratios = (i: number) => runs.map((rates) => rates[0] / rates[i + 1]);
  const peers = peersOf(job);
  return [
    [name],
    [`${span(column(0))} ${unit}`],
    peers.map((peer, i) => `${peer.name} ${span(column(i + 1))}`),
    peers.map((_, i) => `${span(ratios(i))} ×`),
    [
      ...verdict(column(0), target && target * runs[0].at(-1), unit),
      ...peers.flatMap((peer, i) => verdict(ratios(i), peer.target, '×')),
    ],
  ];
}

if (role === 'child') {
  const [job] = chosenJobs();
  console.log(JSON.stringify(measure(job)));
} else {
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}\n`);
  console.log('| Job | airwire | Peer | Ratio | At least |\n|---|---|---|---|---|');
  for (const job of chosenJobs())
    console.log(
      `| ${rowOf(job)
        .map((cell) => cell.join('; '))
        .join(' | ')} |`,
    );
}
