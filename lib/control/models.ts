/** `auto` asks the receiver for its model, and `other` is any receiver that is not a GeoS-5. */
export const MODELS = ['auto', 'GeoS-5M', 'GeoS-5MR', 'GeoS-5MH', 'GeoS-5 RTK', 'other'] as const;
export type Model = (typeof MODELS)[number];
