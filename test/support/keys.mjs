/** Keys that would do harm if they reached generated code or an assignment as they are. None may set `injected`. */
export const HOSTILE_KEYS = [
  ...['__proto__', 'constructor', 'prototype', 'toString', 'hasOwnProperty', 'length', 'then', 'toJSON'],
  ...['', ' ', '"', "'", '`', '\\', '\\"', '\\u0041', '\n', '\0', '\u2028', '\ud800', '*/', '//', '$&', '0', '1e3'],
  '":(globalThis.injected=1),"',
  "':(globalThis.injected=1),'",
  '"]=(globalThis.injected=1);//',
  ['$', '{globalThis.injected=1}'].join(''),
];
