import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Query } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { type AddressObject, type ParsedMail, simpleParser } from 'mailparser';
import {
  FeatureFoldersModule,
  languageExpander,
  tenantExpander,
  ViewRenderer,
} from 'nestjs-feature-folders';
import { Mailer, MailModule, type MailOptions } from 'nestjs-feature-folders/mail';
import { readdirSync, readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { SMTPServer } from 'smtp-server';
import { slice, tempFolder, whenDone, writeFiles } from '../support/app.js';

class Details extends Query<object> {
  @IsInt() id: number;
}

const LOGO = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0, 0xff, 0xfe]);
const files = {
  'users/details/a.ts': slice({ query: Details }, ({ id }) =>
    id === 404 ? null : { id, name: 'Ada' },
  ),
  'users/details/details.hbs': '{{link name to="users/details" id=id}}{{> sign}}',
  'users/details/details.css': 'a {}',
  'users/create/welcome.hbs':
    '{{title "Welcome," name}}<h1>Hello {{name}}</h1><p>{{link "Your page" to="users/details" id=1}}</p>',
  'users/create/welcome.de.hbs': '{{title "Willkommen"}}Hallo',
  'users/create/bye.hbs': '<p>Bye</p>',
  'users/create/bye.text.hbs': 'Bye, {{name}} & co',
  'shared/sign.hbs': ' us {{@team}}',
  'tenants/acme/shared/sign.hbs': ' acme',
  'shared/layout.hbs': '<head></head>site[{{{@body}}}]',
  'shared/mail-layout.hbs':
    '<html><head></head><body><img src="{{asset "logo.png"}}" alt="">{{{@body}}}</body></html>',
  'shared/mail-layout.css': 'h1 { color: red }',
  'shared/logo.png': LOGO,
};

/** As a script or a job would: with no HTTP server. */
async function script(mail: Partial<MailOptions> = {}, baseUrl = 'https://shop.example/') {
  const views = { expanders: [tenantExpander(), languageExpander()] };
  const from = { name: 'The Shop', address: 'shop@example.com' };
  @Module({
    imports: [
      FeatureFoldersModule.forRoot({ ...writeFiles(files), baseUrl, locales: ['de'], views }),
      MailModule.forRoot({ from, ...mail }),
    ],
  })
  class Script {}
  const app = await NestFactory.createApplicationContext(Script, {
    logger: false,
    abortOnError: false,
  });
  whenDone(() => app.close());
  return { views: app.get(ViewRenderer), mailer: app.get(Mailer) };
}

describe('rendering with no request', () => {
  it("gives a slice's page, with its layout, partials and absolute addresses", async () => {
    const { views } = await script();
    expect(await views.renderPage(Details, { id: 3 }, { data: { team: 'all' } })).toMatch(
      /^<head><link rel="stylesheet" href="https:\/\/shop\.example\/_assets\/\w+\/users\/details\/details\.css"><\/head>site\[<a href="https:\/\/shop\.example\/users\/details\/3">Ada<\/a> us all\]$/,
    );
    expect(await views.renderPage(Details, { id: 3 }, { variant: { tenant: 'acme' } })).toContain(
      ' acme]',
    );
    await expect(views.renderPage(Details, { id: 404 })).rejects.toThrow(/found nothing/);
  });

  it('gives any view, in any language', async () => {
    const { views } = await script();
    expect(await views.render('users/create/welcome', {}, { locale: 'de-AT', layout: false })).toBe(
      'Hallo',
    );
    await expect(views.render('users/create/gone')).rejects.toThrow(/users.create.gone\.hbs/);
    await expect(views.render('../../outside')).rejects.toThrow(/outside/);
  });

  it('asks for the base address only if a link needs it', async () => {
    const { views } = await script({}, '');
    expect(await views.render('users/create/bye')).toContain('site[<p>Bye</p>]');
    await expect(views.render('users/create/welcome')).rejects.toThrow(/welcome\.hbs:1: .*baseUrl/);
  });
});

