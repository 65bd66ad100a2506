/** A mail that `Mailer` made, and the fixture kept from being sent. Addresses have no names. */
export interface SentMail {
  readonly from: string;
  readonly to: readonly string[];
  readonly cc: readonly string[];
  readonly bcc: readonly string[];
  readonly subject: string;
  readonly html: string;
  readonly text: string;
  readonly attachments: readonly { filename: string; content: string | Buffer }[];
}
