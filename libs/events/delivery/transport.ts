/** Brings the letters that are due to a courier, in this process or in another. */
export interface Transport {
  start(): void;
  /** A letter may have become due. */
  wake(): void;
  /** Starts no more deliveries, and resolves once those under way have ended. */
  stop(): Promise<void>;
}
