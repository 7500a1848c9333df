// Every path reaches all of this folder, so the build makes it one file: Node takes longer to find a file than to read it.
import './bits.js';
import './bytes.js';
import './chain.js';
import './check.js';
import './hex.js';
import './json.js';
import './lazy.js';
import './random.js';
import './stage.js';
import './text.js';
import './wasm.js';

// What every import path exports, so that a program needs only the path of its protocol.
export type { Bytes, Fresh, Samples } from './arrays.js';
export { CodecError, type ErrorCode } from './errors.js';
export { type Failure, type Result, type Success, unwrap } from './result.js';
export type { Stage } from './stage.js';
