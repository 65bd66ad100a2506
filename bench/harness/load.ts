// The process of the load generator. It runs one round for each message.
import autocannon from 'autocannon';
import { quantile } from './statistics.js';
import type { Call } from './works.js';

export interface Load {
  readonly port: number;
  /** One list for each connection. */
  readonly calls: Call[][];
  readonly amount: number;
}

export interface Loaded {
  readonly count: number;
  readonly failures: number;
  readonly perSecond: number;
  readonly p99Ms: number;
}

async function run({ port, calls, amount }: Load): Promise<Loaded> {
  // autocannon's own histogram has whole milliseconds only.
  const latencies: number[] = [];
  const waiting = [...calls];
  let [failures, start, end] = [0, 0, 0];
  const options = {
    url: `http://127.0.0.1:${port}`,
    connections: calls.length,
    amount,
    bailout: 1,
    sampleInt: 20,
    setupClient(client: autocannon.Client): void {
      start = performance.now();
      client.setRequests(waiting.pop()!);
      client.on('response', (status, _bytes, milliseconds) => {
        if (status >= 400) failures++;
        latencies.push(milliseconds);
        end = performance.now();
      });
    },
  };
  const { errors } = await autocannon(options);
  const count = latencies.length;
  const perSecond = (count * 1000) / (end - start);
  return { count, failures: failures + errors, perSecond, p99Ms: quantile(latencies, 0.99) };
}

process.on('disconnect', () => process.exit());
process.on('message', (load: Load) => void run(load).then((loaded) => process.send!(loaded)));
