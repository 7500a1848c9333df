// The two passes over a capture.
import { CodecError } from '../../core/errors.js';
import { ok, type Result } from '../../core/result.js';
import { Evidence } from './evidence.js';
import { type CaptureInput, readPackets } from './input.js';
import { type InspectOptions, type Settings, settingsOf } from './options.js';
import { planStreams, type StreamPlan } from './plan.js';
import { Readout } from './readout.js';
import type { CaptureReport } from './report.js';
import type { OpenTrack } from './track.js';

/**
 * Works out the RTP streams of a capture, what each holds, and what is wrong with it. It fails only for a file that
 * cannot be read at all, and throws for bad options.
 */
export async function inspectCapture(
  capture: CaptureInput,
  options: InspectOptions = {},
): Promise<Result<CaptureReport>> {
  return readCapture(capture, settingsOf(options), async () => () => undefined);
}

/** {@link inspectCapture}, with somewhere for the frames to go. `prepare` is told of the tracks between the passes. */
export async function readCapture(
  capture: CaptureInput,
  settings: Settings,
  prepare: (plans: readonly StreamPlan[]) => Promise<OpenTrack>,
): Promise<Result<CaptureReport>> {
  const { onProgress } = settings;
  const evidence = new Evidence(settings);
  const first = await readPackets(capture, Infinity, evidence, (done) => onProgress?.(done / 2));
  if (!first.ok) return first;
  const { packets, faults } = first.value;
  const plans = planStreams(evidence);
  const readout = new Readout(evidence, plans, await prepare(plans));
  for (const fault of faults) readout.findings.add('damaged-file', fault);
  // A file that is still being written is read only as far as the first time.
  if (packets > 0) await readPackets(capture, packets, readout, (done) => onProgress?.(0.5 + done / 2));
  const again = readout.ledger.packets;
  if (again === 0 && packets > 0)
    throw new CodecError('bad-value', 'the capture is read twice, so the function that gives it must start anew');
  if (again < packets)
    readout.findings.add('damaged-file', `only ${again} of its ${packets} packets could be read again`);
  return ok(readout.finish());
}
