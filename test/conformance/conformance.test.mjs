import { describe, test } from 'vitest';
import { hasData } from '../support/data.mjs';
import { GROUPS } from './checks/index.mjs';

for (const { title, checks, needsData } of GROUPS) {
  describe.skipIf(needsData && !hasData)(title, () => {
    for (const [name, check] of Object.entries(checks)) test(name, () => check(1));
  });
}
