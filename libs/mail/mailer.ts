import { Inject, Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createTransport, type Transporter } from 'nodemailer';
import { MAIL_TRAP, SetupError } from '../common/index.js';
import type { RenderOptions } from '../features/index.js';
import { mailboxOf, oneLine } from './addresses.js';
import { MailComposer } from './mail-composer.js';
import { type Address, MAIL_OPTIONS, type MailOptions, type MailTrap } from './options.js';

type Addresses = Address | readonly Address[];

/** A view with its model, and who gets it. */
export interface Mail extends RenderOptions {
  /** Its path from the features folder, such as `users/create/welcome`. */
  view: string;
  model?: unknown;
  to: Addresses;
  cc?: Addresses;
  bcc?: Addresses;
  replyTo?: Addresses;
  /** In place of the module's. */
  from?: Address;
  /** By default, the view's `{{title}}`. */
  subject?: string;
  attachments?: readonly { filename: string; content: string | Buffer; contentType?: string }[];
}

/** Sends views as mails. */
@Injectable()
export class Mailer {
  private readonly transport: Transporter;

  /** @internal */
  constructor(
    @Inject(MAIL_OPTIONS) private readonly options: MailOptions,
    private readonly composer: MailComposer,
    @Inject(MAIL_TRAP) private readonly trap: MailTrap | null,
  ) {
    const { url, from } = options;
    mailboxOf(from, 'from');
    // The URL may hold a password, so it stays out of the message.
    if (url && !/^smtps?:\/\//.test(url))
      throw new SetupError('The mail option url must start with smtp:// or smtps://.');
    this.transport = url
      ? createTransport(url)
      : createTransport({ streamTransport: true, buffer: true, newline: 'windows' });
  }

  /**
   * Resolves once the server has taken the mail for all its recipients, or the file is written.
   * @example
   * await mailer.send({ view: 'users/create/welcome', model: user, to: user.email });
   */
  async send(mail: Mail): Promise<void> {
    const list = (header: 'to' | 'cc' | 'bcc' | 'replyTo'): ReturnType<typeof mailboxOf>[] =>
      [header === 'to' ? mail.to : (mail[header] ?? [])]
        .flat()
        .map((each) => mailboxOf(each, header));
    const addresses = {
      to: list('to'),
      cc: list('cc'),
      bcc: list('bcc'),
      replyTo: list('replyTo'),
    };
    const { html, text, images, subject } = await this.composer.compose(
      mail.view,
      mail.model,
      mail,
    );
    const files = (mail.attachments ?? []).map(({ filename, content, contentType }) => ({
      filename,
      content,
      contentType,
    }));
    const message = {
      ...addresses,
      from: mailboxOf(mail.from ?? this.options.from, 'from'),
      subject: oneLine(mail.subject ?? subject ?? missingSubject(mail.view)),
      html,
      text,
      attachments: [...images, ...files],
    };
    if (this.trap) {
      const [to, cc, bcc] = [message.to, message.cc, message.bcc].map((each) =>
        each.map(({ address }) => address),
      );
      const from = message.from.address;
      return void this.trap({
        from,
        to,
        cc,
        bcc,
        subject: message.subject,
        html,
        text,
        attachments: files,
      });
    }
    const sent = (await this.transport.sendMail(message)) as {
      message?: Buffer;
      rejected?: unknown[];
    };
    if (sent.rejected?.length)
      throw new Error(
        `The mail server refused ${sent.rejected.join(', ')}. The others got the mail.`,
      );
    if (!this.options.url) await this.write(sent.message!);
  }

  /** @internal */
  onApplicationShutdown(): void {
    this.transport.close();
  }

  private async write(message: Buffer): Promise<void> {
    // An empty variable of the environment is none.
    const directory = this.options.directory || 'data/mail';
    const file = join(
      directory,
      `${new Date().toISOString().replaceAll(':', '-')}-${randomUUID()}`,
    );
    await mkdir(directory, { recursive: true });
    // Whoever watches the folder never sees half a mail.
    await writeFile(`${file}.part`, message);
    await rename(`${file}.part`, `${file}.eml`);
  }
}

function missingSubject(view: string): never {
  throw new SetupError(
    `The mail ${view} has no subject. Pass one, or write {{title "…"}} in its view.`,
  );
}
