import simdjson, { isValid, lazyParse } from 'skimjson/simdjson';

isValid('1') satisfies boolean;
simdjson.parse('{}').anything satisfies number;
lazyParse('[1]').valueForKeyPath('0') satisfies number;
// @ts-expect-error: a path is a string
simdjson.lazyParse('[1]').valueForKeyPath(0);
