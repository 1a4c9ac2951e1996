// Tells a schema of our own from one of another library.
import { compile } from './compile.js'; // Loads at first use.
import { type StandardSchema, type Validator, validatorFor } from './standard.js'; // Loads at first use.

/** Undefined for anything but a Standard Schema. */
export function validatorOf(schema: unknown): Validator | undefined {
  const isObject = typeof schema === 'function' || (typeof schema === 'object' && schema !== null);
  return isObject && '~standard' in schema ? validatorFor(schema as StandardSchema) : undefined;
}

/** Throws a TypeError for what is no schema of either sort. */
export function checkAnySchema(schema: unknown): void {
  if (validatorOf(schema) === undefined) compile(schema);
}
