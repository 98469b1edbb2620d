import type { Node } from 'node-red';
import type { Fix } from '../../lib/fixes/fix';
import { FixGate } from '../../lib/fixes/fix-gate';
import { TypeFilter } from '../../lib/fixes/type-filter';
import { PositionWatchdog } from '../../lib/health/position-watchdog';
import { isWorking, type Verdict, verdictOf } from '../../lib/health/verdict';
import type { Chunk } from '../../lib/ingest/chunk';
import type { Diagnosis } from '../../lib/ingest/input-diagnosis';
import type { StreamOutput } from '../../lib/ingest/stream';
import type { Reject } from '../../lib/protocol/framer';
import type { Sentence } from '../../lib/protocol/sentences';
import type { Text } from '../../lib/util/text';
import { LastGoodFix } from '../shared/last-good-fix';
import { type Message, type Runtime, topicOf } from '../shared/runtime';
import { conditionOf, type SourceFacts } from '../shared/sources';
import type { DecodeOptions } from './properties';
import type { StreamsStatus } from './streams-status';

export interface OutputContext {
  runtime: Runtime;
  node: Node;
  options: DecodeOptions;
  status: StreamsStatus;
  warn(text: Text): void;
}

/** Input that gives no sentence for this long is noise, and not the pieces of one. Packets may be 5 s apart. */
const NOISE_MS = 10_000;

const WAITING: Verdict = { kind: 'link', level: 'idle', status: 'waiting' };
const NO_INPUT: Verdict = { kind: 'link', level: 'idle', status: 'noInput' };
const DECODING: Verdict = { kind: 'good', level: 'good', status: 'decoding' };

function warningFor(diagnosis: Diagnosis, name: string): Text {
  if (diagnosis.cause !== 'bad-fields') return { key: `noNmea.${diagnosis.cause}`, values: { name } };
  const { detail, raw } = diagnosis.example;
  return { key: 'log.onlyBadFields', values: { name, field: detail ?? '', sentence: raw.slice(1).split(/[,*]/)[0] } };
}

/** Turns the results of one stream into messages and warnings, and says what reaches the flow. */
export class DecodedOutput implements StreamOutput {
  readonly onFix?: (fix: Fix) => void;

  private readonly filter: FixGate | TypeFilter;
  private readonly watchdog: PositionWatchdog;
  private readonly lastGood = new LastGoodFix();
  private properties: Message = {};
  private isNewStream = false;
  private chunkAt: number;
  private sentenceAt: number | null = null;
  /** When the first chunk after the latest sentence came. */
  private undecodedSince: number | null = null;
  /** The status that says why the input has given no valid sentence. */
  private inputFault: string | null = null;
  private warnedCause: Diagnosis['cause'] | null = null;

  constructor(
    private readonly name: string,
    private readonly context: OutputContext,
  ) {
    const { runtime, options, warn } = context;
    this.chunkAt = runtime.clock.now();
    this.watchdog = new PositionWatchdog(this.chunkAt);
    const gate = options.output === 'fix' ? new FixGate(name, options, warn) : null;
    this.filter = gate ?? new TypeFilter(options.types);
    if (gate) this.onFix = (fix) => this.sendFix(fix, gate);
  }

  readonly onSentence = (sentence: Sentence): void => {
    const { filter, chunkAt } = this;
    const isFirstOfChunk = this.sentenceAt !== chunkAt;
    this.sentenceAt = chunkAt;
    this.inputFault = this.warnedCause = this.undecodedSince = null;
    if (isFirstOfChunk) this.watchdog.recordSentence(chunkAt);
    if (filter instanceof FixGate) return;
    if (filter.passes(sentence, chunkAt))
      this.send(this.context.options.output === 'raw' ? `${sentence.raw}\r\n` : sentence);
    this.context.status.update(this, chunkAt);
  };

  readonly onReject = (reject: Reject): void => this.context.node.send([null, this.wrap(reject)]);

  onChunk({ properties, origin }: Chunk): void {
    this.properties = properties;
    this.chunkAt = this.context.runtime.clock.now();
    this.undecodedSince ??= this.chunkAt;
    if (topicOf(properties) === null || (origin && this.context.options.nameBySender)) properties.topic = this.name;
  }

  onNewStream(): void {
    this.isNewStream = true;
    this.sentenceAt = null;
    this.watchdog.restart(this.context.runtime.clock.now());
  }

  onEmpty(): void {
    this.showInputFault('emptyInput');
  }

  onDiagnosis(diagnosis: Diagnosis): void {
    const { node, runtime } = this.context;
    if (diagnosis.cause !== this.warnedCause) node.warn(runtime.say(warningFor(diagnosis, this.name)));
    this.warnedCause = diagnosis.cause;
    this.showInputFault(diagnosis.cause === 'bad-fields' ? 'badFields' : 'noNmea');
  }

  close(): void {
    this.context.status.remove(this);
  }

  /** Checks whether the input has stopped, as at the end of a file. */
  isIdleAt(now: number): boolean {
    return this.watchdog.hasStopped(this.chunkAt, now);
  }

  /** After the input has stopped, a reason why nothing came out stays, and only `decoding` ends. */
  verdictAt(now: number): Verdict {
    const { filter, inputFault, watchdog } = this;
    const isNoise = this.chunkAt - (this.undecodedSince ?? Infinity) >= NOISE_MS;
    if (inputFault || isNoise) return { kind: 'link', level: 'warning', status: inputFault ?? 'noNmea' };
    if (this.sentenceAt === null) return WAITING;
    const isIdle = this.isIdleAt(now);
    const facts =
      filter instanceof FixGate
        ? {
            filter,
            position: {
              fix: watchdog.hasFixSinceStart ? filter.fix : null,
              freshness: watchdog.freshnessAt(isIdle && watchdog.hasFixSinceStart ? this.chunkAt : now),
            },
          }
        : { filter: { notice: filter.noticeAt(this.chunkAt) } };
    const verdict = verdictOf({ link: 'connected', ...facts });
    if (!isWorking(verdict)) return verdict;
    return verdict.kind === 'noFix' ? WAITING : isIdle ? NO_INPUT : DECODING;
  }

  /** A stream of NMEA that has stopped is no fault, whatever came last: it may be a van in a garage. */
  factsAt(now: number): SourceFacts {
    const condition = conditionOf(this.isIdleAt(now) && !this.inputFault ? NO_INPUT : this.verdictAt(now));
    return { name: topicOf(this.properties) ?? this.name, condition, position: this.lastGood.positionAt(now) };
  }

  private showInputFault(status: string): void {
    this.inputFault = status;
    this.context.status.update(this, this.chunkAt);
  }

  private sendFix(fix: Fix, gate: FixGate): void {
    const passed = gate.pass(fix);
    this.lastGood.add(fix, this.chunkAt);
    this.watchdog.recordFix(this.chunkAt);
    if (passed) this.send(passed);
    this.context.status.update(this, this.chunkAt);
  }

  private send(payload: object | string): void {
    this.context.node.send(this.isNewStream ? { ...this.wrap(payload), newStream: true } : this.wrap(payload));
    this.isNewStream = false;
  }

  /** Output messages must not share objects. A deep copy is slow, so it is made only if a property is an object. */
  private wrap(payload: unknown): Message {
    const { properties } = this;
    for (const key in properties)
      if (typeof properties[key] === 'object')
        return { payload, ...this.context.runtime.RED.util.cloneMessage({ ...properties }) };
    return { payload, ...properties };
  }
}
