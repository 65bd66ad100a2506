#!/usr/bin/env node
import { run } from './run.js';

// The console lets a pipe close early, as `head` does.
const terminal = { cwd: process.cwd(), out: console.log, error: console.error };

process.exitCode = await run(process.argv.slice(2), terminal).catch((error: unknown) => {
  console.error(error);
  return 2; // Node's own code for a crash would read as "there are findings".
});
