import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

/**
 * Starts a real `xacml4g serve` from source, on a free loopback port. Always await `stop()`.
 * Rejects, with `exitCode` and the process's output, when it ends before it listens.
 */
export async function startServer({ policies, graph, idProperty, token, port = 0, args = [] }) {
  const flags = Object.entries({ policies, graph, 'id-property': idProperty, port }).flatMap(([name, values]) =>
    [values ?? []].flat().flatMap((value) => [`--${name}`, String(value)]),
  );
  const child = spawn(process.execPath, ['--import', 'tsx', 'src/cli/bin.ts', 'serve', ...flags, ...args], {
    cwd: root,
    env: { ...process.env, XACML4G_TOKEN: token },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(child, 'close').then(([code]) => {
    process.off('exit', kill);
    return code;
  });

  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  const entries = [];
  const waiting = new Set<(entry) => void>();
  createInterface({ input: child.stdout }).on('line', (line) => {
    // A killed process may leave half a line.
    if (!line.endsWith('}')) return;
    entries.push(JSON.parse(line));
    for (const tell of waiting) tell(entries.at(-1));
  });

  /** The next log entry of this event. */
  const next = (event) =>
    new Promise((resolve, reject) => {
      const tell = (entry) => entry.event === event && waiting.delete(tell) && resolve(entry);
      waiting.add(tell);
      exited.then((exitCode) => reject(Object.assign(new Error(`The server ended:\n${output}`), { exitCode })));
    });

  const { url } = await next('listening');
  return {
    /** Of the XACML endpoint, for `createRemotePdp`. */
    url,
    origin: new URL(url).origin,
    port: Number(new URL(url).port),
    entries,
    next,
    exited,
    output: () => output,
    signal: (name) => child.kill(name),
    /** Sends SIGHUP, and gives the log entry `{ ok, revision, message }`. */
    reload() {
      child.kill('SIGHUP');
      return next('reload');
    },
    /** Gives the exit code. */
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      child.kill('SIGCONT');
      return exited;
    },
  };
}
