import { chain } from '../../../src/core/chain.js';
import { createRandom } from '../../../src/core/random.js';
import { createFmDiscriminator } from '../../../src/dsp/fm.js';
import * as formats from '../../../src/formats/index.js';
import { iqListener, Span, voiceCall } from '../../support/m17-iq.js';
import { metaFile, tarFile } from '../../support/sigmf.js';
import { decoder, inputs, stage, type Target } from '../target.js';

const random = createRandom(1);
const meta = metaFile({ datatype: 'ci16_le', trailing_bytes: 2 }, [
  { sample_start: 3, header_bytes: 4, frequency: 1e8 },
]);
const entries = [
  ['a.sigmf-meta', meta],
  ['a.sigmf-data', random.bytes(200)],
];
const { iq } = new Span(24_000, 0.3).noise(random).m17(voiceCall(random.bytes(32)), { hz: 2000, db: 15 });
const files = formats.IQ_FORMATS.map((format) => ({ input: formats.encodeIq(iq, format), options: format }));

export const targets: Target[] = [
  decoder('SigMF metadata', inputs(meta), formats.decodeSigmfMeta),
  stage(
    'SigMF archive',
    inputs(tarFile(...entries), tarFile(...entries.toReversed())),
    formats.createSigmfArchiveReader,
    20,
  ),
  stage('M17 in IQ', files, (format) => chain(formats.createIqReader(format), iqListener({ sampleRate: 24_000 })), 1),
  stage(
    'FM discriminator',
    files,
    (format) => chain(formats.createIqReader(format), createFmDiscriminator({ sampleRate: 24_000, deviationHz: 2400 })),
    1,
  ),
];
