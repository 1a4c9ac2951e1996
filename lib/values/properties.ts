export type PlainObject = Record<string, unknown>;

const INHERITED = Object.prototype;

/** Whether assigning to this key could call a setter or meet a frozen property. */
export function isInherited(key: string): boolean {
  return key in INHERITED;
}

/** Makes an own property, as `JSON.parse` does, whatever `Object.prototype` has. */
export function setOwn(object: PlainObject, key: string, value: unknown): void {
  if (isInherited(key)) defineOwn(object, key, value);
  else object[key] = value;
}

export function defineOwn(object: object, key: string, value: unknown): void {
  Reflect.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}
