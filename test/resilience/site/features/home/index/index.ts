import { ConfigService } from '@nestjs/config';
import type { Request } from 'express';
import { Feature, LayoutData } from 'nestjs-feature-folders';

@LayoutData()
export class Viewer {
  load({ user }: Request) {
    return { user };
  }
}

@Feature({})
export class HomeController {
  constructor(private readonly config: ConfigService) {}

  action() {
    return { site: this.config.get('SITE_NAME') };
  }
}
