import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeCHeader, generateVectors } from '../../src/vectors/index.js';
import { machines, registry } from '../../src/vectors/registry.js';
import { airwire, scratch } from '../support/cli.js';

function compileAndRun(path, source) {
  writeFileSync(path('main.c'), `#include <stdio.h>\n${source}`);
  execFileSync('cc', ['-std=c99', '-pedantic', '-Wall', '-Wextra', '-Werror', path('main.c'), '-o', path('main')]);
  return execFileSync(path('main'), { encoding: 'utf8' });
}

test.each(registry.map(({ name }) => name))('the header of %s is strict C99 and holds the same wires', (codec) => {
  const file = generateVectors(codec, { seed: 3, stages: true });
  const name = `airwire_${codec.replace(/\W/g, '_')}`;
  const output = compileAndRun(
    scratch(),
    `${encodeCHeader(file)}
    int main(void) {
      for (size_t i = 0; i < ${name.toUpperCase()}_COUNT; i++) {
        const ${name}_case *c = &${name}_cases[i];
        printf("%s %d ", c->note, c->rejected);
        for (size_t k = 0; k < c->wire.length; k++) printf("%02x", c->wire.data[k]);
        for (size_t k = 0; k < c->stages.length; k++) printf(" %s", c->stages.data[k].name);
        puts("");
      }
    }`,
  );
  const lineOf = ({ note, rejected, wire = '', stages = [] }) =>
    `${[note, rejected ? 1 : 0, wire, ...stages.map((stage) => stage.name)].join(' ')}\n`;
  expect(output).toBe(file.cases.map(lineOf).join(''));
});

test.each(machines.map(({ name }) => name))('the header of %s is strict C99 and holds every step', (codec) => {
  const file = generateVectors(codec);
  const name = `airwire_${codec.replace(/\W/g, '_')}`;
  const output = compileAndRun(
    scratch(),
    `${encodeCHeader(file)}
    int main(void) {
      for (size_t i = 0; i < ${name.toUpperCase()}_COUNT; i++) {
        printf("%zu %zu;", ${name}_cases[i].input.length, ${name}_cases[i].output.length);
      }
    }`,
  );
  expect(output).toBe(file.cases.map((each) => `${each.input.length} ${each.output.length};`).join(''));
});

test('firmware can test its own CRC from the fields of the header', () => {
  const path = scratch();
  expect(airwire(['vectors', 'generate', 'fec.crc', '-o', path('crc.h')]).status).toBe(0);
  const output = compileAndRun(
    path,
    `#include <string.h>
    #include "crc.h"
    int main(void) {
      for (size_t i = 0; i < AIRWIRE_FEC_CRC_COUNT; i++) {
        const airwire_fec_crc_case *c = &airwire_fec_crc_cases[i];
        if (!c->has_value || strcmp(c->options.name, "crc8-winmor") != 0) continue;
        uint8_t crc = 0xff;
        for (size_t k = 0; k < 8 * c->value.length; k++) {
          crc = crc << 1 ^ ((crc ^ c->value.data[k / 8] << k % 8) & 0x80 ? 0x8d : 0);
        }
        printf("%d", crc == c->wire.data[c->value.length]);
      }
    }`,
  );
  expect(output).toBe('1111');
});
