// The JSONPath Compliance Test Suite, github.com/jsonpath-standard/jsonpath-compliance-test-suite.
import { dom, ondemand } from 'skimjson';
import { expect, test } from 'vitest';
import { hasData, readData } from '../support/data.mjs';

const KINDS = {
  ondemand: ondemand.parse,
  "ondemand, validate: 'used'": (text) => ondemand.parse(text, { validate: 'used' }),
  dom: dom.parse,
};

test.skipIf(!hasData).each(Object.keys(KINDS))('all 703 cases pass on %s', (kind) => {
  const { tests } = JSON.parse(readData('jsonpath/cts.json'));
  expect(tests).toHaveLength(703);
  for (const { name, selector, invalid_selector: isInvalid, document = null, result, results = [result] } of tests) {
    const run = () => KINDS[kind](JSON.stringify(document)).query(selector);
    if (isInvalid) {
      expect(run, name).toThrow(expect.objectContaining({ code: 'INVALID_PATH', offset: expect.any(Number) }));
    } else {
      expect(results, name).toContainEqual(run().map((value) => value.toJS()));
    }
  }
});
