import { createHash } from 'node:crypto';
import { decodeText } from './sources/decode-text.js';
import type { CompiledTemplate, ViewEngine } from './view-engine.js';
import { TemplateError } from './view-errors.js';

/** One version of a template, an asset or a file of translations. */
export class ViewFile {
  private decoded?: string;
  private digest?: string;
  private compiled?: CompiledTemplate;

  constructor(
    /** In the one tree that all sources are mounted in, such as `users/edit/edit.hbs`. */
    readonly path: string,
    /** Where it really is, for errors. */
    readonly name: string,
    private readonly content: string | Uint8Array,
    readonly isEditable = false,
  ) {}

  get bytes(): Buffer {
    return Buffer.from(this.content);
  }

  get text(): string {
    try {
      return (this.decoded ??= decodeText(this.content));
    } catch (error) {
      throw new TemplateError({ file: this.name, source: '' }, error);
    }
  }

  get hash(): string {
    return (this.digest ??= createHash('sha256').update(this.content).digest('hex').slice(0, 12));
  }

  /** Whether it has this content, in which case its compiled form can be kept. */
  holds(content: string | Uint8Array): boolean {
    return this.bytes.equals(Buffer.from(content));
  }

  compile(engine: ViewEngine): CompiledTemplate {
    return (this.compiled ??= engine.compile(this));
  }

  errorAt(line: number | undefined, cause: unknown): TemplateError {
    return TemplateError.at({ file: this.name, source: this.text, line }, cause);
  }
}
