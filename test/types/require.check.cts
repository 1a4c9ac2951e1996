import skimjson = require('skimjson');

import type { JsonValue } from 'skimjson' with { 'resolution-mode': 'import' };

// A value made through `require` has the type that `import` names.
skimjson.dom.parse<{ a: string }>('').get('a') satisfies JsonValue<string>;
skimjson.parse('', { schema: skimjson.t.number() }) satisfies number;
