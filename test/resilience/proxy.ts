import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { type IncomingMessage, request as forward } from 'node:http';
import { createServer, request } from 'node:https';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { atEnd } from './child-app.js';

export const HOST = 'acme.example.test';

function certificate() {
  const folder = mkdtempSync(join(tmpdir(), 'proxy-'));
  const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=${HOST} -keyout key -out cert`;
  execFileSync('openssl', args.split(' '), { cwd: folder, stdio: 'pipe' });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name)));
  rmSync(folder, { recursive: true });
  return { key, cert };
}

/** Ends TLS in front of `target`. Gives the way to send a request for `HOST` through it. */
export async function startProxy(target: string, keepsHost: boolean) {
  const { key, cert } = certificate();
  const proxy = createServer({ key, cert }, (incoming, response) => {
    const headers = {
      ...incoming.headers,
      'x-forwarded-proto': 'https',
      'x-forwarded-for': incoming.socket.remoteAddress,
      ...(!keepsHost && { host: new URL(target).host, 'x-forwarded-host': incoming.headers.host }),
    };
    const onward = forward(target + incoming.url, { method: incoming.method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    );
    incoming.pipe(onward);
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  atEnd(() => proxy.close().closeAllConnections());
  const { port } = proxy.address() as AddressInfo;

  return async (method: string, path: string, own: object = {}, body?: string) => {
    const headers = { host: HOST, ...own };
    const sent = request({ host: '127.0.0.1', port, ca: cert, method, path, headers }).end(body);
    const [answer] = (await once(sent, 'response')) as [IncomingMessage];
    return { status: answer.statusCode, headers: answer.headers, text: await text(answer) };
  };
}
