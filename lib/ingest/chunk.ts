/** A chunk is the data of one incoming message, and what the message says about it. */
export interface Chunk {
  data: Uint8Array | string;
  topic: string;
  /** A session is one connection, or all datagrams of one address. The address is empty if it is not known. */
  origin: { address: string; session: string } | null;
  /** A split or file-in node has removed the line end. */
  lacksLineEnd: boolean;
  /** The chunk is from the middle of a file, so the rest of its epoch will follow. */
  moreComing: boolean;
  /** These end the open epoch and forget the stream. Without an origin, they apply to all senders of the topic too. */
  flush: boolean;
  reset: boolean;
  /** The stream's output copies these to its results. */
  properties: Record<string, unknown>;
}

export function sessionKey({ topic, origin }: Chunk): string {
  return origin === null ? topic : `${topic}\0${origin.session}`;
}
