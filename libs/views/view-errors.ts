import { SetupError } from '../common/index.js';

export class ViewNotFoundError extends SetupError {
  override readonly name = 'ViewNotFoundError';

  constructor(
    what: string,
    readonly searched: readonly string[],
  ) {
    const places = searched.map((place) => `\n  ${place}`).join('');
    super(
      searched.length > 0
        ? `${what} was not found. Create one of:${places}`
        : `${what} lies outside the view folders.`,
    );
  }
}

export interface TemplatePlace {
  readonly file: string;
  readonly source: string;
  readonly line?: number;
}

/** A template could not be compiled or rendered. */
export class TemplateError extends SetupError {
  override readonly name = 'TemplateError';

  constructor(
    readonly place: TemplatePlace,
    override readonly cause: unknown,
  ) {
    const where = place.line ? `${place.file}:${place.line}` : place.file;
    super(`${where}: ${cause instanceof Error ? cause.message : String(cause)}`);
  }

  /** The innermost place is the useful one, so an error that has one keeps it. */
  static at(place: TemplatePlace, error: unknown): TemplateError {
    return error instanceof TemplateError ? error : new TemplateError(place, error);
  }
}
