import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { Started, Usage } from '../apps/serve.js';
import type { Setup } from '../apps/setup.js';
import type { Cleanup } from './cleanup.js';
import type { Load, Loaded } from './load.js';
import type { Work } from './works.js';

export const CONNECTIONS = 10;

/** A child process that answers each message with one. */
class Child {
  private readonly process: ChildProcess;
  private readonly ended: Promise<unknown>;

  constructor(
    private readonly file: string,
    args: string[],
    execArgv: string[],
    cleanup: Cleanup,
  ) {
    const env = { ...process.env, NODE_ENV: 'production' };
    this.process = fork(new URL(file, import.meta.url), args, { env, execArgv });
    this.ended = once(this.process, 'exit');
    cleanup.add(() => {
      if (this.process.connected) this.process.disconnect();
      return this.ended;
    });
  }

  async answer<T>(question?: object): Promise<T> {
    if (question) this.process.send(question);
    const failed = this.ended.then(() => Promise.reject(new Error(`${this.file} has ended.`)));
    const [answer] = (await Promise.race([once(this.process, 'message'), failed])) as [T];
    return answer;
  }
}

export interface Server extends Started {
  usage(collects?: boolean): Promise<Usage>;
}

/** With `profiles`, the server writes a CPU profile into that folder when it ends. */
export async function startServer(
  setup: Setup,
  cleanup: Cleanup,
  profiles?: string,
): Promise<Server> {
  const name = `--cpu-prof-name=${setup.app}-${setup.adapter}.cpuprofile`;
  const flags = [
    '--expose-gc',
    ...(profiles ? ['--cpu-prof', `--cpu-prof-dir=${profiles}`, name] : []),
  ];
  const child = new Child('../apps/serve.js', [JSON.stringify(setup)], flags, cleanup);
  const started = await child.answer<Started>();
  return { ...started, usage: (collects = false) => child.answer({ collects }) };
}

export interface Round {
  readonly perSecond: number;
  readonly p99Ms: number;
  /** The server's own CPU time for one request. */
  readonly cpuMicros: number;
  readonly rssMb: number;
}

export type Measure = (
  server: Server,
  work: Work,
  seconds: number,
  connections?: number,
) => Promise<Round>;

export function startLoadGenerator(cleanup: Cleanup): Measure {
  const child = new Child('./load.js', [], [], cleanup);
  return async (server, work, seconds, connections = CONNECTIONS) => {
    const calls = Array.from({ length: connections }, (_, connection) => work(connection));
    const before = await server.usage();
    const load: Load = { port: server.port, calls, seconds };
    const { count, failures, perSecond, p99Ms } = await child.answer<Loaded>(load);
    if (failures > 0 || count === 0) {
      throw new Error(
        `${calls[0][0].path}: ${failures} requests failed, and ${count} were answered.`,
      );
    }
    const { cpuMs, rssMb } = await server.usage();
    return { perSecond, p99Ms, cpuMicros: ((cpuMs - before.cpuMs) * 1000) / count, rssMb };
  };
}
