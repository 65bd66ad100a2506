export declare const query: { returnUrl: string };
