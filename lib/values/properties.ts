export type PlainObject = Record<string, unknown>;

const INHERITED = Object.prototype;

/** Whether assigning to this key could call a setter or meet a frozen property. */
export function isInherited(key: string): boolean {
  return key in INHERITED;
}

export function isArrayIndex(key: string): boolean {
  if (key.charCodeAt(0) > 0x39 || key.length > 10) return false;
  const index = Number(key) >>> 0;
  return index < 2 ** 32 - 1 && String(index) === key;
}

/** V8 fills a gap before an index with empty slots, unless the gap is at least this long. */
const LONGEST_GAP = 1024;

/** Whether assigning to this key could take kilobytes, as `{"1000":0}` would. */
export function mayLeaveGap(key: string): boolean {
  return key.charCodeAt(0) <= 0x39 && key.length > 1 && key.length < 5 && isArrayIndex(key);
}

/** A far index makes the engine keep the object's indexes in a dictionary, until they are dense. */
function setAfterGap(object: PlainObject, key: string, value: unknown): void {
  const index = Number(key);
  const far = index + 2 * LONGEST_GAP;
  const isSparse = !(index - 1 in object || far in object);
  if (isSparse) object[far] = 0;
  object[index] = value;
  if (isSparse) delete object[far];
}

/** Makes an own property, as `JSON.parse` does, whatever `Object.prototype` has. */
export function setOwn(object: PlainObject, key: string, value: unknown): void {
  if (isInherited(key)) defineOwn(object, key, value);
  else if (mayLeaveGap(key)) setAfterGap(object, key, value);
  else object[key] = value;
}

export function defineOwn(object: object, key: string, value: unknown): void {
  Reflect.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}
