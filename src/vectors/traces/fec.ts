import type { ConvolutionalOptions } from '../../fec/convolutional.js';
import type { CrcOptions } from '../../fec/crc.js';
import { type ReedSolomonOptions, reedSolomon } from '../../fec/reed-solomon.js';
import { blockCodeStep, GOLAY, HAMMING } from '../explain/steps/block-code.js';
import { convolveStep } from '../explain/steps/convolutional.js';
import { crcStep } from '../explain/steps/crc.js';
import { unpackStep } from '../explain/steps/framing.js';
import { reedSolomonStep } from '../explain/steps/reed-solomon.js';
import type { Part, Step } from '../explain/trace.js';

/** A code by itself belongs to no specification, and its data has no parts. */
function bare(...steps: Step[]): Part {
  return { section: '', fields: (reader) => reader.data('data'), steps };
}

export function traceCrc(code: CrcOptions): Part {
  return bare(crcStep({ section: '', code }));
}

export function traceReedSolomon(_: Uint8Array, options: ReedSolomonOptions): Part {
  const code = reedSolomon(options);
  const step = reedSolomonStep({ section: '', ...options, codeWith: () => code });
  return options.symbolBits === 8 ? bare(step) : bare(step, unpackStep(options.symbolBits));
}

export function traceConvolutional(_: Uint8Array, options: ConvolutionalOptions): Part {
  return bare(convolveStep('', options), unpackStep(1));
}

export function traceHamming(): Part {
  return { ...bare(blockCodeStep('', HAMMING)), fields: (reader) => reader.number('value', HAMMING.dataBits) };
}

export function traceGolay(): Part {
  return { ...bare(blockCodeStep('', GOLAY)), fields: (reader) => reader.number('value', GOLAY.dataBits) };
}
