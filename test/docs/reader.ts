import type { Client } from '../support/client.js';
import { Folder, Workshop } from '../packaging/workshop.js';
import { type Block, readPage } from './markdown.js';

const START = 'npm run start:dev';
const LISTEN = `await app.listen(0, '127.0.0.1');
  console.log(\`Listening at \${await app.getUrl()} now\`);`;

/** Lets the app take a free local port, and say which. No other step departs from the pages. */
export function listenOnFreePort(app: Folder) {
  app.edit('src/main.ts', /await app\.listen\(.*\);/, LISTEN);
}

/**
 * Does what a page says, in its own copy of an app. It runs `sh` blocks, writes the blocks that
 * name a file, applies `diff` blocks, and holds the commands in `console` blocks to their output.
 */
export class Reader {
  readonly app: Folder;
  /** The blocks that it has not come to yet. */
  readonly left: Block[];
  /** What each command printed. */
  readonly printed: Record<string, string> = {};
  private readonly workshop = new Workshop();
  private client?: Client;

  constructor(page: string, base: Folder) {
    this.left = readPage(page).blocks;
    this.app = new Folder(this.workshop, base.path).copy('shop');
  }

  /** Passes over a block whose work the base app already has. */
  take() {
    return this.left.shift()!.code;
  }

  async follow(section: string) {
    expect(this.left[0].section).toBe(section);
    while (this.left[0]?.section === section) await this.step(this.left.shift()!);
  }

  /** The app as its files are now. It is started anew, since a watcher gives no sign of its end. */
  async visit() {
    return (this.client ??= await this.app.serve('sh', '-c', START));
  }

  async stop() {
    await this.workshop.stopAll();
    this.client = undefined;
  }

  close() {
    return this.workshop.close();
  }

  private async step({ page, line, language, code, path }: Block) {
    if (language === 'console') return this.compare(code);
    await this.stop();
    if (language === 'sh') return this.run(code);
    if (!path) throw new Error(`${page}:${line}: Name this block's file in its first line.`);
    if (language === 'diff') return this.patch(path, code);
    this.app.write(path, code);
  }

  private async run(code: string) {
    for (const command of code.trim().split('\n')) {
      if (command === START) await this.visit();
      else this.printed[command] = await this.app.run('sh', '-c', command);
    }
  }

  private async compare(code: string) {
    const { url } = await this.visit();
    for (const entry of code.split(/^\$ /m).slice(1)) {
      const [command, ...output] = entry.trim().split('\n');
      const local = command.replace('curl localhost:3000', `curl -sS --noproxy '*' ${url}`);
      expect(local).toContain(url);
      expect((await this.app.run('sh', '-c', local)).trim()).toBe(output.join('\n'));
    }
  }

  /** Each run of removed lines is replaced by the added lines after it. */
  private patch(path: string, code: string) {
    const changes = [...code.matchAll(/((?:^-.*\n)+)((?:^\+.*\n)*)/gm)];
    expect(changes.map(([all]) => all).join('')).toBe(code.replace(/^(?![+-]).*\n/gm, ''));
    for (const [, removed, added] of changes) {
      this.app.edit(path, removed.replace(/^-/gm, ''), added.replace(/^\+/gm, ''));
    }
  }
}
