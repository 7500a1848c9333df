// The jobs of the Frame view.
import {
  type CodecInfo,
  type Explanation,
  encode,
  encodeCHeader,
  encodeVectorFile,
  explain,
  fromHex,
  generateVectors,
  type Json,
  listCodecs,
  toHex,
  type VectorCase,
  type VectorFile,
} from '../../vectors/index.js';
import type { FrameText } from '../address.js';
import { messageOf } from '../text.js';
import type { Saved } from './display.js';

/** An explanation, in a form that survives the way to the page. */
export interface Inspection extends Omit<Explanation, 'error'> {
  readonly wire: Uint8Array;
  readonly error?: string;
  /** Whether the wire was held against an expected value. */
  readonly compared: boolean;
  /** Why the expected value could not be used. */
  readonly expectError?: string;
}

let known: CodecInfo[] | undefined;

export function codecs(): CodecInfo[] {
  known ??= listCodecs();
  return known;
}

/** `typed` is the value that the wire was just made from, which shows the stages of a codec that only encodes. */
export function inspectFrame(frame: FrameText, typed?: string): Inspection {
  const { codec } = frame;
  const options = optionsOf(frame);
  const wire = fromHex(frame.wire.trim().replace(/^"(.*)"$/, '$1'));
  const read = (text = ''): Omit<Inspection, 'compared'> => {
    const expect = text.trim() === '' ? undefined : readValue(codec, 'the expected value', text);
    const { error, ...rest } = explain(codec, wire, { options, expect });
    return { ...rest, wire, error: error?.message };
  };
  if (frame.expect.trim() === '') return { ...read(typed), compared: false };
  try {
    return { ...read(frame.expect), compared: true };
  } catch (error) {
    return { ...read(typed), compared: false, expectError: messageOf(error) };
  }
}

/** The wire of a value, as hex. */
export function encodeValue(frame: FrameText, text: string): string {
  return toHex(encode(frame.codec, readValue(frame.codec, 'the value', text), optionsOf(frame)));
}

/** The frame that is shown as the first case, and then those that `airwire vectors generate` gives. */
export function vectorFile(frame: FrameText, typed: string | undefined, language: 'json' | 'c'): Saved {
  const generated = generateVectors(frame.codec);
  const file: VectorFile = { ...generated, cases: [...caseOf(frame, typed), ...generated.cases] };
  const text = language === 'c' ? encodeCHeader(file) : encodeVectorFile(file);
  return { name: `${frame.codec}.${language === 'c' ? 'h' : 'json'}`, blob: new Blob([text]) };
}

function caseOf(frame: FrameText, typed: string | undefined): VectorCase[] {
  const { wire, value, error } = inspectFrame({ ...frame, expect: '' }, typed);
  const options = optionsOf(frame) as VectorCase['options'];
  const shown = { id: 0, note: 'the frame in the workbench', options, wire: toHex(wire) };
  if (error) return [{ ...shown, check: 'decode', rejected: true }];
  if (value === undefined)
    return typed ? [{ ...shown, check: 'encode', value: readValue(frame.codec, '', typed) }] : [];
  return [{ ...shown, check: encodesTo(frame, value, shown.wire) ? 'both' : 'decode', value }];
}

/** A decoder may take what no encoder sends. */
function encodesTo(frame: FrameText, value: Json, wire: string): boolean {
  try {
    return encodeValue(frame, JSON.stringify(value)) === wire;
  } catch {
    return false;
  }
}

function optionsOf({ options }: FrameText): Json | undefined {
  return options.trim() === '' ? undefined : readJson('the options field', options);
}

/** Bare text is a string if the codec takes one, so that the hex `12` is not the number 12. */
function readValue(codec: string, name: string, text: string): Json {
  const isBare = !/^\s*["[{]/.test(text);
  const takesText = isBare && typeof codecs().find((each) => each.name === codec)?.example.value === 'string';
  return takesText ? text.trimEnd() : readJson(name, text);
}

function readJson(name: string, text: string): Json {
  try {
    return JSON.parse(text.trim());
  } catch (error) {
    throw new Error(`${name} is not valid JSON: ${messageOf(error)}`);
  }
}
