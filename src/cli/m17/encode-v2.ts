import { randomBytes } from 'node:crypto';
import { concatBytes } from '../../core/bytes.js';
import type { Stage } from '../../core/stage.js';
import { createCutter } from '../../m17/cutter.js';
import { aesNonce, createAes } from '../../m17/v2/aes/index.js';
import { createBertSender } from '../../m17/v2/bert.js';
import { STREAM_PAYLOAD_BYTES } from '../../m17/v2/frame.js';
import { type Meta, textBlocks } from '../../m17/v2/meta.js';
import { encodePacket } from '../../m17/v2/packet.js';
import { MAX_PACKET_BYTES, PROTOCOLS, smsData } from '../../m17/v2/packet-data.js';
import { createSender, type Sender, type SenderOptions } from '../../m17/v2/sender.js';
import { CODEC2_FRAME_BYTES } from '../../m17/v2/voice.js';
import { asUsage, inputError, usageError } from '../io/exit.js';
import { nameOf, readChunks, readWhole } from '../io/input.js';
import {
  addressesOf,
  type EncodeOptions,
  openSpeech,
  requireFile,
  sendStream,
  type Transmission,
} from './encode-options.js';
import { readKey, refuseOptions } from './options.js';

const FOR_STREAMS = ['mode', 'data', 'scramblerSeed', 'scramblerBits', 'aesKey', 'nonce', 'privateKey'] as const;
const IN_META = ['text', 'position', 'originator', 'reflector'] as const;
/** The data beside a day of voice is about this much. */
const MAX_SIDE_DATA = 2 ** 24;

export async function transmitV2(file: string | undefined, options: EncodeOptions): Promise<Transmission> {
  refuseOptions(options, ['hmacKey', 'hmacKeyIndex', 'keyIndex'], 'is for --revision draft2020');
  const { sms, bert } = options;
  if (sms !== undefined || bert !== undefined) {
    const flag = bert ? '--bert' : '--sms';
    if (file !== undefined) throw usageError(`${flag} takes the place of a file, but ${file} was named too`);
    refuseOptions(options, ['as', 'type'], `does not go with ${flag}`);
  }
  if (bert !== undefined) {
    refuseOptions(options, [...FOR_STREAMS, ...IN_META, 'destination', 'can'], 'does not go with --bert');
    return bertFrames(bert);
  }
  if (sms !== undefined || options.as === 'packet') return packet(file, options);
  refuseOptions(options, ['type'], 'is for --as packet');
  const path = requireFile(file);
  if (options.as !== 'data') return voice(path, options);
  refuseOptions(options, ['mode', 'data'], 'is for voice');
  return sendStream(await senderFor('data', options), path, readChunks(path), { unit: 1, frame: STREAM_PAYLOAD_BYTES });
}

function* bertFrames(count: number): Generator<Uint8Array> {
  const sender = createBertSender();
  for (let sent = 0; sent < count; sent++) yield sender.push(1);
  yield sender.flush();
}

async function packet(file: string | undefined, options: EncodeOptions): Promise<Transmission> {
  const { sms, type = PROTOCOLS.raw, can } = options;
  refuseOptions(options, FOR_STREAMS, 'is for streams');
  const [meta, ...more] = metaOf(options);
  if (more.length > 0) throw usageError('a packet has one META: a position, callsigns, or up to 13 bytes of text');
  const addresses = addressesOf(options);
  const data =
    sms === undefined
      ? { protocol: type, payload: await readWhole(requireFile(file), MAX_PACKET_BYTES - 1) }
      : asUsage(() => smsData(sms));
  return [asUsage(() => encodePacket({ ...addresses, can, meta, ...data }))];
}

async function voice(path: string, options: EncodeOptions): Promise<Transmission> {
  const { data } = options;
  if (data === '-' && path === '-') throw usageError('voice and --data cannot both come from standard input');
  const { mode, frames } = await openSpeech(path, {
    asked: options.mode,
    usual: data ? '1600' : '3200',
    seconds: 0.04,
  });
  const unit = CODEC2_FRAME_BYTES;
  if (mode === '1600') {
    const side = data ? await readWhole(data, MAX_SIDE_DATA) : new Uint8Array();
    const sender = withData(await senderFor('voice+data', options), side, nameOf(data ?? ''));
    return sendStream(sender, path, frames, { unit, frame: unit });
  }
  if (mode !== '3200') throw usageError(`v2 carries Codec 2 modes 3200 and 1600, but the mode is ${mode}`);
  refuseOptions(options, ['data'], 'needs voice of mode 1600, which leaves room for it');
  return sendStream(await senderFor('voice', options), path, frames, { unit, frame: STREAM_PAYLOAD_BYTES });
}

/** Puts the next 8 bytes of data after each Codec 2 frame, and zeros once it has run out. */
function withData(sender: Sender, data: Uint8Array, name: string): Stage<Uint8Array, Uint8Array> {
  const cutter = createCutter(CODEC2_FRAME_BYTES);
  let sent = 0;
  function payloadOf(frame: Uint8Array): Uint8Array {
    const payload = new Uint8Array(STREAM_PAYLOAD_BYTES);
    payload.set(frame);
    payload.set(data.subarray(sent, sent + CODEC2_FRAME_BYTES), CODEC2_FRAME_BYTES);
    sent += CODEC2_FRAME_BYTES;
    return payload;
  }
  return {
    push: (speech) => sender.push(concatBytes(cutter.push(speech).map(payloadOf))),
    flush() {
      if (sent < data.length) throw inputError(`${name} has ${data.length} bytes, but the voice has room for ${sent}`);
      return sender.flush();
    },
  };
}

async function senderFor(dataType: SenderOptions['dataType'], options: EncodeOptions): Promise<Sender> {
  const { can, scramblerSeed, scramblerBits } = options;
  const aesKey = await readKey('--aes-key', options.aesKey);
  const privateKey = await readKey('--private-key', options.privateKey);
  if (aesKey) refuseOptions(options, ['scramblerSeed'], 'does not go with --aes-key');
  else refuseOptions(options, ['nonce'], 'needs --aes-key');
  if (!scramblerSeed) refuseOptions(options, ['scramblerBits'], 'needs --scrambler-seed');
  if (aesKey || scramblerSeed) refuseOptions(options, IN_META, 'has no room in the META of an encrypted stream');
  const signing = privateKey && (await import('../../m17/v2/signature/index.js'));
  return asUsage(() =>
    createSender({
      ...addressesOf(options),
      dataType,
      can,
      meta: metaOf(options),
      scramblerSeed,
      scramblerBits,
      aes: aesKey && createAes(aesKey),
      nonce: aesKey && (options.nonce ?? freshNonce()),
      sign: privateKey && signing?.createSigner(privateKey),
    }),
  );
}

function freshNonce(): Uint8Array {
  return aesNonce(Math.max(0, Math.floor((Date.now() - Date.UTC(2020, 0, 1)) / 1000)), randomBytes(10));
}

function metaOf(options: EncodeOptions): Meta[] {
  const { text, position, originator, reflector } = options;
  if (originator === undefined) refuseOptions(options, ['reflector'], 'needs --originator');
  const meta: Meta[] = text === undefined ? [] : asUsage(() => textBlocks(text));
  if (position) meta.push({ kind: 'gnss', dataSource: 0, stationType: 0, ...position });
  if (originator !== undefined) meta.push({ kind: 'callsigns', originator, reflector });
  return meta;
}
