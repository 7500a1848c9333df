import { accessSync, constants, existsSync } from 'node:fs';
import { join } from 'node:path';
import type { MonitorEvent } from '../../m17/monitor/events.js';
import { dataOf } from '../../m17/monitor/summary.js';
import { fileError } from '../io/exit.js';
import { makeFolder, type Output, openOutput } from '../io/output.js';
import { tell, warn } from '../io/terminal.js';
import { lackOf } from './codec2.js';
import type { Sink } from './payload-files.js';
import { openFrameFile, openSoundFile, type VoiceFile } from './voice-file.js';

interface Call {
  readonly time: string;
  addresses: string;
  readonly paths: string[];
  voice?: VoiceFile;
  data?: Output;
  /** The payload of a packet, until it is known whether it is a text message. */
  packet?: Uint8Array;
  text?: string;
}

/** The files of `--out-dir`: one for each call, which appears as the call ends. */
export class CallFiles implements Sink {
  private readonly folder: string;
  private readonly live: boolean;
  private readonly calls = new Map<number, Call>();
  /** The paths that are being written. */
  private readonly taken = new Set<string>();
  /** The calls that have ended, where their files must wait for `commit`. */
  private readonly held?: Call[];
  private readonly hasSound: boolean;
  private startTime?: number;

  /** A `live` input is named by the clock. With `hold`, no file appears before `commit`. */
  constructor(folder: string, { live, hold }: { live: boolean; hold: boolean }) {
    [this.folder, this.live, this.held] = [folder, live, hold ? [] : undefined];
    makeFolder(folder);
    try {
      accessSync(folder, constants.W_OK);
    } catch (error) {
      throw fileError('write', folder, error);
    }
    const lack = lackOf('c2dec');
    this.hasSound = !lack;
    if (lack) warn(`speech is kept as Codec 2 frames, as ${lack}`);
  }

  async write(event: MonitorEvent): Promise<void> {
    if (event.event === 'input') this.startTime = event.startTime;
    if (!('transmission' in event) || event.transmission === undefined) return;
    const call = this.calls.get(event.transmission) ?? {
      time: this.timeOf(event.time),
      addresses: 'unknown',
      paths: [],
    };
    this.calls.set(event.transmission, call);
    if ('destination' in event && event.source && event.destination) {
      call.addresses = `${safe(event.source)}_to_${safe(event.destination)}`;
    }
    if (event.event === 'voice') {
      call.voice ??= this.hasSound ? openSoundFile(this.pathFor(call, 'wav')) : openFrameFile(this.pathFor(call, 'c2'));
      await call.voice.write(event);
    } else if (event.event === 'data') {
      call.data ??= openOutput(this.pathFor(call, 'data'));
      call.data.write(event.data);
    } else if (event.event === 'packet') call.packet = dataOf(event);
    else if (event.event === 'text' && event.from === 'sms') call.text = `${event.text}\n`;
    else if (event.event === 'transmission') {
      this.calls.delete(event.transmission);
      await this.end(call);
    }
  }

  commit(): void {
    for (const call of this.held ?? []) this.keep(call);
  }

  private async end(call: Call): Promise<void> {
    await call.voice?.endCall();
    if (call.packet) {
      call.data = openOutput(this.pathFor(call, call.text ? 'txt' : 'data'));
      call.data.write(call.text ?? call.packet);
    }
    if (this.held) this.held.push(call);
    else this.keep(call);
  }

  private keep({ voice, data, paths }: Call): void {
    voice?.commit();
    data?.commit();
    for (const path of paths) {
      this.taken.delete(path);
      tell(`wrote ${path}`);
    }
  }

  /** A name that no file has yet. */
  private pathFor({ time, addresses, paths }: Call, ending: string): string {
    for (let copy = 1; ; copy++) {
      const path = join(this.folder, `${time}_${addresses}${copy > 1 ? `_${copy}` : ''}.${ending}`);
      if (this.taken.has(path) || existsSync(path)) continue;
      this.taken.add(path);
      paths.push(path);
      return path;
    }
  }

  /** The date and time in UTC where they are known, as 20260121T093005Z; else the time into the file, as 00h01m05s. */
  private timeOf(time: number): string {
    const date = new Date(this.startTime ? 1000 * (this.startTime + time) : this.live ? Date.now() : Number.NaN);
    if (!Number.isNaN(date.getTime())) return date.toISOString().replace(/[-:]|\.\d+/g, '');
    const parts = [time / 3600, (time / 60) % 60, time % 60];
    return parts.map((part, i) => `${Math.floor(Math.max(0, part))}`.padStart(2, '0') + 'hms'[i]).join('');
  }
}

/** An address may have slashes, spaces and full stops, or start with @ or #. */
function safe(address: string): string {
  return address.replace(/^[@#]/, '').replace(/[^A-Za-z0-9-]/g, '-');
}
