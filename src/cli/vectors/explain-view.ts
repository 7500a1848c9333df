// An explanation for the terminal: each stage's bytes and a table of its fields, and then the verdict.
import { hexDigits } from '../../core/hex.js';
import { counted } from '../../core/text.js';
import type { ExplainedField, ExplainedStage, Explanation } from '../../vectors/explain/index.js';
import { type Colour, printColoured, type Span } from '../io/colour.js';
import { textOf } from './transcode.js';

const ROW_BYTES = 24;
const MAP_ROW_BITS = 64;
/** A longer value is cut in the table, since the stage's bytes stand above it. */
const VALUE_DIGITS = 32;
const FRAME_COLOURS: readonly Colour[] = ['cyan', 'yellow', 'green', 'magenta'];
const HEADINGS = ['bit', 'bits', 'field', 'value', 'section', 'meaning'];

/** `compared` says that the wire was held against an expected value. */
export function printExplanation(title: string, explanation: Explanation, compared: boolean): void {
  const { stages, correctedBits, diagnosis } = explanation;
  const repaired = new Set(correctedBits);
  const rows = [HEADINGS, ...stages.flatMap(({ fields }) => fields.map(cellsOf))];
  const widths = HEADINGS.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const aligned = (cells: readonly string[]): string[] =>
    cells.map(
      (cell, i) => `  ${i < 2 ? cell.padStart(widths[i]) : i < cells.length - 1 ? cell.padEnd(widths[i]) : cell}`,
    );

  printColoured([title, 'bold']);
  for (const stage of stages) {
    const { name, section, bits, fields } = stage;
    printColoured();
    printColoured(
      [name, 'bold'],
      `  ${counted(bits, 'bit')}`,
      [section && `  ${sectionOf(section)}`, 'dim'],
      [diagnosis?.stage === name ? '  <- at fault' : '', 'red'],
    );
    printBytes(stage.data, stage === stages.at(-1) ? new Set(correctedBits.map((bit) => bit >> 3)) : new Set());
    if (stage === stages[0]) printColoured([aligned(HEADINGS).join(''), 'dim']);
    for (const field of fields) printField(field, aligned(cellsOf(field)), repaired);
    if (name === 'sort') printFrameMap(stages[0], bits);
  }
  printColoured();
  printVerdict(explanation, compared);
}

function sectionOf(section: string): string {
  return /^(\d|[IV]+\.)/.test(section) ? `section ${section}` : section;
}

function cellsOf({ offset, bits, name, value, section, meaning = '' }: ExplainedField): string[] {
  return [`${offset}`, `${bits}`, name, valueText(value, bits), section, meaning];
}

function valueText(value: number | string, bits: number): string {
  if (typeof value === 'string') return value.length > VALUE_DIGITS ? `${value.slice(0, VALUE_DIGITS - 3)}...` : value;
  const hex = `0x${hexDigits(value, Math.ceil(bits / 4))}`;
  return bits < 8 ? `${value}` : bits > 32 ? hex : `${hex} (${value})`;
}

function printField(field: ExplainedField, cells: readonly string[], repaired: ReadonlySet<number>): void {
  const { problem, expected, bits, wireBits } = field;
  const [offset, width, name, value, section, meaning] = cells;
  const mark = wireBits.some((bit) => repaired.has(bit)) ? `${field.meaning ? '  ' : ''}(repaired)` : '';
  printColoured(
    [offset + width, 'dim'],
    [name, 'cyan'],
    [value, problem ? 'red' : undefined],
    [section, 'dim'],
    [meaning, 'green'],
    [mark, 'yellow'],
  );
  const indent = ' '.repeat(offset.length + width.length + name.length + 2);
  if (problem) printColoured(indent, [`! ${problem}`, 'red']);
  if (expected !== undefined) printColoured(indent, [`${valueText(expected, bits)} was expected`, 'yellow']);
}

/** A star follows each byte that was repaired. */
function printBytes(hex: string, repaired: ReadonlySet<number>): void {
  for (let start = 0; 2 * start < hex.length; start += ROW_BYTES) {
    const bytes = hex.slice(2 * start, 2 * (start + ROW_BYTES)).match(/../g) ?? [];
    const spans = bytes.map((byte, i): Span => (repaired.has(start + i) ? [`${byte}*`, 'yellow'] : `${byte} `));
    printColoured([`  ${hexDigits(start, 4)}  `, 'dim'], ...spans);
  }
}

/** One character for each bit of the wire, which tells whose it is. */
function printFrameMap({ fields }: ExplainedStage, bits: number): void {
  const owners = new Array<number>(bits).fill(-1);
  for (const { name, wireBits } of fields) {
    const frame = /^frames\[(\d+)\]/.exec(name)?.[1];
    if (frame !== undefined) for (const bit of wireBits) owners[bit] = Number(frame);
  }
  if (owners.every((owner) => owner < 0)) return;
  printColoured(['  the frame that each bit belongs to, in base 36; - is the header', 'dim']);
  for (let start = 0; start < bits; start += MAP_ROW_BITS) {
    const spans = owners.slice(start, start + MAP_ROW_BITS).map((owner, i): Span => {
      const gap = i % 8 === 7 ? ' ' : '';
      return [(owner < 0 ? '-' : (owner % 36).toString(36)) + gap, FRAME_COLOURS[owner % FRAME_COLOURS.length]];
    });
    printColoured([`  ${hexDigits(start / 8, 4)}  `, 'dim'], ...spans);
  }
}

function printVerdict({ corrected, value, error, diagnosis }: Explanation, compared: boolean): void {
  const line = (label: string, text: string, colour?: Colour): void =>
    printColoured([label.padEnd(11), 'bold'], [text, colour]);
  for (const stage of new Set(corrected.map((each) => each.stage))) {
    const own = corrected.filter((each) => each.stage === stage);
    const [{ bits }] = own;
    const places = own.map(({ offset }) => (bits === 8 ? offset / 8 : offset)).join(', ');
    const unit = bits === 8 ? 'byte' : 'bit';
    line(
      'corrected',
      `${counted(own.length, bits === 1 || bits === 8 ? unit : 'symbol')} by ${stage}, at ${unit} ${places}`,
      'yellow',
    );
  }
  if (value !== undefined) line('value', textOf(value));
  if (error) line('error', error.message, 'red');
  if (diagnosis) {
    line(
      'diagnosis',
      `${diagnosis.stage ? `stage ${diagnosis.stage}` : 'no stage can be named'}: ${diagnosis.message}`,
      'red',
    );
    line('', diagnosis.detail);
  } else if (compared && !error) line('diagnosis', 'the wire is that of the expected value', 'green');
}
