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

/** Whether assigning to this key could take kilobytes, as `{"1000":0}` would: V8 fills short gaps with empty slots. */
export function mayLeaveGap(key: string): boolean {
  return key.charCodeAt(0) <= 0x39 && key.length > 1 && key.length < 5 && isArrayIndex(key);
}

/** Once an object has had this index, V8 keeps its indexes in a dictionary for good. */
const FAR_INDEX = 2 ** 30 - 1;

function setAfterGap(object: PlainObject, key: string, value: unknown): void {
  const index = Number(key);
  if (!(index - 1 in object || FAR_INDEX in object)) {
    object[FAR_INDEX] = 0;
    delete object[FAR_INDEX];
  }
  object[index] = value;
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
