import { simpleParser } from 'mailparser';
import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Client } from '../support/client.js';
import type { Folder, Workshop } from './workshop.js';

const PLUGIN = {
  'package.json': JSON.stringify({
    name: 'newsletter-plugin',
    version: '1.0.0',
    type: 'module',
    exports: './dist/index.js',
    files: ['dist'],
    peerDependencies: { 'nestjs-feature-folders': '*' },
  }),
  'src/index.ts': `
    import type { DynamicModule } from '@nestjs/common';
    import { FeatureFoldersModule } from 'nestjs-feature-folders';
    import { join } from 'node:path';

    export function newsletter(prefix: string): Promise<DynamicModule> {
      return FeatureFoldersModule.forFeature({ root: join(import.meta.dirname, 'features'), prefix });
    }`,
  'src/features/home/index/index.ts': `
    import { Feature } from 'nestjs-feature-folders';

    @Feature()
    export class HomeController {}`,
  'src/features/home/index/index.hbs': '<h1>From the plugin</h1>',
  'src/features/readers/join/join.ts': `
    import { Command, CommandHandler } from '@nestjs/cqrs';
    import { IsEmail } from 'class-validator';
    import { Feature, MediatedController } from 'nestjs-feature-folders';
    import { Mailer } from 'nestjs-feature-folders/mail';

    export class JoinCommand extends Command<void> {
      @IsEmail() email: string;
    }

    @CommandHandler(JoinCommand)
    export class JoinHandler {
      constructor(private readonly mailer: Mailer) {}

      execute({ email }: JoinCommand) {
        return this.mailer.send({ view: 'news/readers/join/welcome', to: email });
      }
    }

    @Feature({ command: JoinCommand })
    export class JoinController extends MediatedController {}`,
  'src/features/readers/join/join.hbs': '<h1>Join</h1>{{#form}}{{field "email"}}{{/form}}',
  'src/features/readers/join/join.css': 'h1 { color: teal }',
  'src/features/readers/join/welcome.hbs':
    '{{title "Welcome"}}<img src="{{asset "logo.png"}}">{{link "Read" to="home"}}',
  'src/features/shared/logo.png': 'the logo',
};

/** A plugin that is built, packed and installed as its author and its user would. */
export function describePlugin(workshop: Workshop, baseOf: () => Folder) {
  describe('a plugin', () => {
    let app: Folder;
    let client: Client;

    beforeAll(async () => {
      const base = baseOf();
      const plugin = workshop.folder('plugin');
      for (const [name, text] of Object.entries(PLUGIN)) plugin.write(name, text);
      for (const name of ['tsconfig.json', 'tsconfig.build.json'])
        plugin.write(name, base.read(name));
      plugin.write(
        'nest-cli.json',
        JSON.stringify({ compilerOptions: { assets: ['**/*.{hbs,css,png}'] } }),
      );
      symlinkSync(join(base.path, 'node_modules'), join(plugin.path, 'node_modules'), 'junction');
      await plugin.nest('build');
      await plugin.run('npm', 'pack');

      app = workshop.folder('reader');
      cpSync(base.path, app.path, { recursive: true, verbatimSymlinks: true });
      await app.run(
        'npm',
        'install',
        join(plugin.path, 'newsletter-plugin-1.0.0.tgz'),
        'nodemailer',
        'html-to-text',
      );
      const module = 'src/app.module.ts';
      app.edit(
        module,
        /^/,
        "import { MailModule } from 'nestjs-feature-folders/mail';\nimport { newsletter } from 'newsletter-plugin';\n",
      );
      app.edit(
        module,
        'imports: [',
        "imports: [MailModule.forRoot({ from: 'news@example.com' }), newsletter('news'),",
      );
      app.edit(module, 'root: ', "baseUrl: 'https://example.com', root: ");
      app.write(
        'src/features/news/home/index/index.hbs',
        '<h1>From the app</h1><img src="{{asset "own.svg"}}">{{t "key"}}',
      );
      app.write('src/features/shared/own.svg', '<svg/>');
      app.write('src/features/shared/locales/en.json', '{ "key": "Translated" }');
      await app.nest('build');
      client = await app.serve('node', 'dist/main.js');
    });

    afterAll(() => workshop.stopAll());

    it("serves its page in the app's layout, with its stylesheet", async () => {
      const { $ } = await client.get('/news/readers/join');
      expect([$('h1').text(), $('nav').length]).toEqual(['Join', 1]);
      expect((await client.get($('link[href$="join.css"]').attr('href')!)).text).toBe(
        'h1 { color: teal }',
      );
    });

    it('sends its mail', async () => {
      const { headers } = await client.submit('/news/readers/join', { email: 'ada@example.com' });
      expect(headers.get('location')).toBe('/news');
      const [name] = readdirSync(join(app.path, 'data/mail'));
      const mail = await simpleParser(app.read(`data/mail/${name}`));
      expect([mail.subject, mail.text?.trim(), String(mail.attachments[0].content)]).toEqual([
        'Welcome',
        'Read [https://example.com/news]',
        'the logo',
      ]);
    });

    it("shows the app's view in place of its own, with the images and translations that the build copied", async () => {
      const { $ } = await client.get('/news');
      expect($('main').text()).toMatch(/From the app\s*Translated/);
      expect((await client.get($('main img').attr('src')!)).text).toBe('<svg/>');
    });
  });
}
