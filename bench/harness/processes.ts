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

/** Puts one work on one server. */
export interface Runner {
  warmUp(seconds: number): Promise<void>;
  /** Sends as many requests as should take that long, and waits for them all. */
  round(seconds: number): Promise<Round>;
}

export type LoadGenerator = (server: Server, work: Work, connections?: number) => Runner;

export function startLoadGenerator(cleanup: Cleanup): LoadGenerator {
  const child = new Child('./load.js', [], [], cleanup);
  return (server, work, connections = CONNECTIONS) => {
    const calls = Array.from({ length: connections }, (_, connection) => work(connection));
    // Each connection goes through its whole list.
    const step = calls.flat().length;
    let rate = 0;
    const round = async (seconds: number): Promise<Round> => {
      const amount = Math.max(1, Math.round((rate * seconds) / step)) * step;
      const before = await server.usage();
      const load: Load = { port: server.port, calls, amount };
      const { count, failures, perSecond, p99Ms } = await child.answer<Loaded>(load);
      if (failures > 0 || count < amount) {
        throw new Error(
          `${calls[0][0].path}: ${failures} failed, and ${count} of ${amount} were answered.`,
        );
      }
      const { cpuMs, rssMb } = await server.usage();
      rate = perSecond;
      return { perSecond, p99Ms, cpuMicros: ((cpuMs - before.cpuMs) * 1000) / count, rssMb };
    };
    const warmUp = async (seconds: number): Promise<void> => {
      const end = performance.now() + seconds * 1000;
      while (performance.now() < end) await round(Math.min(seconds / 3, 1));
    };
    return { warmUp, round };
  };
}
