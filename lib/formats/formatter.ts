// Runs one format for all the topics of a node. A report updates its `Source`, and goes to the format if its `Throttle`
// passes it. Every method returns the messages to send.
import type { ReadResult } from '../positions/reader/reader';
import type { Fields } from '../positions/reader/values';
import { LocalCalendar } from '../util/local-calendar';
import { LruTable } from '../util/lru-table';
import type { Format, Output } from './format';
import { type FormatName, FORMATS, type FormatSettings, usesSetting } from './index';
import { type Delivery, type Health, type NoPositionReason, Source, type SourceContext } from './source';
import { Throttle } from './throttle';

export interface FormatterOptions extends FormatSettings {
  format: FormatName;
  /** Seconds. */
  staleAfter: number;
}

export interface FormatterSink {
  onEvicted(topic: string): void;
  /** This is called once for each topic that two devices use. */
  onSharedTopic(topic: string): void;
  /** This is called once, when a format of one source has taken the first that came and now sees another. */
  onOtherSource(topic: string, chosen: string): void;
}

/** Sums up all topics, for the node's status. */
export type Summary = 'waiting' | 'sending' | 'some-missing' | 'shared-topic' | 'other-sources' | NoPositionReason;

interface Entry {
  source: Source;
  throttle: Throttle;
  wasShared: boolean;
}

export class Formatter {
  private readonly format: Format;
  private readonly context: SourceContext;
  private readonly entries: LruTable<Entry>;
  private readonly isOfOneSource: boolean;
  private hasSeenOthers = false;

  constructor(
    private readonly options: FormatterOptions,
    clock: SourceContext['clock'],
    private readonly sink: FormatterSink,
  ) {
    this.format = FORMATS[options.format].create(options, clock);
    this.context = { clock, calendar: new LocalCalendar(options.timeZone), staleAfterMs: options.staleAfter * 1000 };
    this.isOfOneSource = usesSetting(options.format, 'source');
    this.entries = new LruTable<Entry>(
      (topic) => ({ source: new Source(topic, this.context), throttle: new Throttle(options), wasShared: false }),
      (_, topic) => sink.onEvicted(topic),
    );
  }

  get size(): number {
    return this.entries.size;
  }

  get summary(): Summary {
    const sources = this.sources;
    if (this.hasSeenOthers && (this.options.source === '' || sources.length === 0)) return 'other-sources';
    if (sources.length === 0) return 'waiting';
    if (sources.some(({ isTopicShared }) => isTopicShared)) return 'shared-topic';
    const missing = sources.flatMap(({ reason }) => reason ?? []);
    return missing.length === sources.length ? missing[0] : missing.length > 0 ? 'some-missing' : 'sending';
  }

  addPosition(topic: string, read: ReadResult, delivery: Delivery): Output[] {
    // geos-track or geos-zone has found the report to be late, repeated or an outlier.
    if (read.payload.ignored && !delivery.isHttpAnswer) return [];
    const entry = this.entryOf(topic);
    // A broker sends its retained message again after each reconnection, which says nothing about a fresh position.
    if (!entry || (delivery.isRetained && entry.source.position)) return [];
    const { source, throttle } = entry;
    const isChange = source.add(read, delivery);
    if (!entry.wasShared && source.isTopicShared) {
      entry.wasShared = true;
      this.sink.onSharedTopic(topic);
    }
    const isDue = throttle.passes(source, read.report, isChange, this.context.clock.now());
    return isDue || delivery.isHttpAnswer ? this.write(source, read.fields, isChange) : [];
  }

  addHealth(topic: string, health: Health): Output[] {
    const source = this.entryOf(topic)?.source;
    if (!source) return [];
    source.health = health;
    return this.format.writeHealth?.(source) ?? [];
  }

  announce(): Output[] {
    return this.sources.flatMap((source) => this.format.announce?.(source) ?? []);
  }

  /** Forgets a topic, or all of them for `null`. A consumer may know a topic that has not been seen since a restart. */
  reset(topic: string | null): Output[] {
    const topics = topic === null ? this.sources.map((source) => source.topic) : [topic];
    for (const each of topics) this.entries.remove(each);
    this.hasSeenOthers = false;
    return topics.flatMap((each) => this.format.remove?.(each) ?? []);
  }

  /** The owner calls this once a second. */
  tick(): Output[] {
    const { sources } = this;
    // A PLC needs its heartbeat before the first position too.
    if (this.isOfOneSource && sources.length === 0) sources.push(new Source(this.options.source, this.context));
    return sources.flatMap((source) => {
      // An http response node cannot send a message that no one has asked for.
      const isLoss = source.expire() && !source.isHttpAnswer;
      const outputs = isLoss && this.format.write ? this.write(source, {}, true) : (this.format.tick?.(source) ?? []);
      return outputs.map((output) => ({ topic: source.topic, ...output }));
    });
  }

  get sources(): Source[] {
    return this.entries.all().map(({ source }) => source);
  }

  private write(source: Source, fields: Fields, isChange: boolean): Output[] {
    const outputs = this.format.write?.(source, fields, isChange) ?? [];
    source.unsent = null;
    return outputs;
  }

  /** Returns `null` for a topic that a format of one source leaves out. */
  private entryOf(topic: string): Entry | null {
    const chosen = this.isOfOneSource ? this.options.source || this.entries.oldest?.source.topic : undefined;
    if (chosen === undefined || chosen === topic) return this.entries.use(topic);
    if (!this.hasSeenOthers && this.options.source === '') this.sink.onOtherSource(topic, chosen);
    this.hasSeenOthers = true;
    return null;
  }
}
