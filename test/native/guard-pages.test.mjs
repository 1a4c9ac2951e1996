import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { kernels } from 'skimjson';
import { expect, test } from 'vitest';
import { ROOT } from '../support/child.mjs';

test.skipIf(process.platform === 'win32')('no kernel reads outside its input or writes to it', () => {
  const build = join(ROOT, 'build');
  execFileSync('cmake', ['--build', build, '--target', 'guard_pages']);
  const output = execFileSync(join(build, 'test/native/guard_pages'), { encoding: 'utf8' });
  expect(output).toMatch(new RegExp(`^[1-9]\\d+ runs stayed within their input on ${kernels.supported.join(' ')}\n$`));
});
