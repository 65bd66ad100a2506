import { HttpException } from '@nestjs/common';
import { type Span, SpanStatusCode, trace, type Tracer } from '@opentelemetry/api';
import { PACKAGE } from './package-name.js';
import { Timings } from './timings.js';

export type StepKind = 'message' | 'validation' | 'transaction' | 'render';

/** Runs a step as a span, and times it for `Server-Timing`. With neither in use, it just runs. */
export function traced<T>(kind: StepKind, subject: string, work: () => T): T {
  const tracer = registeredTracer();
  const timings = Timings.current;
  if (!tracer && !timings) return work();
  const stop = timings?.begin(kind, subject);
  const watch = (span?: Span): T => {
    const end = (): void => {
      stop?.();
      span?.end();
    };
    const fail = (error: unknown): void => {
      if (span) recordFailure(span, error);
      end();
    };
    try {
      const result = work();
      if (result instanceof Promise) result.then(end, fail);
      else end();
      return result;
    } catch (error) {
      fail(error);
      throw error;
    }
  };
  const attributes = { [`feature_folders.${kind === 'render' ? 'view' : 'message'}`]: subject };
  return tracer ? tracer.startActiveSpan(`${kind} ${subject}`, { attributes }, watch) : watch();
}

function registeredTracer(): Tracer | undefined {
  const provider = trace.getTracerProvider();
  // The API's stand-in would make an empty span for each step until an SDK is behind it.
  const proxy = provider as { getDelegateTracer?(name: string): Tracer | undefined };
  return proxy.getDelegateTracer ? proxy.getDelegateTracer(PACKAGE) : provider.getTracer(PACKAGE);
}

function recordFailure(span: Span, error: unknown): void {
  span.setAttribute('error.type', error instanceof Error ? error.constructor.name : '_OTHER');
  // A refused request is no fault of the server, and its message may quote what was typed.
  if (error instanceof HttpException && error.getStatus() < 500) return;
  span.recordException(error instanceof Error ? error : String(error));
  span.setStatus({ code: SpanStatusCode.ERROR });
}
