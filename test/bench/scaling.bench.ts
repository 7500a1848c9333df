// CPU time and peak memory of each streaming command, on some input and on ten times as much.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeStorage } from 'airwire/amr';
import { createRandom } from '../../src/core/random.js';
import { projectPath } from '../support/files.js';
import { captureOf, streamDatagrams } from '../support/m17-bent.js';
import { amrFrames, many } from './speed/signals.js';

const cwd = mkdtempSync(join(tmpdir(), 'airwire-'));
// On Linux a child starts with its parent's maxRSS, so its own peak is read from /proc.
const REPORT = `data:text/javascript,import fs from 'node:fs'; process.on('exit', () => {
  const usage = process.resourceUsage();
  if (process.platform === 'linux') usage.maxRSS = parseInt(fs.readFileSync('/proc/self/status', 'utf8').split('VmHWM:')[1]);
  console.error(JSON.stringify(usage));
})`;

function measure(line: string) {
  const args = ['--import', REPORT, projectPath('dist/cli.js'), ...line.split(' ')];
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd,
    stdio: ['ignore', 'ignore', 'pipe'],
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`airwire ${line} exited with ${status}: ${stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trimEnd().split('\n').at(-1));
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

for (const n of [1, 10]) {
  const random = createRandom(n);
  writeFileSync(join(cwd, `${n}.voice`), random.bytes(400 * 300 * n));
  writeFileSync(join(cwd, `${n}.short`), random.bytes(400 * 20 * n));
  const calls = many(10 * n, (i) => streamDatagrams(random.bytes(400 * 60), { start: 70 * i, streamId: i + 1 }));
  writeFileSync(join(cwd, `${n}.reflector`), captureOf(calls.flat()));
  writeFileSync(join(cwd, `${n}.data`), random.bytes(120_000 * n));
  writeFileSync(
    join(cwd, `${n}.amr`),
    encodeStorage({ wideband: false, channels: 1, frames: amrFrames(50 * 3600 * n) }),
  );
}

// `#` is 1 or 10. Each decoder reads what the encoder before it wrote.
const COMMANDS = [
  ['`m17 encode`', '5 min', 'm17 encode #.voice --source N0CALL -o #.wav'],
  ['`m17 decode`', '5 min', 'm17 decode #.wav --voice #.out'],
  ['`m17 encode`, draft', '5 min', 'm17 encode #.voice --source N0CALL -o #.wav --revision draft2020'],
  ['`m17 decode`, draft', '5 min', 'm17 decode #.wav --voice #.out --revision draft2020'],
  ['`m17 encode`, `cu8` at 240 kHz', '20 s', 'm17 encode #.short --source N0CALL --sample-rate 240k -o #.cu8'],
  ['`m17 decode`, that IQ', '20 s', 'm17 decode #.cu8 --sample-rate 240k --voice #.out'],
  ['`m17 encode`, SigMF at 96 kHz', '20 s', 'm17 encode #.short --source N0CALL --sample-rate 96k -o #.sigmf-meta'],
  ['`m17 decode`, that SigMF', '20 s', 'm17 decode #.sigmf-meta --voice #.out'],
  ['`m17 decode`, reflector capture', '10 min', 'm17 decode #.reflector --voice #.out'],
  ['`amr pack`', '1 h', 'amr pack #.amr -o #.pcap'],
  ['`amr extract`', '1 h', 'amr extract #.pcap --out-dir .'],
  ['`amr inspect`', '1 h', 'amr inspect #.pcap'],
  ['`winmor encode`', '120 kB', 'winmor encode #.data --modulation 16psk -o #.wav'],
  ['`winmor decode`', '120 kB', 'winmor decode #.wav -o #.out'],
  ['`ardop encode`', '120 kB', 'ardop encode #.data --mode 16QAM.2000.100 -o #.wav'],
  ['`ardop decode`', '120 kB', 'ardop decode #.wav -o #.out'],
];

try {
  console.log(
    '| Command | Input | CPU, s | Ten times the input, s | Ratio | Peak memory, MB |\n|---|---|---|---|---|---|',
  );
  for (const [name, input, line] of COMMANDS) {
    const [small, large] = [1, 10].map((n) => measure(line.replaceAll('#', `${n}`)));
    const startUp = measure(`${line.split(' ')[0]} --help`).seconds;
    const [short, long] = [small.seconds - startUp, large.seconds - startUp];
    if (long > 12 * short) process.exitCode = 1;
    const memory = `${small.megabytes.toFixed(0)}, then ${large.megabytes.toFixed(0)}`;
    console.log(
      `| ${name} | ${input} | ${short.toFixed(1)} | ${long.toFixed(1)} | ${(long / short).toFixed(1)} | ${memory} |`,
    );
  }
} finally {
  rmSync(cwd, { recursive: true });
}