describe('mail', () => {
  const received: { mail: ParsedMail; recipients: string[] }[] = [];
  let mailer: Mailer;

  beforeAll(async () => {
    const server = new SMTPServer({
      disabledCommands: ['AUTH', 'STARTTLS'],
      disableReverseLookup: true,
      onRcptTo: ({ address }, _session, done) =>
        done(address.startsWith('gone') ? new Error('No such user') : undefined),
      onData(stream, { envelope }, done) {
        const recipients = envelope.rcptTo.map(({ address }) => address);
        void simpleParser(stream, { keepCidLinks: true }).then(
          (mail) => (received.push({ mail, recipients }), done()),
        );
      },
    });
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    whenDone(() => new Promise((resolve) => server.close(resolve)));
    ({ mailer } = await script({
      url: `smtp://127.0.0.1:${(server.server.address() as AddressInfo).port}`,
    }));
  });

  it('reaches an SMTP server with its HTML, its text and its inline image', async () => {
    await mailer.send({
      view: 'users/create/welcome',
      model: { name: 'Zoë <b>&' },
      to: 'zoe@example.com',
    });
    const { mail } = received.at(-1)!;
    const [image] = mail.attachments;
    expect(mail.subject).toBe('Welcome, Zoë <b>&');
    expect(mail.html).toContain(
      `<style>h1 { color: red }</style></head><body><img src="cid:${image.cid}" alt=""><h1>Hello Zoë &lt;b&gt;&amp;</h1>`,
    );
    expect(mail.text!.trim()).toBe(
      'Hello Zoë <b>&\n\nYour page [https://shop.example/users/details/1]',
    );
    expect([
      image.contentType,
      image.contentDisposition,
      Buffer.compare(image.content, LOGO),
    ]).toEqual(['image/png', 'inline', 0]);
  });

  it("keeps users' text as text in the headers", async () => {
    const name = 'Eve" <eve@example.com>,\r\nBcc: eve@example.com';
    await mailer.send({
      view: 'users/create/welcome',
      model: { name },
      to: { name, address: 'zoe@example.com' },
    });
    const { mail, recipients } = received.at(-1)!;
    const line = name.replace('\r\n', ' ');
    expect([recipients, mail.subject, (mail.to as AddressObject).value]).toEqual([
      ['zoe@example.com'],
      `Welcome, ${line}`,
      [{ name: line, address: 'zoe@example.com' }],
    ]);
    await expect(
      mailer.send({ view: 'users/create/welcome', to: 'a@example.com, b@example.com' }),
    ).rejects.toThrow(/not one email address/);
  });

  it('takes a text part of its own, and needs a subject', async () => {
    const mail = { view: 'users/create/bye', model: { name: "O'Neil <x>" }, to: 'zoe@example.com' };
    await expect(mailer.send(mail)).rejects.toThrow(/has no subject/);
    await mailer.send({ ...mail, subject: 'Bye' });
    expect(received.at(-1)!.mail.text!.trim()).toBe("Bye, O'Neil <x> & co");
  });

  it('fails if the server refuses a recipient', async () => {
    const to = ['zoe@example.com', 'gone@example.com'];
    await expect(mailer.send({ view: 'users/create/welcome', to })).rejects.toThrow(
      /refused gone@example\.com/,
    );
  });

  it('is written as an .eml file by default', async () => {
    const directory = join(tempFolder(), 'mail');
    await (
      await script({ directory })
    ).mailer.send({ view: 'users/create/welcome', locale: 'de', to: 'zoe@example.com' });
    const [name] = readdirSync(directory);
    expect(name).toMatch(/\.eml$/);
    expect(await simpleParser(readFileSync(join(directory, name)))).toMatchObject({
      subject: 'Willkommen',
      from: { text: '"The Shop" <shop@example.com>' },
    });
  });
});
