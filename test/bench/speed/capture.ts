// `amr extract` beside tshark printing the payloads, as whole processes, on a call of one hour.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeStorage } from 'airwire/amr';
import { projectPath } from '../../support/files.js';
import { amrFrames } from './signals.js';
import type { Contestant, Job } from './timing.js';

const SECONDS = 3600;
const AIRWIRE = [process.execPath, projectPath('dist/cli.js'), 'amr'];
const TSHARK = 'tshark -n -r call.pcap -d udp.port==5004,rtp -T fields -e rtp.payload'.split(' ');

let folder: string | undefined;

/** The CPU time of a process with all its threads, as the shell's `times` tells it. */
function cpuSecondsOf(command: string[]) {
  const script = '"$@" > /dev/null && times';
  const { status, stdout, stderr } = spawnSync('sh', ['-c', script, 'sh', ...command], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  return [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].reduce(
    (sum, [, minutes, seconds]) => sum + 60 * +minutes + +seconds,
    0,
  );
}

/** The capture is made only if the job is run. */
function wholeProcess(command: string[]): Contestant {
  return () => {
    if (!folder) {
      folder = mkdtempSync(join(tmpdir(), 'airwire-'));
      process.on('exit', () => rmSync(folder, { recursive: true }));
      writeFileSync(
        join(folder, 'call.amr'),
        encodeStorage({ wideband: false, channels: 1, frames: amrFrames(50 * SECONDS) }),
      );
      cpuSecondsOf([...AIRWIRE, 'pack', 'call.amr', '-o', 'call.pcap']);
    }
    return 1 / cpuSecondsOf(command);
  };
}

export function* captureJobs(): Generator<Job> {
  const hasTshark = spawnSync('tshark', ['-v']).status === 0;
  yield {
    name: '`amr extract`, one hour, whole process',
    unit: '× real time',
    scale: SECONDS,
    ours: wholeProcess([...AIRWIRE, 'extract', 'call.pcap']),
    peers: [{ name: 'tshark', run: hasTshark ? wholeProcess(TSHARK) : undefined, target: 2 }],
  };
}
