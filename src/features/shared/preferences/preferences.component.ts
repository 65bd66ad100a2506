import { ViewComponent } from 'nestjs-feature-folders';

interface Switches {
  lang: { value: string; label: string };
  theme: { value: string; label: string };
  device: { value: string; label: string };
}

/** Offers the other language, theme and device. */
@ViewComponent()
export class PreferencesComponent {
  model({ variant }: { variant: Record<string, string | undefined> }): Switches {
    return {
      lang: variant.language?.startsWith('de')
        ? { value: 'en', label: 'English' }
        : { value: 'de', label: 'Deutsch' },
      theme: variant.theme
        ? { value: 'default', label: 'Usual colours' }
        : { value: 'contrast', label: 'High contrast' },
      device:
        variant.device === 'mobile'
          ? { value: 'desktop', label: 'Desktop view' }
          : { value: 'mobile', label: 'Mobile view' },
    };
  }
}
