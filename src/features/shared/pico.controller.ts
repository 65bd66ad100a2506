import { Controller, Get, Header, StreamableFile } from '@nestjs/common';
import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';

const PICO = createRequire(import.meta.url).resolve('@picocss/pico/css/pico.classless.min.css');

/** An ordinary controller, found like the slices around it. */
@Controller()
export class PicoController {
  @Get('pico.css')
  @Header('Cache-Control', 'public, max-age=86400')
  stylesheet(): StreamableFile {
    return new StreamableFile(createReadStream(PICO), { type: 'text/css' });
  }
}
