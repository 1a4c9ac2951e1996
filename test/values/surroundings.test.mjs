import { test } from 'vitest';
import { CHECKS } from './surroundings.mjs';

test.each(Object.entries(CHECKS))('%s', (_, check) => check());
