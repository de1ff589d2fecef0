#!/usr/bin/env node
import { runCli } from './program.js';

// A reader that has seen enough, such as `head`, is no fault, and the exit code must still tell the outcome.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

await runCli(process.argv.slice(2));

// An extension's own connections, or a stalled database, would keep the process alive.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((flushed) => stream.write('', flushed))),
);
process.exit();
