export declare class Campaigns {
  of(shop: string | undefined): string | undefined;
}
