import { claimsFix, type PositionSentence } from '../protocol/position-sentence';
import { canFollow, reachableDistance } from './same-device';
import type { Stream } from './stream';

/**
 * A sender that was heard within this time may still be connected. A longer time would take more reconnections for new
 * devices, and a shorter one would merge more devices.
 */
const ACTIVE_MS = 10_000;

/** A session is one connection, or all datagrams of one address. */
export interface Session {
  readonly key: string;
  readonly sender: Sender;
  /**
   * A `tentative` session was taken for its sender's new connection before it had sent a position.
   * A `concurrent` session turned out to send alongside its sender, so it is another device.
   */
  state: 'tentative' | 'confirmed' | 'concurrent';
  /** Holds the session's incomplete sentence while another session uses the stream. */
  unfinished: Uint8Array | null;
}

/** Represents one device of a topic. A tracker may open a new `tcp in` session for each fix that it sends. */
export class Sender {
  /** Lists the latest sessions, oldest first. */
  readonly sessions: Session[] = [];
  /** The session that is writing to the stream. */
  current: Session | null = null;
  lastDataAt = 0;
  private sharesAddress = false;

  constructor(
    readonly topic: string,
    readonly address: string,
    public stream: Stream,
  ) {}

  /**
   * Returns how far a new session's first position is from this sender, `Infinity` if there are no positions to
   * compare, or `null` if the session is another device. test/ingest/senders.test.js has a case for each rule.
   */
  distanceTo(position: PositionSentence | null, now: number): number | null {
    const { lastFix, lastPosition, pipeline } = this.stream;
    const waitedMs = now - this.lastDataAt;
    const isActive = waitedMs < ACTIVE_MS;
    // Where devices are known to share an address, a further one is likelier than a reconnection.
    if (isActive && this.sharesAddress) return null;
    // A serial server that reconnects starts in the middle of a sentence, so the decision waits for its first position.
    if (position === null && lastPosition !== null) return Infinity;
    // One device cannot go back in time, or be in two places at one moment.
    if (isActive && position && lastPosition && !canFollow(lastPosition, position)) return null;
    if (lastFix && position && claimsFix(position)) return reachableDistance(lastFix, position, waitedMs);
    // A sender that is in the middle of a sentence still has its connection.
    return isActive && pipeline.inSentence ? null : Infinity;
  }

  /** Gives the stream to a session. Incomplete sentences of two sessions must not be joined. */
  switchTo(session: Session | null): void {
    if (this.current === session) return;
    if (this.current !== null) this.current.unfinished = this.stream.pipeline.takeUnfinished();
    this.current = session;
    if (!session?.unfinished) return;
    this.stream.pipeline.push(session.unfinished);
    session.unfinished = null;
  }

  /** Records that an earlier session sends again, which shows that the others were not reconnections. */
  recordResumed(session: Session): void {
    for (const other of this.sessions) if (other !== session) other.state = 'concurrent';
    this.sharesAddress = true;
  }
}
