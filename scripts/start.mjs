// Runs the `skimjson` command from a clone.
//
//   npm start -- COMMAND ...           as `skimjson COMMAND ...`
//   npm start                          as `skimjson bench`
//   npm start -- FILE [POINTER...]     as `skimjson bench FILE [POINTER...]`

// npm runs scripts in the package's folder, and keeps the caller's in INIT_CWD.
process.chdir(process.env.INIT_CWD ?? '.');

const args = process.argv.slice(2);
const namesCommand = /^(check|query|format|bench|help|-h|--help|-v|--version)$/;
if (!namesCommand.test(args.find((arg) => !arg.startsWith('-')) ?? args[0] ?? '')) process.argv.splice(2, 0, 'bench');

await import('../dist/cli.js');
