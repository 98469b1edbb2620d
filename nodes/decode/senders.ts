import { type Clock, Timer } from '../../lib/util/clock';
import { MAX_STREAMS } from '../../lib/util/lru-table';
import type { Origin } from './input';
import { firstReportIn } from './same-device';
import { Sender, type Session } from './sender';
import type { Stream } from './stream';

const IDLE_MS = 3_600_000;
const MAX_SESSIONS_KEPT = 16;

export interface SenderOptions {
  clock: Clock;
  nameBySender: boolean;
  open(name: string): Stream;
  /** Called once for a topic. */
  onSecondSender(topic: string, address: string): void;
  onEvicted(name: string): void;
}

interface Topic {
  sessions: Map<string, Session>;
  byAddress: Map<string, Sender[]>;
  hasHadTwo: boolean;
}

/** The streams of messages that say where they are from: one for each device of each topic. */
export class Senders {
  private readonly topics = new Map<string, Topic>();
  /** A Set keeps its order of insertion, so the first is the longest idle. */
  private readonly byIdleness = new Set<Sender>();
  private readonly names = new Set<string>();
  private readonly idle: Timer;

  constructor(private readonly options: SenderOptions) {
    this.idle = new Timer(options.clock);
  }

  find(topic: string, origin: Origin): Stream | undefined {
    return this.topics.get(topic)?.sessions.get(origin.session)?.sender.stream;
  }

  /** The stream that a message goes to. Its first bytes tell a device that connects anew from a second device. */
  use(topic: string, origin: Origin, bytes: Uint8Array, reset: boolean): Stream {
    let session = this.topics.get(topic)?.sessions.get(origin.session);
    const isInterrupted = session !== undefined && session.sender.speaking !== session;
    if (session?.standing !== 'settled') session = this.place(topic, origin, session, bytes);
    else if (isInterrupted) session.sender.returnTo(session);
    const { sender } = session;
    sender.giveStreamTo(session);
    if (reset) {
      sender.stream.stop();
      sender.stream = this.options.open(sender.stream.name);
    }
    this.noteHeard(sender);
    return sender.stream;
  }

  flush(topic: string): void {
    for (const { stream } of this.sendersOf(topic)) stream.flush();
  }

  reset(topic: string): void {
    for (const sender of this.sendersOf(topic)) this.forget(sender);
  }

  stop(): void {
    this.idle.stop();
    for (const { stream } of this.byIdleness) stream.stop();
  }

  private sendersOf(topic: string): Sender[] {
    return [...(this.topics.get(topic)?.byAddress.values() ?? [])].flat();
  }

  /** Finds the sender of a session that is new, or whose sender was a guess. */
  private place(topic: string, origin: Origin, known: Session | undefined, bytes: Uint8Array): Session {
    const address = known?.sender.address ?? origin.address;
    const isRival = known !== undefined && (known.standing === 'rival' || known.sender.speaking !== known);
    // This puts its half sentence where it can be read.
    if (!isRival) known?.sender.giveStreamTo(null);
    const report = firstReportIn(known?.unfinished ?? null, bytes);
    if (known !== undefined && !isRival && report === null) return known;

    const now = this.options.clock.now();
    const candidates = isRival ? [] : (this.topics.get(topic)?.byAddress.get(address) ?? []);
    const [nearest] = candidates
      .map((sender) => ({ sender, metres: sender.distanceTo(report, now) }))
      .filter((each): each is { sender: Sender; metres: number } => each.metres !== null)
      .sort((first, second) => first.metres - second.metres || second.sender.heardAt - first.sender.heardAt);
    known?.sender.release(known);
    const sender = nearest?.sender ?? this.create(topic, address);
    const standing = nearest !== undefined && report === null ? 'guessed' : 'settled';
    const session: Session = { id: origin.session, sender, standing, unfinished: known?.unfinished ?? null };
    const { sessions } = this.topicOf(topic);
    sessions.set(session.id, session);
    if (sender.sessions.push(session) > MAX_SESSIONS_KEPT) sessions.delete(sender.sessions.splice(0, 1)[0].id);
    return session;
  }

  private topicOf(name: string): Topic {
    const topic = this.topics.get(name) ?? { sessions: new Map(), byAddress: new Map(), hasHadTwo: false };
    this.topics.set(name, topic);
    return topic;
  }

  private create(topicName: string, address: string): Sender {
    if (this.byIdleness.size >= MAX_STREAMS) {
      const [idlest] = this.byIdleness;
      this.retire(idlest);
      this.options.onEvicted(idlest.stream.name);
    }
    const topic = this.topicOf(topicName);
    if (topic.byAddress.size > 0 && !topic.hasHadTwo) {
      topic.hasHadTwo = true;
      this.options.onSecondSender(topicName, address);
    }
    const name = this.options.nameBySender ? this.claimName(address || topicName) : topicName;
    const sender = new Sender(topicName, address, this.options.open(name));
    topic.byAddress.set(address, [...(topic.byAddress.get(address) ?? []), sender]);
    return sender;
  }

  private claimName(wanted: string): string {
    let name = wanted;
    for (let number = 2; this.names.has(name); number++) name = `${wanted}-${number}`;
    this.names.add(name);
    return name;
  }

  private noteHeard(sender: Sender): void {
    sender.heardAt = this.options.clock.now();
    this.byIdleness.delete(sender);
    this.byIdleness.add(sender);
    if (!this.idle.running) this.retireIdle();
  }

  private retireIdle(): void {
    for (const sender of this.byIdleness) {
      const left = sender.heardAt + IDLE_MS - this.options.clock.now();
      if (left > 0) return this.idle.start(left, () => this.retireIdle());
      this.retire(sender);
    }
  }

  private retire(sender: Sender): void {
    sender.stream.flush();
    this.forget(sender);
  }

  private forget(sender: Sender): void {
    sender.stream.stop();
    this.byIdleness.delete(sender);
    this.names.delete(sender.stream.name);
    const { sessions, byAddress } = this.topicOf(sender.topic);
    for (const { id } of sender.sessions) sessions.delete(id);
    const others = byAddress.get(sender.address)?.filter((other) => other !== sender) ?? [];
    if (others.length > 0) byAddress.set(sender.address, others);
    else byAddress.delete(sender.address);
    if (byAddress.size === 0) this.topics.delete(sender.topic);
  }
}
