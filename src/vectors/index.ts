export { fromHex, toHex } from '../core/hex.js';
export * from '../core/index.js';
export type { Json } from '../core/json.js';
export { encodeCHeader } from './c-header.js';
export { type CodecInfo, listCodecs, type OptionInfo, vectorSchema } from './describe.js';
export { decodeVectorFile, encodeVectorFile, type VectorCase, type VectorFile } from './file.js';
export { type GenerateOptions, generateVectors } from './generate.js';
export { decode, encode } from './transcode.js';
export { type CaseFailure, type VerifyReport, verifyVectors } from './verify.js';
