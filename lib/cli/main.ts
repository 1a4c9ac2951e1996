// The `skimjson` command.
import { getSystemErrorMap } from 'node:util';
import { isJsonError } from '../index.js';
import { RefusedFile } from './access.js';
import { type Flags, HELP, type Invocation, readArguments, UsageError } from './arguments.js';
import { bench, benchGenerated } from './bench.js';
import { check } from './check.js';
import { Description } from './describe/description.js';
import { format } from './format.js';
import { Input, nameOf } from './input.js';
import { OutputError, print } from './output.js';
import { eraseProgress } from './progress.js';
import { checkPointer } from './query/path.js';
import { Query } from './query/query.js';
import { complain, Exit, fail, reportFault } from './report.js';

/** The build puts the package's version here. */
declare const SKIMJSON_VERSION: string;

/** The message of a system error, without the call and the path that Node adds to it. */
function meaningOf({ code, errno, message }: NodeJS.ErrnoException): string {
  const [name, meaning] = getSystemErrorMap().get(errno ?? 0) ?? [];
  return code !== undefined && name === code ? `${meaning} (${code})` : message;
}

/** Runs an action on each input. A failure with one does not stop the others. */
async function forEachInput(paths: readonly string[], flags: Flags, action: (input: Input) => Promise<void>) {
  for (const path of paths.length === 0 ? ['-'] : paths) {
    let input: Input | undefined;
    try {
      input = await Input.open(path, flags);
      await action(input);
      if (input.isBlank) complain(`${nameOf(path)}: Found no document. The input is empty`);
    } catch (error) {
      const isFault = isJsonError(error);
      if (isFault && input !== undefined) await reportFault(error, input);
      else if (error instanceof RefusedFile || 'code' in Object(error))
        complain(`${nameOf(path)}: ${meaningOf(error as Error)}`);
      else throw error;
      // A decompressor's error has no system call, and means that the file is damaged.
      const isDamaged = input?.file.isCompressed && !(error instanceof RefusedFile || 'syscall' in Object(error));
      fail(isFault || isDamaged ? Exit.BadInput : Exit.CannotRun);
    } finally {
      await input?.file.close();
    }
  }
}

async function run({ command, operands, flags }: Invocation): Promise<unknown> {
  const [first, ...rest] = operands;
  switch (command) {
    case 'help':
      return print(HELP);
    case 'version':
      return print(`${SKIMJSON_VERSION}\n`);
    case 'check':
      return forEachInput(operands, flags, check);
    case 'describe': {
      const description = new Description(flags);
      await forEachInput(operands, flags, (input) => description.add(input));
      return description.print();
    }
    case 'query': {
      const query = new Query(operands, flags);
      await forEachInput(query.files, flags, (input) => query.print(input));
      return query.end();
    }
    case 'format':
      if (flags.write && (first === undefined || operands.includes('-'))) throw new UsageError('--write needs files');
      return forEachInput(operands, flags, (input) => format(input, flags));
    case 'bench':
      rest.forEach(checkPointer);
      return first === undefined ? benchGenerated() : forEachInput([first], flags, (input) => bench(input, rest));
  }
}

async function main(): Promise<void> {
  try {
    await run(readArguments(process.argv.slice(2)));
  } catch (error) {
    if (error instanceof OutputError && error.isClosedPipe) return;
    complain(`skimjson: ${(error as Error).message}`);
    if (error instanceof UsageError) complain("Run 'skimjson --help' for the commands and their options.");
    fail(Exit.CannotRun);
  } finally {
    eraseProgress();
  }
}

void main();
