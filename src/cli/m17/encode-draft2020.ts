import { PAYLOAD_BYTES } from '../../m17/draft2020/frame.js';
import { encodePacket, MAX_PACKET_PAYLOAD } from '../../m17/draft2020/packet.js';
import { createSender } from '../../m17/draft2020/sender.js';
import { ENCRYPTION_TYPES, PADDING_TYPES, STREAM_TYPES } from '../../m17/draft2020/types.js';
import { VOICE_LAYOUTS } from '../../m17/draft2020/voice.js';
import { scramblerSubtype } from '../../m17/scrambler.js';
import { asUsage, usageError } from '../io/exit.js';
import { readChunks, readWhole } from '../io/input.js';
import {
  addressesOf,
  type EncodeOptions,
  MODES,
  openSpeech,
  requireFile,
  sendStream,
  type Transmission,
} from './encode-options.js';
import { readKey, refuseOptions } from './options.js';

export async function transmitDraft(file: string | undefined, options: EncodeOptions): Promise<Transmission> {
  const onlyV2 = [
    'sms',
    'bert',
    'data',
    'can',
    'text',
    'position',
    'originator',
    'reflector',
    'aesKey',
    'nonce',
    'privateKey',
  ] as const;
  refuseOptions(options, onlyV2, 'is not part of draft2020');
  const path = requireFile(file);
  if (options.as === 'packet') return packet(path, options);
  if (options.as === 'data') {
    refuseOptions(options, ['mode', 'hmacKey', 'hmacKeyIndex'], 'is for voice');
    if (options.type === STREAM_TYPES.voice) throw usageError('--type 0xc2 is voice: leave out --as data');
    const sender = await senderFor({ streamType: options.type ?? 0, streamSubtype: 0 }, options);
    return sendStream(sender, path, readChunks(path), { unit: 1, frame: PAYLOAD_BYTES });
  }
  refuseOptions(options, ['type'], 'is for --as packet and --as data');
  const { mode, frames } = await openSpeech(path, { asked: options.mode, usual: '3200', seconds: 0.08 });
  // The modes are listed in the order of the layouts.
  const layout = VOICE_LAYOUTS[MODES.indexOf(mode)];
  const sender = await senderFor({ streamType: STREAM_TYPES.voice, streamSubtype: layout.subtype }, options);
  return sendStream(sender, path, frames, { unit: layout.frameBytes, frame: layout.frames * layout.frameBytes });
}

async function packet(path: string, options: EncodeOptions): Promise<Transmission> {
  const { type } = options;
  refuseOptions(
    options,
    ['mode', 'scramblerSeed', 'scramblerBits', 'keyIndex', 'hmacKey', 'hmacKeyIndex'],
    'is for streams',
  );
  if (type === undefined) throw usageError('a draft2020 packet needs --type, such as 1 for a beacon');
  const addresses = addressesOf(options);
  const payload = await readWhole(path, MAX_PACKET_PAYLOAD);
  return [asUsage(() => encodePacket({ ...addresses, type, payload }))];
}

async function senderFor(
  stream: { streamType: number; streamSubtype: number },
  options: EncodeOptions,
): Promise<ReturnType<typeof createSender>> {
  const { scramblerSeed, scramblerBits, keyIndex = 0, hmacKeyIndex = 0 } = options;
  const hmacKey = await readKey('--hmac-key', options.hmacKey);
  if (!scramblerSeed) refuseOptions(options, ['scramblerBits', 'keyIndex'], 'needs --scrambler-seed');
  if (!hmacKey) refuseOptions(options, ['hmacKeyIndex'], 'needs --hmac-key');
  const start = {
    ...stream,
    encryptionType: scramblerSeed ? ENCRYPTION_TYPES.scrambler : ENCRYPTION_TYPES.none,
    encryptionSubtype: scramblerSeed ? scramblerSubtype(scramblerSeed, scramblerBits) : 0,
    keyIndex,
    paddingType: hmacKey ? PADDING_TYPES.hmac : PADDING_TYPES.null,
    paddingSubtype: hmacKeyIndex,
  };
  return asUsage(() => createSender({ ...addressesOf(options), start, scramblerSeed, hmacKey }));
}
