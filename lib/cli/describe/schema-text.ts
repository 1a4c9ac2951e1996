// Writes a TypeScript module whose schema accepts every value that has been counted. Of the input, only keys enter it.
import { CensusRow } from '../../engine/layout.js';
import { escapeUnprintable } from '../../errors/classes.js';
import { keyLiteral } from '../../values/codegen.js';
import type { PathCounts } from './path-counts.js';

const UNKNOWN = 't.unknown()';

/** Integers that a double would round, and that have at most 64 bits, are most likely ids. */
function numberSchema({ row }: PathCounts): string {
  const largest = Math.max(-row[CensusRow.Least], row[CensusRow.Most]);
  const areIds = row[CensusRow.Fractions] === 0 && largest > Number.MAX_SAFE_INTEGER && largest <= 2 ** 64;
  return areIds ? 't.bigint()' : 't.number()';
}

function objectSchema({ members, others, row }: PathCounts, margin: string): string {
  if (members.size === 0) return `t.record(${schemaOf(others, margin)})`;
  const inner = `${margin}  `;
  const fields = Array.from(members, ([key, member]) => {
    const schema = schemaOf(member, inner);
    const isOptional = member.row[CensusRow.Holders] < row[CensusRow.Objects];
    return `${inner}${escapeUnprintable(keyLiteral(key))}: ${isOptional ? `t.optional(${schema})` : schema},\n`;
  });
  return `t.object({\n${fields.join('')}${margin}}${others === undefined ? '' : ', { unknownKeys: "keep" }'})`;
}

/** Where nothing but `null` has been met, or nothing at all, any value is accepted. */
function schemaOf(path: PathCounts | undefined, margin: string): string {
  if (path === undefined) return UNKNOWN;
  const has = (type: CensusRow): boolean => path.row[type] !== 0;
  const options = [
    has(CensusRow.Objects) && objectSchema(path, margin),
    has(CensusRow.Arrays) && `t.array(${schemaOf(path.element, margin)})`,
    has(CensusRow.Strings) && 't.string()',
    has(CensusRow.Numbers) && numberSchema(path),
    has(CensusRow.Booleans) && 't.boolean()',
  ].filter((option) => option !== false);
  if (options.length === 0) return UNKNOWN;
  const schema = options.length === 1 ? options[0] : `t.union([${options.join(', ')}])`;
  return has(CensusRow.Nulls) ? `t.nullable(${schema})` : schema;
}

/** Each statement is a string of its own, or publint would take the command itself for an ES module. */
export function moduleOf(root: PathCounts): string {
  const statements = [
    'import { type Infer, t } from "skimjson"',
    `export const schema = ${schemaOf(root, '')}`,
    'export type Value = Infer<typeof schema>',
    'export default schema',
  ];
  return `${statements.join(';\n\n')};\n`;
}
