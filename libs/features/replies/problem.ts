import { HttpException } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import { isRecord } from '../../common/index.js';
import { type FieldErrors, fieldErrorsOf, summarize } from '../../mediator/index.js';
import { TemplateError } from '../../views/index.js';
import type { Exchange } from '../http/exchange.js';

const MAX_LISTED = 1000;

/** What a client may know of a failure, as RFC 9457 lays it out. */
export class Problem {
  private constructor(
    readonly status: number,
    readonly detail: string,
    readonly errors?: FieldErrors,
  ) {}

  get title(): string {
    return STATUS_CODES[this.status] ?? 'Error';
  }

  static of(thrown: unknown, showsInternals = false): Problem {
    // A select's query may be refused while its page is rendered.
    const error =
      thrown instanceof TemplateError && thrown.cause instanceof HttpException
        ? thrown.cause
        : thrown;
    const status = statusOf(error);
    if (status === 500 && !showsInternals)
      return new Problem(500, 'Something went wrong on our side.');
    if (!(error instanceof HttpException)) {
      return new Problem(status, String((isRecord(error) ? error.message : undefined) ?? error));
    }
    const body = error.getResponse();
    const texts = isRecord(body) && Array.isArray(body.message) ? body.message : [error.message];
    const isBadJson = (error.cause as Error | undefined)?.name === 'SyntaxError' && status === 400;
    const detail = (isBadJson ? 'The body is not valid JSON: ' : '') + texts.join(' ');
    return new Problem(status, detail, shortened(fieldErrorsOf(error)));
  }

  /** For the texts that handlers and validators wrote. Ours are in the language already. */
  translated({ translations }: Exchange): Problem {
    if (!translations) return this;
    const translate = (text: string): string => translations(text) ?? text;
    const entries = Object.entries(this.errors ?? {});
    const errors = Object.fromEntries(entries.map(([path, texts]) => [path, texts.map(translate)]));
    if (entries.length === 0) return new Problem(this.status, translate(this.detail), this.errors);
    return new Problem(this.status, summarize(errors), errors);
  }

  send(exchange: Exchange): void {
    const { status, title, detail, errors: own } = this.translated(exchange);
    const errors = own && (exchange.toWire?.(own) ?? own);
    exchange.status = status;
    const body = JSON.stringify({ type: 'about:blank', title, status, detail, errors });
    exchange.send(body, 'application/problem+json; charset=utf-8');
  }
}

/** A small request can be wrong in very many places. */
function shortened(errors: FieldErrors | undefined): FieldErrors | undefined {
  const paths = Object.keys(errors ?? {});
  if (!errors || paths.length <= MAX_LISTED) return errors;
  const note = `Only the first ${MAX_LISTED} of ${paths.length} errors are listed.`;
  const listed = paths.slice(0, MAX_LISTED).map((path) => [path, errors[path]] as const);
  return { ...Object.fromEntries(listed), '': [...(errors[''] ?? []), note] };
}

function statusOf(error: unknown): number {
  if (error instanceof HttpException) return error.getStatus();
  // What body parsers throw. Another library's error may carry some other server's status.
  const isParsers = isRecord(error) && (error.expose === true || error.name === 'FastifyError');
  return isParsers && Number(error.statusCode) < 500 ? Number(error.statusCode) : 500;
}
