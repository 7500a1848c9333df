// What every import path exports, so that a program needs only the path of its protocol.
export type { Bytes, Fresh, Samples } from './arrays.js';
export { CodecError, type ErrorCode } from './errors.js';
export { type Failure, type Result, type Success, unwrap } from './result.js';
export type { Stage } from './stage.js';
