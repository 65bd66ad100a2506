import { BadRequestException, PayloadTooLargeException } from '@nestjs/common';
import type { IncomingMessage } from 'node:http';

const RUN = 256;

/** Gathers a stream's chunks. They are joined as they come: each costs far more than one byte. */
export class Bytes {
  size = 0;
  private readonly runs: Buffer[] = [];
  private readonly latest: Buffer[] = [];

  add(chunk: Buffer): void {
    this.size += chunk.length;
    if (this.latest.push(chunk) === RUN) this.runs.push(Buffer.concat(this.latest.splice(0)));
  }

  get chunks(): Buffer[] {
    return [...this.runs, ...this.latest];
  }
}

export function tooLarge(what: string, limit: number): PayloadTooLargeException {
  return new PayloadTooLargeException(`${what} larger than the limit of ${limit} bytes.`);
}

/** Fails as soon as the body is known to be too large. The rest of it is then thrown away. */
export function readBytes(request: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const bytes = new Bytes();
    const stop = (): IncomingMessage =>
      request.off('data', onData).off('end', onEnd).off('close', onClose);
    const refuse = (): void => {
      stop().resume();
      reject(tooLarge('The body is', limit));
    };
    const onData = (chunk: Buffer): void =>
      bytes.size + chunk.length > limit ? refuse() : bytes.add(chunk);
    const onEnd = (): void => {
      stop();
      resolve(Buffer.concat(bytes.chunks, bytes.size));
    };
    const onClose = (): void => reject(new BadRequestException('The body was cut short.'));

    if (Number(request.headers['content-length']) > limit) refuse();
    else if (request.destroyed) onClose();
    else request.on('data', onData).on('end', onEnd).on('close', onClose);
  });
}
