import type { Tree } from '@angular-devkit/schematics';
import { applyEdits, type JSONPath, modify, parse, type ParseError } from 'jsonc-parser';
import { isUtf8 } from 'node:buffer';
import { isRecord, SetupError } from '../../common/index.js';

const BOM = '\uFEFF';

/** A file of the app, which keeps its encoding and its byte-order mark when it is edited. */
export class TextFile {
  text: string;
  private readonly mark: string;
  private readonly encoding: BufferEncoding;

  constructor(
    private readonly tree: Tree,
    readonly path: string,
  ) {
    const bytes = tree.read(path);
    if (!bytes) throw new SetupError(`There is no ${path} here. Run this in a Nest app's folder.`);
    // Latin-1 gives back each byte of a code page that we cannot know.
    this.encoding = bytes[0] === 0xff ? 'utf16le' : isUtf8(bytes) ? 'utf8' : 'latin1';
    const text = bytes.toString(this.encoding);
    this.mark = text.startsWith(BOM) ? BOM : '';
    this.text = text.slice(this.mark.length);
  }

  get eol(): string {
    return this.text.includes('\r\n') ? '\r\n' : '\n';
  }

  /** One level of indentation. */
  get indent(): string {
    return /^(\t| {2,4})(?=[^\s*])/m.exec(this.text)?.[1] ?? '  ';
  }

  write(text: string): void {
    if (text === this.text) return;
    this.text = text;
    this.tree.overwrite(this.path, Buffer.from(this.mark + text, this.encoding));
  }
}

/** JSON that may have comments. An edit leaves the rest as it was written. */
export class JsonFile<Content> extends TextFile {
  get content(): Content {
    const errors: ParseError[] = [];
    const content: unknown = parse(this.text, errors, { allowTrailingComma: true });
    if (errors.length === 0 && isRecord(content)) return content as Content;
    const line = this.text.slice(0, errors[0]?.offset ?? 0).split('\n').length;
    throw new SetupError(`${this.path} is not valid JSON at line ${line}. Correct it first.`);
  }

  /** The index -1 appends to a list. */
  set(path: JSONPath, value: unknown, getInsertionIndex?: (keys: string[]) => number): void {
    const { indent, eol, text } = this;
    const formattingOptions = { insertSpaces: indent !== '\t', tabSize: indent.length, eol };
    this.write(
      applyEdits(text, modify(text, path, value, { formattingOptions, getInsertionIndex })),
    );
  }
}
