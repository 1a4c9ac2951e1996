// The parts of the library for Node. A program loads a part when it first needs a function in it.

/** What the main entry always loads. It is enough for `parse` to leave a document to the engine. */
export const MAIN = 'main';
export const COMMAND = 'command';

/** A file of lib/ belongs to the first part whose pattern matches the start of its path. */
const PATTERNS = {
  [COMMAND]: /cli\//,
  [MAIN]:
    /index|exports\/|api\/(parse|parser|partial-parser|t|view)\.|node\/(namespaces|install|needs|load-(addon|core)|heap)|limits\/room|document\/views\/small|events\/handler|values\/(handover|misread-keys)|input\/(repeated-)?options|errors\/classes|engine\/(core|host|layout)/,
  wasm: /wasm\/|node\/(load-wasm|fall-back)/,
  files: /node\/(files\/whole-file|dom|ondemand)/,
  'record-files': /node\/(ndjson|files\/(record|parallel)-file|transform)/,
  'file-chunks': /node\/(events|files\/file-supply)/,
  'input-files': /node\/(?!cores)/,
  'format-comments': /write\/edit\/format-comments/,
  edits: /api\/edit|write\/edit\//,
  'record-writer': /write\/record/,
  stringify: /write\//,
  events: /api\/(events|partial)|events\/(?!whole-value)/,
  pump: /stream\/(pump|sources)|ndjson\/formats/,
  chunks: /stream\//,
  filters: /ndjson\/filter\//,
  records: /api\/ndjson|ndjson\//,
  async: /api\/parse-async|async\/|values\/waiting-tape|engine\/task-outputs/,
  views: /document\/views\//,
  jsonpath: /query\/(?!pointer|text-cache)/,
  'foreign-schemas': /schema\/(standard|outline|zod|valibot)/,
  schemas: /schema\/(?!project|any-schema)|document\/schema-makers/,
  dom: /api\/dom|document\/(tape-document|parser-buffers)/,
  documents:
    /api\/ondemand|document\/(?!key-options|open-input|plain-values)|query\/|values\/(abstract|pointers|type-errors|whole|revive)|engine\/ring/,
  reader: /document\/plain-values|events\/whole-value|schema\/|values\/(?!minify)/,
  encodings: /input\/(code-pages|decoders|rulers)|engine\/byte-queue/,
  // WebAssembly needs these while the main part is still being loaded.
  bytes: /engine\/(bytes|steps)/,
  checks: /./,
};

/**
 * A program that takes one of these exports from `require` will soon call it, and expects that call to be quick. So its
 * part loads at once, which is usually while the program starts.
 */
export const LOADED_WHEN_NAMED = {
  isValid: 'checks',
  validate: 'checks',
  ondemand: 'documents',
  dom: 'dom',
  view: 'views',
  t: 'schemas',
};

const PARTS = Object.keys(PATTERNS);

/** @param {string} file Its path, which begins with `lib/`. */
export const partOf = (file) => PARTS.find((part) => new RegExp(`^lib/(${PATTERNS[part].source})`).test(file));
