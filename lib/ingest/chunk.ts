/** A chunk is the data of one incoming message, and what the message says about it. */
export interface Chunk {
  data: Uint8Array | string;
  topic: string;
  /**
   * Where a network node got the data. A session is one connection, or all datagrams of one address. The address is
   * empty if it is not known.
   */
  origin: { address: string; session: string } | null;
  /** A split or file-in node has removed the line end. */
  lacksLineEnd: boolean;
  /** The chunk is from the middle of a file, so the rest of its epoch will follow. */
  moreComing: boolean;
  /**
   * `flush` ends the open epoch after this chunk, and `reset` forgets what came before it. Without an origin, they
   * apply to every device that sends under the topic.
   */
  flush: boolean;
  reset: boolean;
  /** The file that the data comes from. `isStart` is `null` if the message does not say which part of it this is. */
  file: { name: string; isStart: boolean | null } | null;
  /** The sender says that the data does not continue the previous data, as when a replay loops. */
  isNewStream: boolean;
  /** The message's other properties, which are copied to the messages that result from it. */
  properties: Record<string, unknown>;
}

export function sessionKey({ topic, origin }: Chunk): string {
  return origin === null ? topic : `${topic}\0${origin.session}`;
}
