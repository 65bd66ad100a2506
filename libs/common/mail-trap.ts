/** The token of a function that takes each mail unsent. Here, a test need not load Nodemailer. */
export const MAIL_TRAP = Symbol.for('nestjs-feature-folders.mail-trap');
