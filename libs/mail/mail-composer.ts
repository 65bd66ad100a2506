import { Injectable } from '@nestjs/common';
import { decodeHTML } from 'entities';
import { convert } from 'html-to-text';
import { posix } from 'node:path';
import { SetupError } from '../common/index.js';
import { type Medium, type RenderOptions, StringRenderer } from '../features/index.js';
import { mediaTypeOf, type ViewFile } from '../views/index.js';

export interface MailBody {
  /** From the view's `{{title}}`. */
  readonly subject?: string;
  readonly html: string;
  readonly text: string;
  readonly images: { cid: string; filename: string; content: Buffer; contentType?: string }[];
}

const PLAIN = {
  wordwrap: false as const,
  selectors: [
    { selector: 'img', format: 'skip' },
    { selector: 'a', options: { hideLinkHrefIfSameAsText: true } },
    { selector: 'table', format: 'dataTable', options: { uppercaseHeaderCells: false } },
    ...['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((selector) => ({
      selector,
      options: { uppercase: false },
    })),
  ],
};

/** Turns a view into the parts of a mail. */
@Injectable()
export class MailComposer {
  constructor(private readonly renderer: StringRenderer) {}

  async compose(view: string, model: unknown, options: RenderOptions): Promise<MailBody> {
    const images = new Map<string, ViewFile>();
    const medium: Medium = {
      // Not the site's, whose menus and scripts have no place in a mail.
      layout: 'mail-layout',
      assetUrl(file) {
        if (!mediaTypeOf(file.path)?.startsWith('image/')) {
          throw new SetupError(`A mail can hold images, but not ${file.name}.`);
        }
        images.set(`${file.hash}@inline`, file);
        return `cid:${file.hash}@inline`;
      },
    };
    const { html, title, assets } = await this.renderer.render(view, model, options, medium);
    const ownText = `${view}.text`;
    const text = (await this.renderer.has(ownText, options))
      ? decodeHTML(
          (await this.renderer.render(ownText, model, { ...options, layout: false }, medium)).html,
        )
      : convert(html, PLAIN);
    return {
      subject: title && decodeHTML(title),
      html: withStyles(html, assets),
      text,
      images: [...images].map(([cid, { path, bytes }]) => ({
        cid,
        filename: posix.basename(path),
        content: bytes,
        contentType: mediaTypeOf(path),
      })),
    };
  }
}

/** Mail programs load no stylesheet, so those beside the templates go into the head. */
function withStyles(html: string, assets: readonly ViewFile[]): string {
  const css = assets.filter(({ path }) => path.endsWith('.css')).map(({ text }) => text);
  if (css.length === 0) return html;
  const end = Math.max(0, html.search(/<\/head>/i));
  return `${html.slice(0, end)}<style>${css.join('\n')}</style>${html.slice(end)}`;
}
