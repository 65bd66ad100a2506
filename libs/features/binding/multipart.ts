import { Busboy } from '@fastify/busboy';
import { BadRequestException, type HttpException, PayloadTooLargeException } from '@nestjs/common';
import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream';
import type { Limits } from '../options.js';
import { type Pair, tooManyFields } from './form-tree.js';

/** Reads a multipart form into memory, within the limits. */
export function readMultipart(request: IncomingMessage, limits: Limits): Promise<Pair[]> {
  return new Promise((resolve, reject) => {
    const fail = (error: HttpException): void => {
      request.unpipe().resume();
      reject(error);
    };
    const malformed = (): void =>
      fail(new BadRequestException('The multipart form is malformed or was cut short.'));
    const tooLarge = (what: string, limit: number): void =>
      fail(new PayloadTooLargeException(`${what} larger than the limit of ${limit} bytes.`));

    let parser: ReturnType<typeof Busboy>;
    try {
      const headers = { 'content-type': request.headers['content-type']! };
      const sizes = { fieldSize: limits.formSize + 1, fieldNameSize: 2000, parts: limits.fields };
      parser = new Busboy({ headers, limits: sizes });
    } catch {
      return fail(
        new BadRequestException('The multipart form has no boundary in its Content-Type.'),
      );
    }

    const parts: (() => Pair[])[] = [];
    let formSize = 0;
    let uploadSize = 0;
    parser.on('field', (name = '', value) => {
      formSize += name.length + Buffer.byteLength(value);
      if (formSize > limits.formSize) tooLarge('The form is', limits.formSize);
      else parts.push(() => [[name, value]]);
    });
    parser.on('file', (name = '', stream, fileName, _encoding, type) => {
      const chunks: Uint8Array<ArrayBuffer>[] = [];
      stream.on('error', malformed).on('data', (chunk: Uint8Array<ArrayBuffer>) => {
        uploadSize += chunk.length;
        if (uploadSize > limits.uploadSize) tooLarge('The files are', limits.uploadSize);
        else chunks.push(chunk);
      });
      // An input with no file chosen is posted as an empty part with no name.
      parts.push(() =>
        fileName || chunks.length > 0 ? [[name, new File(chunks, fileName ?? '', { type })]] : [],
      );
    });
    parser.on('partsLimit', () => fail(tooManyFields(limits)));
    parser.on('error', malformed);
    parser.on('finish', () => resolve(parts.flatMap((part) => part())));
    finished(request, (error) => error && malformed());
    request.pipe(parser);
  });
}
