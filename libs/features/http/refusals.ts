export const NOTHING_HERE = 'There is nothing at this address.';
export const FROM_ANOTHER_SITE = 'This request came from another site, so it was refused.';
