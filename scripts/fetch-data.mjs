// Fetches the public test files into the folder that SKIMJSON_DATA is to name. Needs Git.
//
//   node scripts/fetch-data.mjs FOLDER
import { CORPUS } from '../test/support/data.mjs';
import { fetchPinned } from './pinned-files.mjs';

const SOURCES = [
  {
    url: 'https://github.com/nst/JSONTestSuite',
    commit: '1ef36fa01286573e846ac449e8683f8833c5b26a',
    into: 'JSONTestSuite',
    paths: ['test_parsing', 'LICENSE'],
  },
  {
    url: 'https://github.com/simdjson/simdjson-data',
    commit: '4197c425e857f0ec38e89822fdd0bd9ea21f4daf',
    into: 'corpus',
    paths: [...CORPUS, 'twitter_api_compact_response'].map((name) => `jsonexamples/${name}.json`),
  },
  {
    url: 'https://github.com/simdjson/simdjson',
    commit: '6ff4c2fdf2f18ef0d0091673d6d5d1537f381f99',
    into: 'corpus',
    paths: ['jsonexamples/small/smalldemo.json'],
    sha256: { 'smalldemo.json': '4908ad36fe7cf14b0583c8ccf427aa113bf86d6c9e3e670e7af07e21a55a5322' },
  },
  {
    url: 'https://github.com/nigeltao/parse-number-fxx-test-data',
    commit: '55d79b184b7d8fac2e143e89dc19b766ec4e54b8',
    into: 'numbers',
    paths: ['data/freetype-2-7.txt', 'data/lemire-fast-float.txt', 'data/more-test-cases.txt'],
    sha256: {
      'freetype-2-7.txt': '107ac506a0fb6af384b731019f83e184c27bd384364528ff18cd3720681eee66',
      'lemire-fast-float.txt': 'f68aab81b870cffa4606d481f7b841e5dce567a44297fe55d9c79ea77e0fbe4b',
      'more-test-cases.txt': 'ea87ec4945712ecad563ba8f728c015d4ae68bed92ab128a8b440b0abf168148',
    },
  },
  {
    url: 'https://github.com/jsonpath-standard/jsonpath-compliance-test-suite',
    commit: '7be7c1fc28057c91e8eefaf197060fba7ed43acd',
    into: 'jsonpath',
    paths: ['cts.json', 'LICENSE', 'NOTICE'],
    sha256: { 'cts.json': 'a85db53fba1f675be48b534baec5a754dc685ad08c550d8927f609c7708f365a' },
  },
  {
    url: 'https://github.com/json-patch/json-patch-tests',
    commit: '2a928f9044aad35c74e2788d498bcf2c6b91adea',
    into: 'json-patch',
    paths: ['tests.json', 'spec_tests.json'],
    sha256: {
      'tests.json': 'de3dce3d0d5029fed83007e50b54607750dd3d1478d3c59ca35fdc18fb1a04ae',
      'spec_tests.json': 'a26b050292207033e5cccc5d6102b7bd6f8add7db0d0680e5d46a7ecf40a8c7b',
    },
  },
];

const [folder, ...rest] = process.argv.slice(2);
if (folder === undefined || folder.startsWith('-') || rest.length > 0) {
  console.error('Usage: node scripts/fetch-data.mjs FOLDER');
  process.exit(2);
}

try {
  for (const source of SOURCES) console.log(`${source.into}: ${fetchPinned(source, folder)} from ${source.url}`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
