import ts from 'typescript';
import { expect, test } from 'vitest';
import { projectPath } from '../support/files.js';
import { IMPORT_PATHS } from '../support/package.js';

const entryOf = (path: string) => projectPath(`dist/types${path.slice('airwire'.length)}/index.d.ts`);
const program = ts.createProgram(IMPORT_PATHS.map(entryOf), {
  module: ts.ModuleKind.NodeNext,
  types: [],
  strict: true,
});
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });
const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const isNamespace = (symbol) => (symbol.flags & ts.SymbolFlags.Module) !== 0;

/** What each path exports, by name, as the built declarations have it. */
const exported = IMPORT_PATHS.map((path) => {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entryOf(path))));
  const named = symbols.map((symbol) => ({ name: symbol.name, symbol: resolve(symbol) }));
  return { path, named: named.sort((a, b) => (a.name < b.name ? -1 : 1)) };
});

function signatureOf({ name, symbol }) {
  if (isNamespace(symbol)) return `namespace ${name}`;
  const text = symbol.declarations
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
    .join(' ');
  return text.replace(/^(export )?(declare )?/, '').replace(/\s+/g, ' ');
}

// What is listed must keep working. After an addition, `npm test -- -u` writes the list again.
test('the public API is the one in api.txt', async () => {
  const firstPath = new Map();
  const sections = exported.map(({ path, named }) => {
    const lines = named.map((each) => {
      if (firstPath.has(each.symbol)) return `${each.name}, as in ${firstPath.get(each.symbol)}`;
      firstPath.set(each.symbol, path);
      return signatureOf(each);
    });
    return `# ${path}\n\n${lines.join('\n')}\n`;
  });
  await expect(sections.join('\n')).toMatchFileSnapshot('api.txt');
});

test('every export has a doc comment', () => {
  const bare = exported.flatMap(({ path, named }) =>
    named
      .filter(({ symbol }) => !isNamespace(symbol) && symbol.getDocumentationComment(checker).length === 0)
      .map(({ name }) => `${path}: ${name}`),
  );
  expect(bare).toEqual([]);
});

test('every type that an export names is exported too', () => {
  const all = new Set(exported.flatMap(({ named }) => named.map(({ symbol }) => symbol)));
  const hidden = new Set();
  const visit = (node) => {
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node) && node.expression;
    const symbol = name && resolve(checker.getSymbolAtLocation(name));
    const ours = symbol?.declarations?.some((each) => !program.isSourceFileDefaultLibrary(each.getSourceFile()));
    if (ours && !all.has(symbol) && !(symbol.flags & ts.SymbolFlags.TypeParameter)) hidden.add(symbol.name);
    ts.forEachChild(node, visit);
  };
  for (const symbol of all) if (!isNamespace(symbol)) symbol.declarations.forEach(visit);
  expect([...hidden]).toEqual([]);
});

test('every array that a function gives lies in an ArrayBuffer, as Blob and Web Crypto require', () => {
  const wide = [];
  const seen = new Set();
  const visit = (type, place) => {
    if (type.isUnionOrIntersection() && type.getCallSignatures().length === 0) {
      for (const each of type.types) visit(each, place);
    } else if (/^\w+\d+Array$/.test(type.symbol?.name ?? '')) {
      if (checker.typeToString(checker.getTypeArguments(type)[0]) !== 'ArrayBuffer') wide.push(place);
    } else if (checker.isArrayLikeType(type)) {
      if (!seen.has(type) && seen.add(type)) visit(type.getNumberIndexType() ?? type, `${place}[]`);
    } else if (!seen.has(type) && seen.add(type)) {
      const signatures = type.getCallSignatures();
      if (signatures.length > 0) visit(signatures[0].getReturnType(), `${place}()`);
      if (type.symbol?.name === 'Promise') visit(checker.getAwaitedType(type), place);
      const ours = (symbol) => !symbol.declarations?.some((node) => node.getSourceFile().fileName.includes('/lib.'));
      for (const each of type.getProperties().filter(ours))
        visit(checker.getTypeOfSymbol(each), `${place}.${each.name}`);
    }
  };
  for (const { path, named } of exported)
    for (const { name, symbol } of named)
      if (symbol.flags & ts.SymbolFlags.Function) visit(checker.getTypeOfSymbol(symbol), `${path} ${name}`);
  expect(wide).toEqual([]);
});
