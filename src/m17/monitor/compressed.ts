// Audio files and archives that cannot be read here, known by their signatures so that a message can say what to do.
import { CodecError } from '../../core/errors.js';
import { toHex } from '../../core/hex.js';

/** Enough for the longest MP3 frame and the header of the next. */
export const SIGNATURE_BYTES = 1445;

const SIGNATURES: readonly (readonly [string, RegExp])[] = [
  ['a FLAC', /^fLaC/],
  ['an Ogg', /^OggS/],
  ['an MP4', /^....ftyp/s],
  ['an AIFF', /^FORM....AIF[FC]/s],
  ['a Wave64', /^riff\.\x91\xcf/],
  ['a CAF', /^caff/],
  ['an AU', /^\.snd/],
  ['an AMR', /^#!AMR/],
  ['a WebM or Matroska', /^.E\xdf\xa3/s],
];
/** Their first bytes, in hex. */
const PACKED = { gzip: '1f8b08', zip: '504b0304', xz: 'fd377a585a00', Zstandard: '28b52ffd', '7z': '377abcaf271c' };

/** Layer III's kbit/s by the index in a header, for MPEG-1 and for MPEG-2 and 2.5. */
const MPEG1_RATES = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_RATES = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

/** Throws if a file starts as one of those does. */
export function refuseCompressed(name: string, head: Uint8Array): void {
  const start = toHex(head.subarray(0, 6));
  const [packer] = Object.entries(PACKED).find(([, signature]) => start.startsWith(signature)) ?? [];
  if (packer) throw new CodecError('unsupported', `${name} is packed with ${packer}. Unpack it first`);
  const text = String.fromCharCode(...head.subarray(0, 12));
  const kind = SIGNATURES.find(([, signature]) => signature.test(text))?.[0] ?? (isMp3(text, head) && 'an MP3');
  if (!kind) return;
  const quoted = /^[\w./][\w./-]*$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
  const input = /^(standard|the) input$/.test(name) ? 'FILE' : quoted;
  throw new CodecError('unsupported', `${name} is ${kind} file. Convert it first: ffmpeg -i ${input} converted.wav`);
}

/** With no ID3 tag, it takes two frame headers in a row: one alone may be a sample of raw audio. */
function isMp3(text: string, head: Uint8Array): boolean {
  if (text.startsWith('ID3') && head[3] >= 2 && head[3] <= 4) return true;
  const length = mp3FrameBytes(head);
  return length > 0 && mp3FrameBytes(head.subarray(length)) > 0;
}

function mp3FrameBytes([sync, flags, rates]: Uint8Array): number {
  if (sync !== 0xff || (flags & 0xe6) !== 0xe2) return 0;
  const version = (flags >> 3) & 3;
  const kilobits = (version === 3 ? MPEG1_RATES : MPEG2_RATES)[rates >> 4];
  const sampleRate = [44_100, 48_000, 32_000][(rates >> 2) & 3] / [4, Number.NaN, 2, 1][version];
  const length = Math.floor(((version === 3 ? 144_000 : 72_000) * kilobits) / sampleRate);
  return length > 0 ? length + ((rates >> 1) & 1) : 0;
}
