export type { FormValues, SubmitOptions } from './http/form.js';
export type { OpenedPage } from './http/opened-page.js';
export type { RestAnswer, Visitor } from './http/visitor.js';
export type { SentMail } from './mail-trap.js';
export type { SliceFixtureOptions } from './options.js';
export { SliceFixture } from './slice-fixture.js';
