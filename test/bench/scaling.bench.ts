// CPU time and peak memory of each streaming command, on some input and on ten times as much.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeStorage } from 'airwire/amr';
import { createRandom } from '../../src/core/random.js';
import { projectPath } from '../support/files.js';
import { amrFrames } from './speed/signals.js';

const cwd = mkdtempSync(join(tmpdir(), 'airwire-'));
const REPORT = "data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";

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
  ['`amr pack`', '1 h', 'amr pack #.amr -o #.pcap'],
  ['`amr extract`', '1 h', 'amr extract #.pcap --out-dir .'],
  ['`winmor encode`', '120 kB', 'winmor encode #.data --modulation 16psk -o #.wav'],
  ['`winmor decode`', '120 kB', 'winmor decode #.wav -o #.out'],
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
