import { type IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';

export interface Upgrade {
  readonly socket: Socket;
  readonly head: Buffer;
  readonly response: ServerResponse;
}

const upgrades = new WeakMap<object, Upgrade>();

/** The connection behind a request that asks for a WebSocket. */
export function upgradeOf(request: object): Upgrade | undefined {
  return upgrades.get(request);
}

/**
 * Sends the admin's WebSocket handshakes the way of any request, which Node would not, so that the
 * app's middleware and guards see them and sessions work.
 */
export function routeUpgrades(server: Server, isOurs: (path: string) => boolean): void {
  server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    const isWebSocket =
      request.method === 'GET' && request.headers.upgrade?.toLowerCase() === 'websocket';
    if (!isWebSocket || !isOurs(request.url!.split('?', 1)[0])) {
      if (server.listenerCount('upgrade') === 1) decline(server, request, socket, head);
      return;
    }
    const response = new ServerResponse(request);
    response.shouldKeepAlive = false;
    response.assignSocket(socket);
    response.on('finish', () => response.socket && socket.destroySoon());
    socket.on('error', () => socket.destroy());
    upgrades.set(request, { socket, head, response });
    server.emit('request', request, response);
  });
}

/** With no listener Node would serve it as an ordinary request, and clients that offer h2c rely on that. */
function decline(server: Server, request: IncomingMessage, socket: Socket, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const headers = rawHeaders.flatMap((name, i) =>
    i % 2 === 0 && name.toLowerCase() !== 'upgrade' ? `${name}: ${rawHeaders[i + 1]}` : [],
  );
  const start = [`${method} ${url} HTTP/${httpVersion}`, ...headers, '', ''].join('\r\n');
  socket.unshift(Buffer.concat([Buffer.from(start, 'latin1'), head]));
  server.emit(server instanceof TlsServer ? 'secureConnection' : 'connection', socket);
}
