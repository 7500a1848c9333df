// What the architecture promises of every codec, tried on each through its registry entry.
import { describe, expect, test } from 'vitest';
import { CodecError } from '../../src/core/errors.js';
import { toJson } from '../../src/core/json.js';
import { createRandom } from '../../src/core/random.js';
import { registry } from '../../src/vectors/registry.js';

const isContainer = (value) => typeof value === 'object' && !(value instanceof Uint8Array);

/** Every copy of a value in which one leaf has been replaced, with the path to that leaf. */
function* replacing(value, replacements, path = 'value') {
  if (!isContainer(value)) return yield* replacements(value).map((changed) => [`${path} = ${changed}`, changed]);
  for (const [key, field] of Object.entries(value).slice(0, 12)) {
    for (const [where, changed] of replacing(field, replacements, `${path}.${key}`)) {
      yield [where, Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: changed })];
    }
  }
}

function impossible(leaf, codec) {
  if (leaf === undefined) return [];
  // A soft symbol may be any number.
  if (codec.name === 'm17.symbols') return [Number.NaN];
  return typeof leaf === 'number' ? [Number.NaN, 2 ** 53, -(2 ** 40), `${leaf}`] : [7n];
}

describe.each(registry)('$name', (codec) => {
  const valid = codec.recipes(createRandom(1)).filter(({ rejected, damage }) => !rejected && !damage);

  test('refuses an impossible field with a CodecError, and never truncates it', () => {
    const accepted = new Set();
    for (const { value, options = {} } of valid) {
      for (const [where, changed] of replacing(value, (leaf) => impossible(leaf, codec))) {
        try {
          codec.encode(changed, options);
          accepted.add(where);
        } catch (error) {
          if (!(error instanceof CodecError)) accepted.add(`${where}: ${error}`);
        }
      }
    }
    expect([...accepted]).toEqual([]);
  });

  test('leaves its input alone, takes a slice of a Buffer, and gives output of its own', () => {
    for (const { value, options = {} } of valid) {
      const before = toJson(value);
      const wire = codec.encode(value, options);
      const again = codec.encode(value, options).fill(0xa5);
      expect([toJson(value), wire.buffer === again.buffer]).toEqual([before, false]);
      if (!codec.decode) continue;
      const slice = Buffer.concat([Buffer.alloc(3, 0xff), wire, Buffer.alloc(3, 0xff)]).subarray(3, -3);
      const result = codec.decode(slice, options);
      expect(slice.equals(wire)).toBe(true);
      slice.fill(0x5a);
      expect(toJson(result)).toEqual(toJson(codec.decode(wire, options)));
    }
  });
});
