import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeSdp, encodeSdp, unwrap } from '../../../src/amr/rfc4867/index.js';

const plain = { wideband: false, channels: 1, octetAlign: false };

test('reads an offer with several payload types and sections', () => {
  const offer = `v=0
    m=audio 1324 RTP/AVP 107 96 110
    a=fmtp:107 octet-align=1;mode-change-capability=2;max-red=0;x-unknown=3
    a=rtpmap:107 AMR-WB/16000/2
    a=rtpmap:96 AMR/8000
    a=rtpmap:110 telephone-event/8000
    a=fmtp:110 0-15
    a=maxptime:240
    m=audio 1326 RTP/AVP 107 98
    a=rtpmap:107 AMR/8000/1
    a=rtpmap:98 AMR-WB+/72000/2`;
  expect(unwrap(decodeSdp(offer))).toEqual([
    {
      payloadType: 107,
      wideband: true,
      channels: 2,
      octetAlign: true,
      modeChangeCapability: 2,
      maxRed: 0,
      maxptime: 240,
    },
    { payloadType: 96, ...plain, maxptime: 240 },
    { payloadType: 107, ...plain },
  ]);
});

test.each([
  'a=rtpmap:97 AMR/8000/1\r\na=fmtp:97 mode-set=0,2,7; octet-align=1\r\n',
  '\ufeffA=RTPMAP:97 amr/8000\rA=FMTP:97 Mode-Set=0,2,7;OCTET-ALIGN=1;',
  ' a = rtpmap : 97\tAMR / 8000 / 1 \n\n a=fmtp: 97  mode-set = 0, 2 ,7 ;; octet-align = 1 ',
  'a=rtpmap:97 AMR/8000\na=fmtp:97 octet-align mode-set=0,2,7',
  'a=rtpmap:97 AMR/8000\na=fmtp:97 octet-align=1\na=fmtp:97 mode-set=0,2,7',
])('reads %j', (text) => {
  expect(unwrap(decodeSdp(text))).toEqual([{ payloadType: 97, ...plain, octetAlign: true, modeSet: [0, 2, 7] }]);
});

test.each(['crc=1', 'robust-sorting=1', 'interleaving=30'])('%s implies octet-aligned packing', (parameter) => {
  expect(unwrap(decodeSdp(`a=rtpmap:99 AMR-WB/16000\na=fmtp:99 ${parameter}`))[0].octetAlign).toBe(true);
});

test.each([
  ['AMR/16000', '', 'clock rate of AMR must be 8000'],
  ['AMR/8000/7', '', 'channels must be from 1 to 6'],
  ['AMR/8000', 'octet-align=yes', 'octet-align must be from 0 to 1, but is "yes"'],
  ['AMR/8000', 'mode-set=0,8', 'mode-set must be from 0 to 7'],
  ['AMR/8000', 'interleaving=0', 'interleaving'],
])('refuses %s with %j', (name, parameters, message) => {
  expect(decodeSdp(`a=rtpmap:97 ${name}\na=fmtp:97 ${parameters}`).error.message).toContain(message);
});

test('writes every parameter, and reads it back', () => {
  const media = {
    payloadType: 99,
    wideband: true,
    channels: 2,
    octetAlign: true,
    crc: true,
    robustSorting: true,
    interleaving: 30,
    modeSet: [0, 8],
    modeChangePeriod: 2,
    modeChangeCapability: 2,
    modeChangeNeighbor: true,
    maxRed: 0,
    ptime: 40,
    maxptime: 100,
  };
  expect(unwrap(decodeSdp(encodeSdp(media)))).toEqual([media]);
  expect(encodeSdp({ payloadType: 97 })).toBe('a=rtpmap:97 AMR/8000/1\r\n');
  expect(encodeSdp({ payloadType: 97, crc: true })).toContain('a=fmtp:97 octet-align=1; crc=1\r\n');
  expect(() => encodeSdp({ payloadType: 97, modeSet: [8] })).toThrow('modeSet[0]');
});

test.each([
  'octet-align=0',
  'octet-align=0; crc=0; robust-sorting=0',
  'octet-align=1; crc=0',
  'mode-change-neighbor=0',
])('section 8.3.1: %s is returned unchanged', (parameters) => {
  const text = `a=rtpmap:97 AMR/8000/1\r\na=fmtp:97 ${parameters}\r\n`;
  expect(encodeSdp(unwrap(decodeSdp(text))[0])).toBe(text);
});

test('a flag that was not stated stays out, and one that was can be turned on', () => {
  expect(encodeSdp(unwrap(decodeSdp('a=rtpmap:97 AMR/8000'))[0])).toBe('a=rtpmap:97 AMR/8000/1\r\n');
  const [offer] = unwrap(decodeSdp('a=rtpmap:97 AMR/8000\na=fmtp:97 octet-align=0'));
  expect(encodeSdp({ ...offer, octetAlign: true })).toContain('a=fmtp:97 octet-align=1\r\n');
});

test('packet times may have a fraction', () => {
  const [media] = unwrap(decodeSdp('a=rtpmap:96 AMR/8000\r\na=ptime:20.5\r\na=maxptime:240.00\r\n'));
  expect(media).toMatchObject({ ptime: 20.5, maxptime: 240 });
  expect(encodeSdp(media)).toContain('a=ptime:20.5\r\na=maxptime:240\r\n');
  for (const time of ['0', '20,5', '-20', '2e1']) {
    expect(decodeSdp(`a=rtpmap:96 AMR/8000\na=ptime:${time}`).error.message).toContain('ptime must be');
  }
});

test('arbitrary parameters give an error, or a value that can be written', () => {
  const word = fc.constantFrom(
    'crc',
    'mode-set',
    'interleaving',
    'octet-align',
    '=',
    ';',
    ',',
    ' ',
    '0',
    '1',
    '9',
    '\n',
    '__proto__',
  );
  fc.assert(
    fc.property(fc.array(word), (words) => {
      const result = decodeSdp(`a=rtpmap:97 AMR/8000\na=fmtp:97 ${words.join('')}`);
      if (result.ok) expect(encodeSdp(result.value[0])).toContain('a=rtpmap:97');
      else expect(result.error.code).toBe('bad-format');
    }),
  );
});
