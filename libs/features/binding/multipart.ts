import { Busboy } from '@fastify/busboy';
import { BadRequestException, type HttpException } from '@nestjs/common';
import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream';
import type { Limits } from '../options.js';
import { tooManyFields } from './allowance.js';
import { Bytes, tooLarge } from './bytes.js';
import type { Pair } from './form-tree.js';

// A part's boundary and headers, without its names.
const PART_OVERHEAD = 200;

/** Reads a multipart form into memory, within the limits. */
export function readMultipart(request: IncomingMessage, limits: Limits): Promise<Pair[]> {
  return new Promise((resolve, reject) => {
    const fail = (error: HttpException): void => {
      request.unpipe().resume();
      reject(error);
    };
    const malformed = (): void =>
      fail(new BadRequestException('The multipart form is malformed or was cut short.'));
    const { bodySize, uploadSize, fields } = limits;
    const wholeSize = bodySize + uploadSize + fields * PART_OVERHEAD;
    const refuseWhole = (): void =>
      fail(tooLarge('The form and its files are', bodySize + uploadSize));
    if (Number(request.headers['content-length']) > wholeSize) return refuseWhole();

    let parser: ReturnType<typeof Busboy>;
    try {
      const headers = { 'content-type': request.headers['content-type']! };
      parser = new Busboy({ headers, limits: { fieldSize: bodySize + 1, parts: fields } });
    } catch {
      return fail(
        new BadRequestException('The multipart form has no boundary in its Content-Type.'),
      );
    }

    const parts: (() => Pair[])[] = [];
    const sizes = { text: 0, files: 0, whole: 0 };
    const addText = (text: string, part: () => Pair[]): void => {
      sizes.text += Buffer.byteLength(text);
      if (sizes.text > bodySize) fail(tooLarge('The form is', bodySize));
      else parts.push(part);
    };
    parser.on('field', (name = '', value) => addText(name + value, () => [[name, value]]));
    parser.on('file', (name = '', stream, fileName = '', _encoding, type) => {
      const bytes = new Bytes();
      stream.on('error', malformed).on('data', (chunk: Buffer) => {
        sizes.files += chunk.length;
        if (sizes.files > uploadSize) fail(tooLarge('The files are', uploadSize));
        else bytes.add(chunk);
      });
      const file = (): File => new File(bytes.chunks as Buffer<ArrayBuffer>[], fileName, { type });
      // An input with no file chosen is posted as an empty part with no name.
      addText(name + fileName + type, () => (fileName || bytes.size > 0 ? [[name, file()]] : []));
    });
    parser.on('partsLimit', () => fail(tooManyFields(limits)));
    parser.on('error', malformed);
    parser.on('finish', () => resolve(parts.flatMap((part) => part())));
    finished(request, (error) => error && malformed());
    request.pipe(parser);
    // What stands between the parts is in neither sum.
    request.on('data', function count(chunk: Buffer) {
      if ((sizes.whole += chunk.length) <= wholeSize) return;
      request.off('data', count);
      refuseWhole();
    });
  });
}
