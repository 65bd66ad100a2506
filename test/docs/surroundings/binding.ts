export declare class Isbn {
  static tryParse(text: string): Isbn | undefined;
  digits: string;
}
