// Two stations on one simulated HF channel, through real audio and on simulated time.
import { concat, concatBytes } from '../../core/bytes.js';
import { type ChannelOptions, createChannel, NOISE_BANDWIDTH_HZ } from '../../dsp/channel.js';
import type { ModemFrame } from '../modem/frame.js';
import { bodyPower, DEFAULT_LEVEL } from '../modem/modulator.js';
import { type Bandwidth, type Carriers, type Mode, SAMPLE_RATE, SHORT_FRAMES } from '../modes.js';
import type { LinkAction, SessionEnd } from './events.js';
import type { Speed } from './speed.js';
import { acknowledgedBytes, roundTripSeconds } from './state.js';
import { createStation, type Station, TICK } from './station.js';
import { summarize, type Traffic } from './traffic.js';

/** The two stations and the channel between them. `snrDb` refers to the mean power of each frame after its pilot. */
export interface SimulationOptions extends Omit<ChannelOptions, 'sampleRate' | 'signalPower' | 'clockPpm'> {
  /** The answering station's. */
  readonly bandwidth: Bandwidth;
  readonly speed?: Speed;
  /** For the call too. Default 180. */
  readonly timeout?: number;
  /** The seconds that a signal takes to reach the other station. Default 0. */
  readonly delay?: number;
}

/** One second of a simulation. */
export interface Progress {
  /** What a listener at the answering station hears. */
  readonly audio: Float32Array;
  readonly seconds: number;
  readonly acknowledged: number;
}

/** How a simulation ended, as the sender saw it. */
export interface SimulationResult extends Omit<SessionEnd, 'received'>, Traffic {
  /** What the answering station delivered. */
  readonly received: Uint8Array;
  /** From the call until both stations were disconnected. */
  readonly seconds: number;
  /** As the sender measured it. */
  readonly roundTrip?: number;
}

const TICK_SAMPLES = TICK * SAMPLE_RATE;
const CALLER = 'N0CALL';
const ANSWERER = 'N0CALL-1';
/** The amplitude that a fading signal and Gaussian noise all but never pass, over their usual ones. */
const FADING_PEAK = 3;
const NOISE_PEAK = 5.5;

/** A station with all that it has done. */
interface Party {
  readonly station: Station;
  readonly actions: LinkAction[];
  /** Gives the frame that it is sending the same mean power as every other. */
  gain: number;
  /** What it has sent, from the tick that is arriving now to the latest. */
  readonly sent: Float32Array;
  heard: Float32Array;
}

/** Calls, sends the data and disconnects. It yields after each simulated second. */
export function* simulate(data: Uint8Array, options: SimulationOptions): Generator<Progress, SimulationResult> {
  const { bandwidth, speed, timeout = 180, delay = 0, ...impairments } = options;
  const signalPower = signalPowerFor(options);
  const [forth, back] = [0, 1].map(() => createChannel({ ...impairments, sampleRate: SAMPLE_RATE, signalPower }));
  const parties = [CALLER, ANSWERER].map(
    (callsign): Party => ({
      station: createStation({ callsign, bandwidth, speed, timeout, callTimeout: timeout }),
      actions: [],
      gain: 0,
      sent: new Float32Array(TICK_SAMPLES + Math.round(delay * SAMPLE_RATE)),
      heard: new Float32Array(TICK_SAMPLES),
    }),
  );
  const [sender, receiver] = parties;
  sender.station.command({ event: 'write', data });
  sender.station.command({ event: 'connect', target: ANSWERER });
  sender.station.command({ event: 'close' });

  let roundTrip: number | undefined;
  while (!parties.every(isDone)) {
    const ticks: Float32Array[] = [];
    while (ticks.length * TICK_SAMPLES < SAMPLE_RATE) {
      for (const party of parties) exchange(party, signalPower);
      receiver.heard = forth.push(airAt(receiver, sender));
      // With no delay the air is the same at both ends.
      sender.heard = delay > 0 ? back.push(airAt(sender, receiver)) : receiver.heard;
      ticks.push(receiver.heard);
    }
    const { link } = sender.station;
    roundTrip = roundTripSeconds(link) ?? roundTrip;
    const acknowledged = endOf(sender)?.acknowledged ?? acknowledgedBytes(link);
    yield { audio: concat(Float32Array, ticks), seconds: link.now, acknowledged };
  }

  const { reason, complete, written, acknowledged } = endOf(sender) as SessionEnd;
  const received = concatBytes(receiver.actions.flatMap((action) => (action.event === 'data' ? [action.data] : [])));
  const traffic = summarize(sender.actions.filter((action) => action.event === 'send'));
  return { reason, complete, written, acknowledged, received, seconds: sender.station.link.now, roundTrip, ...traffic };
}

/** Lets a station hear one tick, and puts what it sends on its way. */
function exchange(party: Party, signalPower: number): void {
  const { audio, events } = party.station.push(party.heard);
  for (const event of events) {
    party.actions.push(event);
    if (event.event === 'send') party.gain = Math.sqrt(signalPower / bodyPower(modeOfFrame(event.frame)));
  }
  const latest = party.sent.copyWithin(0, TICK_SAMPLES).subarray(-TICK_SAMPLES);
  for (let i = 0; i < TICK_SAMPLES; i++) latest[i] = party.gain * audio[i];
}

function airAt(near: Party, far: Party): Float32Array {
  const air = near.sent.slice(-TICK_SAMPLES);
  for (let i = 0; i < TICK_SAMPLES; i++) air[i] += far.sent[i];
  return air;
}

function modeOfFrame(frame: ModemFrame): Mode {
  if (frame.kind !== 'data') return { modulation: SHORT_FRAMES[frame.kind].modulation, carriers: 1 };
  return { modulation: frame.modulation, carriers: frame.blocks.length as Carriers };
}

/** The most power that keeps the channel's audio within full scale. 15 × 4FSK has the highest peaks for its power. */
function signalPowerFor({ snrDb = Infinity, fading, carrier, morse, crashes }: SimulationOptions): number {
  const signalPeak =
    (DEFAULT_LEVEL / Math.sqrt(bodyPower({ modulation: '4fsk', carriers: 15 }))) * (fading ? FADING_PEAK : 1.25);
  const noise = 10 ** (-snrDb / 10) + powerOf(crashes);
  const noisePeak = NOISE_PEAK * Math.sqrt((noise * SAMPLE_RATE) / 2 / NOISE_BANDWIDTH_HZ);
  return (signalPeak + noisePeak + Math.sqrt(2 * powerOf(carrier)) + Math.sqrt(2 * powerOf(morse))) ** -2;
}

function powerOf(interference?: { readonly db: number }): number {
  return interference ? 10 ** (interference.db / 10) : 0;
}

function isDone({ station: { link }, actions }: Party): boolean {
  return link.phase === 'disconnected' && actions.every((action) => action.event !== 'send' || action.end <= link.now);
}

function endOf({ station, actions }: Party): SessionEnd | undefined {
  return station.link.phase === 'disconnected' ? actions.find((action) => action.event === 'disconnected') : undefined;
}
