// A bundler for browsers replaces Node's modules with empty ones, so without this the error would be a puzzle.
if (typeof process === 'undefined' || process.versions?.node === undefined) {
  throw new Error(
    "The main entry of skimjson needs Node's modules. In a browser, a sandboxed renderer or an edge runtime, " +
      "import from 'skimjson/web' and call 'await init()' first",
  );
}
