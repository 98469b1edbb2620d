import { type Clock, Timer } from '../util/clock';
import { LruTable } from '../util/lru-table';
import { type Chunk, sessionKey } from './chunk';
import { firstPositionIn } from './same-device';
import { Sender, type Session } from './sender';
import type { Stream } from './stream';

/**
 * The `tcp in` node does not report closed connections. To bound the memory, a sender expires after an idle hour
 * (docs/reference/rules.md), and keeps only its latest sessions.
 */
const IDLE_MS = 3_600_000;
const MAX_SESSIONS = 16;

export interface SenderOptions {
  clock: Clock;
  nameBySender: boolean;
  /** The registry calls this once for each topic. */
  onSecondSender(topic: string, address: string): void;
  onEvicted(name: string): void;
}

/**
 * Assigns each session (a connection) to a sender (a device), so that each device of a topic has a stream of its own.
 * A new session is taken for a known sender's reconnection if its first position sentence fits that sender.
 *
 * A session is `tentative` until it has sent such a sentence, and then `confirmed`. It becomes `concurrent` if an older
 * session of its sender sends again, which shows that they are two devices.
 */
export class SenderRegistry {
  private readonly sessions = new Map<string, Session>();
  private readonly topics = new Map<string, { senders: Sender[]; hasReportedSecond: boolean }>();
  private readonly names = new Set<string>();
  private readonly expiry: Timer;
  private readonly senders = new LruTable<Sender, Sender>(
    (sender) => sender,
    (sender) => {
      this.flushAndRemove(sender);
      this.options.onEvicted(sender.stream.name);
    },
  );

  constructor(
    private readonly options: SenderOptions,
    private readonly open: (name: string) => Stream,
  ) {
    this.expiry = new Timer(options.clock);
  }

  find(chunk: Chunk): Stream | undefined {
    return this.sessions.get(sessionKey(chunk))?.sender.stream;
  }

  /** Returns the stream for a chunk that starts with `bytes`. */
  route(chunk: Chunk, address: string, bytes: Uint8Array): Stream {
    let session = this.sessions.get(sessionKey(chunk));
    if (session?.state !== 'confirmed')
      session = this.assign(chunk, session?.sender.address ?? address, bytes, session);
    else if (session.sender.current !== session) session.sender.recordResumed(session);
    const sender = this.senders.use(session.sender);
    sender.lastDataAt = this.options.clock.now();
    sender.switchTo(session);
    if (chunk.reset) {
      sender.stream.stop();
      sender.stream = this.open(sender.stream.name);
    }
    if (!this.expiry.running) this.expire();
    return sender.stream;
  }

  flush(topic: string): void {
    for (const { stream } of this.sendersOf(topic)) stream.flush();
  }

  reset(topic: string): void {
    for (const sender of [...this.sendersOf(topic)]) this.remove(sender);
  }

  stop(): void {
    this.expiry.stop();
    for (const { stream } of this.senders.all()) stream.stop();
  }

  private sendersOf(topic: string): Sender[] {
    return this.topics.get(topic)?.senders ?? [];
  }

  /** Gives a new or unconfirmed session to the sender at its address whose position is closest, or else to a new one. */
  private assign(chunk: Chunk, address: string, bytes: Uint8Array, existing?: Session): Session {
    const isConcurrent =
      existing !== undefined && (existing.state === 'concurrent' || existing.sender.current !== existing);
    // Switching away moves the session's incomplete sentence to `unfinished`, where it can be read.
    if (!isConcurrent) existing?.sender.switchTo(null);
    const unfinished = existing?.unfinished ?? null;
    const position = firstPositionIn(unfinished, bytes);
    if (existing && !isConcurrent && position === null) return existing;
    existing?.sender.sessions.splice(existing.sender.sessions.indexOf(existing), 1);

    const now = this.options.clock.now();
    // A concurrent session is a further device. A distance of `null` means that the sender cannot be this device.
    const [nearest] = (isConcurrent ? [] : this.sendersOf(chunk.topic))
      .filter((sender) => sender.address === address)
      .map((sender) => ({ sender, metres: sender.distanceTo(position, now) }))
      .filter((each): each is { sender: Sender; metres: number } => each.metres !== null)
      .sort((first, second) => first.metres - second.metres || second.sender.lastDataAt - first.sender.lastDataAt);
    const sender = nearest?.sender ?? this.create(chunk.topic, address);
    // Only a guess at an existing sender has to be checked later.
    const state = nearest && position === null ? 'tentative' : 'confirmed';
    const session: Session = { key: sessionKey(chunk), sender, state, unfinished };
    this.sessions.set(session.key, session);
    if (sender.sessions.push(session) > MAX_SESSIONS) this.sessions.delete(sender.sessions.splice(0, 1)[0].key);
    return session;
  }

  private create(topicName: string, address: string): Sender {
    const name = this.options.nameBySender ? this.claimName(address || topicName) : topicName;
    const sender = new Sender(topicName, address, this.open(name));
    const topic = this.topics.get(topicName) ?? { senders: [], hasReportedSecond: false };
    this.topics.set(topicName, topic);
    if (topic.senders.push(sender) > 1 && !topic.hasReportedSecond) {
      topic.hasReportedSecond = true;
      this.options.onSecondSender(topicName, address);
    }
    return sender;
  }

  private claimName(wanted: string): string {
    let name = wanted;
    for (let number = 2; this.names.has(name); number++) name = `${wanted}-${number}`;
    this.names.add(name);
    return name;
  }

  private expire(): void {
    for (let sender = this.senders.oldest; sender; sender = this.senders.oldest) {
      const leftMs = sender.lastDataAt + IDLE_MS - this.options.clock.now();
      if (leftMs > 0) return this.expiry.start(leftMs, () => this.expire());
      this.flushAndRemove(sender);
    }
  }

  private flushAndRemove(sender: Sender): void {
    sender.stream.flush();
    this.remove(sender);
  }

  private remove(sender: Sender): void {
    sender.stream.stop();
    this.senders.remove(sender);
    this.names.delete(sender.stream.name);
    for (const { key } of sender.sessions) this.sessions.delete(key);
    const ofTopic = this.sendersOf(sender.topic);
    ofTopic.splice(ofTopic.indexOf(sender), 1);
    if (ofTopic.length === 0) this.topics.delete(sender.topic);
  }
}
