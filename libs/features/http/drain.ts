import type { IncomingMessage, Server, ServerResponse } from 'node:http';

/**
 * Ends each connection after its answer. A closing server waits for its connections, and a proxy
 * or a busy client would keep them in use for ever.
 */
export function stopKeepingAlive(server: Server): void {
  if (!server.listening) return;
  // For the requests that are running now.
  server.keepAliveTimeout = 1;
  server.prependListener('request', (request: IncomingMessage, response: ServerResponse) => {
    if (request.httpVersionMajor === 1) response.setHeader('Connection', 'close');
  });
}
