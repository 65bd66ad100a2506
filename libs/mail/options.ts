import type { FactoryProvider, ModuleMetadata } from '@nestjs/common';

/** One mailbox. A name goes in `name`, where no character has a meaning of its own. */
export type Address = string | { readonly name: string; readonly address: string };

/** Who sends the app's mails, and where they go. */
export interface MailOptions {
  /** The sender, unless a mail names another. */
  from: Address;
  /** `smtp://` or `smtps://`, as Nodemailer takes it. With none, mails are written to `directory`. */
  url?: string;
  /**
   * Where mails go as `.eml` files.
   * @default 'data/mail'
   */
  directory?: string;
}

/** For options that come from a provider. */
export interface MailAsyncOptions {
  imports?: ModuleMetadata['imports'];
  inject?: FactoryProvider['inject'];
  useFactory: (...dependencies: never[]) => MailOptions | Promise<MailOptions>;
}

export const MAIL_OPTIONS = Symbol('MailOptions');

export type MailTrap = (mail: object) => unknown;
