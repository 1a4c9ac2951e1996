// Checks that imports run one way in lib/ and native/: down the layers, and never in a circle of files or folders.
//
//   node scripts/check-imports.mjs [FOLDER]
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A file may import from its own layer and from those after it. A layer lists folders and top-level files. */
const TREES = [
  {
    name: 'lib',
    layers: [
      ['cli'],
      ['index', 'web', 'simdjson'],
      ['node', 'browser'],
      ['exports'],
      ['api'],
      ['write', 'events'],
      ['ndjson'],
      ['stream'],
      ['async'],
      ['document'],
      ['schema', 'query'],
      ['values'],
      ['input', 'wasm'],
      ['limits'],
      ['errors'],
      ['engine'],
    ],
    files: /\.ts$/,
    imports: /(?:\bfrom |\bimport[ (]|\brequire\()'(\.[^']+)'/g,
    resolve: (file, target) => posix.join(posix.dirname(file), target).replace(/(\.[jt]s)?$/, '.ts'),
    confined: [
      { what: "Node's modules", pattern: /(?:\bfrom |\bimport[ (]|\brequire\()'node:/, folders: ['node', 'cli'] },
    ],
  },
  {
    name: 'native',
    layers: [['binding', 'wasm'], ['host'], ['kernels'], ['generic'], ['simd'], ['core']],
    files: /\.(h|cpp)$/,
    imports: /^#include "([^"]+)"/gm,
    resolve: (_file, target) => target,
    confined: [
      { what: 'Node-API', pattern: /^#include [<"](napi|node_api|js_native_api)\.h/m, folders: ['binding'] },
      { what: 'intrinsics', pattern: /^#include <(\w+mmintrin|arm_neon|wasm_simd128)\.h>/m, folders: ['simd'] },
    ],
  },
];

const partOf = (file) => file.split(/[/.]/)[0];

function findCircle(graph) {
  const cleared = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    for (const target of graph.get(file) ?? []) {
      const circle = visit(target, [...path, file]);
      if (circle) return circle;
    }
    cleared.add(file);
  };
  return [...graph.keys()].map((file) => visit(file, [])).find(Boolean);
}

function betweenFolders(graph) {
  const folders = new Map();
  for (const [file, targets] of graph) {
    const others = targets.map(partOf).filter((part) => part !== partOf(file));
    folders.set(partOf(file), [...(folders.get(partOf(file)) ?? []), ...others]);
  }
  return folders;
}

function* problemsOf({ name, layers, files, imports, resolve, confined }, root) {
  const layerOf = (file) => layers.findIndex((layer) => layer.includes(partOf(file)));
  const paths = readdirSync(join(root, name), { recursive: true }).map((path) => path.replaceAll('\\', '/'));
  const graph = new Map();
  for (const file of paths.filter((path) => files.test(path))) {
    const source = readFileSync(join(root, name, file), 'utf8');
    const targets = Array.from(source.matchAll(imports), (match) => resolve(file, match[1]));
    graph.set(file, targets);
    if (layerOf(file) < 0) yield `${name}/${file} belongs to no layer; give it one in scripts/check-imports.mjs`;
    for (const target of targets) {
      if (layerOf(target) >= 0 && layerOf(target) < layerOf(file)) yield `${name}/${file} imports upward: ${target}`;
    }
    for (const { what, pattern, folders } of confined) {
      if (!folders.includes(partOf(file)) && pattern.test(source))
        yield `${name}/${file} uses ${what} outside ${folders[0]}/`;
    }
  }
  for (const circle of [findCircle(graph), findCircle(betweenFolders(graph))]) {
    if (circle) yield `${name}/ imports in a circle: ${circle.join(' -> ')}`;
  }
}

const root = process.argv[2] ?? fileURLToPath(new URL('..', import.meta.url));
const problems = TREES.flatMap((tree) => [...problemsOf(tree, root)]);
console.log(problems.join('\n') || 'Imports run one way.');
process.exitCode = problems.length > 0 ? 1 : 0;
