import { Controller, Get, Header, StreamableFile } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';

const { resolve } = createRequire(import.meta.url);

/** An ordinary controller, found like the slices around it. */
@ApiExcludeController()
@Controller()
export class VendorController {
  @Get('pico.css')
  @Header('Cache-Control', 'public, max-age=86400')
  pico(): StreamableFile {
    return fileOf('@picocss/pico/css/pico.classless.min.css', 'text/css');
  }

  @Get('htmx.js')
  @Header('Cache-Control', 'public, max-age=86400')
  htmx(): StreamableFile {
    return fileOf('htmx.org/dist/htmx.min.js', 'text/javascript');
  }
}

function fileOf(path: string, type: string): StreamableFile {
  return new StreamableFile(createReadStream(resolve(path)), { type });
}
