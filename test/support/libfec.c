/*
 * Runs Debian's libfec on records from standard input, and writes its results to standard output. Then it repeats
 * the work for SECONDS of CPU time, and prints records per second on standard error.
 *
 *   libfec SECONDS viterbi BITS                         2 x (BITS + 6) soft bytes in, BITS / 8 bytes out
 *   libfec SECONDS rs-encode SYMBOL_BITS PARITY LENGTH  data in, a word of LENGTH symbols out
 *   libfec SECONDS rs-decode SYMBOL_BITS PARITY LENGTH  a word in, its data out
 */
#include <fec.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static unsigned char input[1 << 24], output[1 << 16];
static void *codec;
static int bits, roots, length;

static void viterbi(unsigned char *soft) {
  init_viterbi27(codec, 0);
  update_viterbi27_blk(codec, soft, bits + 6);
  chainback_viterbi27(codec, output, bits, 0);
}

static void rs_encode(unsigned char *data) {
  memcpy(output, data, length - roots);
  encode_rs_char(codec, output, output + length - roots);
}

static void rs_decode(unsigned char *word) {
  memcpy(output, word, length);
  decode_rs_char(codec, output, NULL, 0);
}

int main(int argc, char **argv) {
  if (argc < 4) return 2;
  void (*job)(unsigned char *);
  size_t in, out;
  bits = atoi(argv[3]);
  if (strcmp(argv[2], "viterbi") == 0) {
    set_viterbi27_polynomial((int[]){0x6d, 0x4f});
    codec = create_viterbi27(bits);
    job = viterbi, in = 2 * (bits + 6), out = bits / 8;
  } else {
    if (argc < 6) return 2;
    roots = atoi(argv[4]), length = atoi(argv[5]);
    codec = init_rs_char(bits, bits == 8 ? 0x11d : 0x13, 1, 1, roots, (1 << bits) - 1 - length);
    if (strcmp(argv[2], "rs-encode") == 0) job = rs_encode, in = length - roots, out = length;
    else job = rs_decode, in = length, out = length - roots;
  }
  if (!codec) return 1;

  size_t records = fread(input, in, sizeof input / in, stdin);
  for (size_t i = 0; i < records; i++) {
    job(input + i * in);
    fwrite(output, 1, out, stdout);
  }

  double done = 0, seconds = 0;
  for (clock_t start = clock(); seconds < atof(argv[1]); done += records) {
    for (size_t i = 0; i < records; i++) job(input + i * in);
    seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  }
  if (done > 0) fprintf(stderr, "%f\n", done / seconds);
  return 0;
}
