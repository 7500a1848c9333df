import { expect, test } from 'vitest';
import { chain, formats, m17, m17V2, toTransformStream } from '../../src/index.js';
import { cut, drain } from '../support/stage.js';

/** Gives each input one push late, so that only `flush` lets the last one out. */
function delay(name, nothing: unknown = []) {
  let held = nothing;
  const swap = (next) => {
    const given = held;
    held = next;
    return given;
  };
  return { push: (input) => swap(Array.isArray(nothing) ? [input + name] : input), flush: () => swap(nothing) };
}

test('flush runs through all stages in order, and leaves the chain as new', () => {
  const stage = chain(delay('a'), delay('b'), delay('c'));
  for (let round = 0; round < 2; round++) {
    expect(['1', '2', '3', '4'].map((input) => stage.push(input))).toEqual([[], [], [], ['1abc']]);
    expect(stage.flush()).toEqual(['2abc', '3abc', '4abc']);
  }
});

test('arrays pass whole, and what flush gathers is joined', () => {
  const stage = chain(delay('', new Float32Array()), delay('', new Float32Array()));
  stage.push(Float32Array.of(1, 2));
  stage.push(Float32Array.of(3));
  expect(stage.flush()).toEqual(Float32Array.of(1, 2, 3));
});

test('after a stage that gives lists, the output is a list', () => {
  const twice = { push: (bytes) => [bytes, bytes], flush: () => [] };
  const stage = chain(twice, { push: (bytes) => bytes.map((byte) => byte + 1), flush: () => Uint8Array.of(9) });
  expect(stage.push(Uint8Array.of(1))).toEqual([Uint8Array.of(2), Uint8Array.of(2)]);
  expect(stage.flush()).toEqual([Uint8Array.of(9)]);
});

test("an output with fields, such as a station's, is joined field by field", () => {
  const last = {
    push: (audio) => ({ audio, events: ['push'] }),
    flush: () => ({ audio: Float32Array.of(2), events: ['flush'] }),
  };
  const stage = chain(delay('', new Float32Array()), last);
  stage.push(Float32Array.of(1));
  expect(stage.flush()).toEqual({ audio: Float32Array.of(1, 2), events: ['push', 'flush'] });
});

test('what is no stage is refused by its place', () => {
  expect(() => chain(delay('a'), m17.createDemodulator)).toThrow('stage 2 must be a stage');
  expect(() => toTransformStream(undefined)).toThrow('stage must be a stage');
});

test('a stream of the bytes of a stereo WAV file becomes a stream of events', async () => {
  const wire = m17V2.encodePacket({ destination: '@ALL', source: 'AB1CD', ...m17V2.smsData('73') });
  const mono = drain(m17.createModulator({ sampleRate: 44_100 }), [wire]);
  const samples = Float32Array.from([...mono].flatMap((sample) => [sample / 2, sample / 2]));
  const file = formats.encodeWav({ sampleRate: 44_100, channels: 2, samples });

  const listener = chain(
    formats.createAudioReader({ sampleRate: 48_000 }),
    m17.createDemodulator(),
    m17V2.createReceiver(),
  );
  const events = [];
  for await (const event of ReadableStream.from(cut(file, 1, 5000)).pipeThrough(toTransformStream(listener)))
    events.push(event);
  expect(events).toContainEqual({ event: 'text', from: 'sms', text: '73' });
  expect(events).toEqual(drain(listener, [file]));
});

test('a stream leaves out empty arrays, and fails with what its stage throws', async () => {
  const read = async (stage, inputs) => {
    const outputs = [];
    for await (const output of ReadableStream.from(inputs).pipeThrough(toTransformStream(stage))) outputs.push(output);
    return outputs;
  };
  expect(await read(delay('', new Uint8Array()), [Uint8Array.of(1)])).toEqual([Uint8Array.of(1)]);
  await expect(read(m17.createDemodulator(), ['text'])).rejects.toMatchObject({ code: 'bad-value' });
});
