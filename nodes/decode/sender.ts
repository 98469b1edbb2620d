import { claimsFix, type Tagged } from '../../lib/protocol/tagged';
import { comesAfter, wayBetween } from './same-device';
import type { Stream } from './stream';

/** A sender that was heard within this time may still be connected. */
const TALKING_MS = 10_000;

/** One connection, or all of an address's datagrams. */
export interface Session {
  id: string;
  sender: Sender;
  /**
   * `guessed`: taken for its sender's new connection, before any report could tell.
   * `rival`: it turned out to talk beside its sender, and needs a sender of its own.
   */
  standing: 'guessed' | 'settled' | 'rival';
  /** The half sentence that it had sent when another session took the stream. */
  unfinished: Uint8Array | null;
}

/** One device among a topic's several. It may come back on a new connection for each report. */
export class Sender {
  /** Its latest sessions, oldest first. */
  readonly sessions: Session[] = [];
  speaking: Session | null = null;
  heardAt = 0;
  /** Another device is known to share its address. */
  hasNeighbour = false;

  constructor(
    readonly topic: string,
    readonly address: string,
    public stream: Stream,
  ) {}

  /** How far off this sender a new connection is, whose first report is given. `null` if it is another device. */
  distanceTo(report: Tagged | null, now: number): number | null {
    const waited = now - this.heardAt;
    const { lastPosition, lastReport, inSentence } = this.stream;
    const isTalking = waited < TALKING_MS;
    if (isTalking && this.hasNeighbour) return null;
    // A gateway that has lost its connection goes on in the middle of a sentence.
    if (report === null && lastReport !== null) return Infinity;
    if (isTalking && report && lastReport && !comesAfter(lastReport, report)) return null;
    if (lastPosition && report && claimsFix(report)) return wayBetween(lastPosition, report, waited);
    return isTalking && inSentence ? null : Infinity;
  }

  /** Halves of sentences from two sessions must not join. */
  giveStreamTo(session: Session | null): void {
    if (this.speaking === session) return;
    if (this.speaking !== null) this.speaking.unfinished = this.stream.takeUnfinished();
    this.speaking = session;
    if (!session?.unfinished) return;
    this.stream.putBack(session.unfinished);
    session.unfinished = null;
  }

  /** An earlier session speaks again, so the later ones were not its successors. */
  returnTo(session: Session): void {
    for (const other of this.sessions) if (other !== session) other.standing = 'rival';
    this.hasNeighbour = true;
  }

  release(session: Session): void {
    if (this.speaking === session) this.giveStreamTo(null);
    this.sessions.splice(this.sessions.indexOf(session), 1);
  }
}
