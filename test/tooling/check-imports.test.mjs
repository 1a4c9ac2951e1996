import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runNode } from '../support/child.mjs';

const SOUND = {
  'lib/index.ts': "export { a } from './values/a.js';",
  'lib/values/a.ts': "import { e } from '../errors/e.js';",
  'lib/errors/e.ts': '',
  'native/binding/addon.cpp': '#include <napi.h>\n#include "core/a.h"',
  'native/core/a.h': '',
};

test.each([
  [{}, 0, 'Imports run one way'],
  [{ 'lib/input/b.ts': "import type { A } from '../values/a.js';" }, 1, 'lib/input/b.ts imports upward'],
  [{ 'native/core/b.h': '#include "generic/scan.h"' }, 1, 'native/core/b.h imports upward'],
  [{ 'lib/values/a.ts': "import './b.js';", 'lib/values/b.ts': "import './a.js';" }, 1, 'in a circle'],
  [
    { 'lib/schema/a.ts': "import '../query/b.js';", 'lib/query/c.ts': "import '../schema/d.js';" },
    1,
    'in a circle: query -> schema -> query',
  ],
  [{ 'lib/input/b.ts': "import { open } from 'node:fs';" }, 1, "uses Node's modules outside node/"],
  [{ 'lib/stray.ts': '' }, 1, 'belongs to no layer'],
  [{ 'native/core/a.h': '#include <napi.h>' }, 1, 'uses Node-API'],
  [{ 'native/generic/b.h': '#include <immintrin.h>' }, 1, 'uses intrinsics'],
])('%j ends with status %i', (changes, status, message) => {
  const root = mkdtempSync(join(tmpdir(), 'skimjson-imports-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [file, source] of Object.entries({ ...SOUND, ...changes })) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), source);
  }
  const result = runNode(['scripts/check-imports.mjs', root]);
  expect(result.stdout).toContain(message);
  expect(result.status).toBe(status);
});
