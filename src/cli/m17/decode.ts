import { resolve } from 'node:path';
import type { Command } from 'commander';
import { IQ_FORMATS, isIqFormat } from '../../formats/iq.js';
import type { FailureEvent, InputEvent, MonitorEvent } from '../../m17/monitor/events.js';
import { createMonitor } from '../../m17/monitor/monitor.js';
import { createNarrator } from '../../m17/monitor/narrator.js';
import type { MonitorOptions } from '../../m17/monitor/options.js';
import { integer } from '../io/arguments.js';
import { audioChannelOption } from '../io/audio.js';
import { asUsage, type Exit, inputError, usageError } from '../io/exit.js';
import { isLive, nameOf, readChunks } from '../io/input.js';
import { endedByCtrlC } from '../io/interrupt.js';
import { print, printJson, tell, warn } from '../io/terminal.js';
import { CallFiles } from './call-files.js';
import { addSharedOptions, flagOf, readKey, refuseOptions, type SharedOptions } from './options.js';
import { PayloadFiles, type Sink } from './payload-files.js';
import { locate } from './sigmf.js';

interface DecodeOptions extends SharedOptions {
  readonly json?: true;
  readonly voice?: string;
  readonly data?: string;
  readonly outDir?: string;
  readonly can?: number;
  readonly publicKey?: string;
  readonly audioChannel?: number;
}

export function addDecodeCommand(parent: Command): void {
  const command = parent
    .command('decode')
    .description('read the transmissions in IQ, baseband, symbols or a capture of reflector traffic')
    .argument('<file>', 'a recording or a capture, or - for standard input')
    .option('--json', 'print every event as a line of JSON')
    .option(
      '--voice <file>',
      'write the speech: as sound to a .wav file, else as Codec 2 frames; - for standard output',
    )
    .option('--data <file>', 'write the data of streams and packets, or - for standard output')
    .option('--out-dir <folder>', 'write a file for each call, as it ends')
    .option('--can <n>', 'v2: hear only this channel access number', integer(0, 15));
  addSharedOptions(command)
    .option('--public-key <key>', 'v2: require a signature by this key of 64 bytes, as hex or @FILE')
    .addOption(audioChannelOption())
    .action(decode);
}

async function decode(given: string, options: DecodeOptions): Promise<void> {
  const { json, voice, data, outDir, format, sampleRate, offset, audioChannel, revision, can } = options;
  const piped = [voice, data].filter((file) => file === '-').length;
  if (piped + Number(json ?? false) > 1)
    throw usageError('only one of --json, --voice - and --data - can have standard output');
  const keys = await keysOf(options);
  const { path, sigmf } = format && format !== 'sigmf' ? { path: given, sigmf: undefined } : await locate(given);
  refuseSameFile({ 'the input': path, '--voice': voice, '--data': data });
  const reading = { name: nameOf(path), format, sampleRate, offsetHz: offset, audioChannel, sigmf, revision, can };
  const monitor = asUsage(() => createMonitor({ ...reading, ...keys }));
  const live = isLive(path);
  const sinks: Sink[] = [new PayloadFiles(voice, data)];
  if (outDir !== undefined) sinks.push(new CallFiles(outDir, { live, hold: keys.verify !== undefined }));
  const report = json ? jsonReport : textReport(piped ? tell : print);
  let input: InputEvent | undefined;

  async function take(events: readonly MonitorEvent[]): Promise<void> {
    for (const event of events) {
      if (event.event === 'failure') {
        if (event.keep) for (const sink of sinks) sink.commit();
        throw exitFor(event, options, input);
      }
      if (event.event === 'warning') warn(event.message);
      else if (event.event === 'input') input = event;
      else if (input) report(event, input);
      for (const sink of sinks) await sink.write(event);
    }
  }
  for await (const chunk of live ? endedByCtrlC(readChunks(path)) : readChunks(path)) await take(monitor.push(chunk));
  await take(monitor.flush());
  for (const sink of sinks) sink.commit();
}

/** One file in two roles would be overwritten. */
function refuseSameFile(roles: Readonly<Record<string, string | undefined>>): void {
  const taken = new Map<string, string>();
  for (const [role, path] of Object.entries(roles)) {
    if (path === undefined || path === '-') continue;
    const earlier = taken.get(resolve(path));
    if (earlier) throw usageError(`${earlier} and ${role} must be two files`);
    taken.set(resolve(path), role);
  }
}

type Report = (event: MonitorEvent, input: InputEvent) => void;

function textReport(say: (line: string) => void): Report {
  const narrator = createNarrator();
  let started = false;
  return (event, { startTime }) => {
    if (startTime && !started) say(`capture: starts at ${new Date(1000 * startTime).toJSON()}`);
    started = true;
    for (const line of narrator.push(event)) say(line);
  };
}

/** Baseband and symbols hold one signal, and give just the receiver's events. The others need their time and place. */
function jsonReport(event: MonitorEvent, { format, startTime }: InputEvent): void {
  if (!/^(wav|raw|sym-|bin-)/.test(format)) {
    printJson(event.event === 'transmission' && startTime ? { ...event, startTime: startTime + event.time } : event);
  } else if ('time' in event && event.event !== 'transmission') {
    const { time, duration, transmission, lostBefore, ...rest } = event;
    printJson(rest);
  }
}

/** The monitor's message, with options as they are written here. */
function exitFor({ error: { code, message } }: FailureEvent, options: DecodeOptions, input?: InputEvent): Exit {
  if (code === 'bad-value') return usageError(message.replace(/^\w+/, (name) => flagOf(name.replace(/Hz$/, ''))));
  if (!message.startsWith('found no M17 of') || !input || input.format === 'pcap') return inputError(message);
  const revision = options.revision === 'v2' ? 'draft2020' : 'v2';
  return inputError(`${message}; try --revision ${revision}${otherAdvice(input, options)}`);
}

/** What else may keep a file of this format from being heard. */
function otherAdvice({ format, sampleRate }: InputEvent, { offset }: DecodeOptions): string {
  const anywhere = offset === undefined ? '' : ', or no --offset';
  const rate = `, or check that the sample rate is ${sampleRate} Hz`;
  if (isIqFormat(format)) return `${anywhere}, or another --format${rate}`;
  if (format === 'raw') return `, or for IQ --format with one of ${IQ_FORMATS.join(', ')}${rate}`;
  return sampleRate === undefined ? ', or another --format' : anywhere;
}

async function keysOf(options: DecodeOptions): Promise<MonitorOptions> {
  const { scramblerSeed } = options;
  if (options.revision === 'draft2020') {
    refuseOptions(options, ['aesKey', 'publicKey', 'can'], 'is not part of draft2020');
    return { scramblerSeed, hmacKey: await readKey('--hmac-key', options.hmacKey) };
  }
  refuseOptions(options, ['hmacKey'], 'is for --revision draft2020');
  const aesKey = await readKey('--aes-key', options.aesKey);
  const publicKey = await readKey('--public-key', options.publicKey);
  const ciphers = aesKey && (await import('../../m17/v2/aes/index.js'));
  const signing = publicKey && (await import('../../m17/v2/signature/index.js'));
  return asUsage(() => ({
    scramblerSeed,
    aes: aesKey && ciphers?.createAes(aesKey),
    verify: publicKey && signing?.createVerifier(publicKey),
  }));
}
