// For each scope of `npm run test:mutants`, the files to mutate and the quick tests that must notice. A part of a file
// is [file, text in its first line, text in its last line], and runs to the end without the third.
const SCOPES = {
  keys: {
    mutate: [
      'src/m17/scrambler.ts',
      'src/m17/draft2020/{encryption,sender,stream,voice,receiver/payload-reader}.ts',
      ['src/m17/draft2020/receiver/index.ts', 'checkSeed(', 'checkHmacKey('],
      ['src/m17/draft2020/receiver/index.ts', 'const keys', 'const keys'],
      ['src/m17/draft2020/receiver/link.ts', 'this.keys.hmacKey', 'if (!setup.ok) return'],
      ['src/m17/draft2020/receiver/stream-reader.ts', 'private read(', 'return told'],
      'src/m17/v2/{encryption,digest,aes/index,signature/index,receiver/signature-reader}.ts',
      ['src/m17/v2/receiver/payload-reader.ts', 'if (verify !==', 'if (verify !=='],
      ['src/m17/v2/receiver/payload-reader.ts', 'class PayloadReader'],
      ['src/m17/v2/sender.ts', 'if (sign !==', 'if (sign !=='],
      ['src/m17/v2/sender.ts', 'let nonceSpent', '    }'],
      ['src/m17/v2/sender.ts', 'nonceSpent ||=', 'nonceSpent ||='],
      ['src/m17/v2/sender.ts', 'function encryptionOf'],
      ['src/m17/v2/stream-writer.ts', 'const last =', 'const signed ='],
      ['src/m17/monitor/options.ts', 'checkHmacKey(', 'if (given)'],
      ['src/m17/monitor/outcome.ts', 'this.checkSigned(', 'delivering.add'],
      ['src/m17/monitor/outcome.ts', 'if (unsigned)', 'is not signed'],
      ['src/m17/monitor/summary.ts', "'bad-key'", "'bad-key'"],
    ],
    tests: [/^m17.*\/(keys|scrambler|outcome|signature)\./, /^m17\/draft2020\/(sender|stream|voice)\./],
  },
  m17: {
    mutate: [
      'src/m17/{address,bridge,station,symbols}.ts',
      'src/m17/draft2020/{frame,packet,start-stream,superframe,sync,types}.ts',
    ],
    tests: [
      /^m17\/(address|bridge|station|symbols)\./,
      /^m17\/draft2020\/(frame|packet|start-stream|superframe|types)\./,
    ],
  },
  amr: {
    mutate: ['src/amr/frame-types.ts', 'src/amr/draft2000/{payload,payload-frame,sorting,parity,packetizer}.ts'],
    tests: [/^amr\/frame-types\./, /^amr\/draft2000\/(payload|payload-frame|parity|packetizer)\./],
  },
  winmor: {
    mutate: [
      'src/winmor/{block,frame,callsign,control,modes,trellis,trellis-code}.ts',
      'src/core/symbols.ts',
      'src/winmor/modem/{modulator,waveform}.ts',
    ],
    tests: [/^winmor\/(block|frame|callsign|control|modes|trellis)\./, /^winmor\/modem\/waveform\./],
  },
  link: {
    mutate: ['src/winmor/arq/*.ts', '!src/winmor/arq/{station,simulation,traffic}.ts'],
    tests: [/^winmor\/arq\/(?!(delays|station|simulation)\.)/],
  },
  station: { mutate: ['src/winmor/arq/station.ts'], tests: [/^winmor\/arq\/station\./] },
};

const { SCOPE } = process.env;
if (!Object.hasOwn(SCOPES, SCOPE)) throw new Error(`set SCOPE to one of ${Object.keys(SCOPES).join(', ')}`);

export const scope = SCOPES[SCOPE];
