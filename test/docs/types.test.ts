import { join } from 'node:path';
import ts from 'typescript';
import { beforeAll, expect, test } from 'vitest';
import { codeBlocks, pages, root } from './markdown.js';

const sample = (code) => codeBlocks({ file: 'sample.md', text: `# Sample\n\`\`\`ts\n${code}\n\`\`\`\n` }, 'ts')[0];

const blocks = pages.flatMap((page) => codeBlocks(page, 'ts'));
const slips = [
  ["import { createPpd } from 'xacml4g';", 'createPpd'],
  ["import { xacml4g } from 'xacml4g/koa'; xacml4g({ pdp, subject: (ctx) => ctx.path, rutes: {} });", 'rutes'],
  ['pdp.decid;', 'decid'],
  ['graph.absent;', 'absent'],
  ["app.get('/', (req) => req.user.id);", 'possibly'],
  ['policies;', 'policies'],
].map(([code, named]) => ({ ...sample(code), named }));

/** Compiles the blocks in one program, each as a module, and gives a function that lists a block's errors. */
function compile(all) {
  const pathOf = (block) => join(import.meta.dirname, `block-${all.indexOf(block)}.ts`).replaceAll('\\', '/');
  const sources = new Map(all.map((block) => [pathOf(block), `${block.code}export {};`]));
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(
    join(root, 'examples/tsconfig.json'),
    { noUnusedLocals: false, noUnusedParameters: false, declaration: false },
    ts.sys,
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => sources.get(path) ?? ts.sys.readFile(path);
  const declarations = [join(import.meta.dirname, 'ambient.d.ts'), ...fileNames.filter((f) => f.endsWith('.d.ts'))];
  const program = ts.createProgram([...declarations, ...sources.keys()], options, host);

  return (block) => {
    const file = program.getSourceFile(pathOf(block));
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) => {
      const line = block.line + file.getLineAndCharacterOfPosition(error.start).line;
      return `${block.file}:${line}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`;
    });
  };
}

let errorsOf;
beforeAll(() => {
  errorsOf = compile([...blocks, ...slips]);
}, 300_000);

test.each(blocks)('the code at $file, line $line, type-checks', (block) => {
  expect(errorsOf(block)).toEqual([]);
});

test('no block is passed over', () => {
  const fences = pages.flatMap(({ text }) => text.match(/```(?:ts|typescript)\b/g) ?? []);
  expect(blocks).toHaveLength(fences.length);
});

test.each(slips)('a slip is found and placed: $named', (slip) => {
  expect(errorsOf(slip)).toEqual([expect.stringMatching(`^sample.md:3: .*${slip.named}`)]);
});
