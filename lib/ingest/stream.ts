import { Pipeline, type PipelineOptions } from '../fixes/pipeline';
import { isCompressed } from '../protocol/noise';
import type { Sentence } from '../protocol/sentences';
import { claimsFix, type WithCoordinates, type PositionSentence } from '../protocol/position-sentence';
import type { Clock } from '../util/clock';
import type { Chunk } from './chunk';
import { FileStarts } from './file-starts';
import { type Diagnosis, InputDiagnosis } from './input-diagnosis';
import { hasPositionFields } from './same-device';

const LINE_END = Buffer.from('\n');

/** Receives the results of one stream. */
export interface StreamOutput extends Pick<PipelineOptions, 'onSentence' | 'onReject' | 'onFix'> {
  /** The results that follow this call belong to `chunk`. */
  onChunk(chunk: Chunk): void;
  /** The next fix is the first of a file, or of a replay's loop. */
  onNewStream(): void;
  /** All input so far, or the whole file, is blank. */
  onEmpty(): void;
  onDiagnosis(diagnosis: Diagnosis): void;
  close(): void;
}

export interface StreamOptions extends Pick<PipelineOptions, 'clock' | 'checksum' | 'listSatellites'> {
  openOutput(name: string): StreamOutput;
}

/** Decodes the bytes of one device, and looks for the cause while they give no valid sentence. */
export class Stream {
  /**
   * The latest position sentence, and the latest that had a fix. They help to recognize the device when it reconnects.
   */
  lastPosition: PositionSentence | null = null;
  lastFix: WithCoordinates | null = null;
  readonly pipeline: Pipeline;
  private readonly output: StreamOutput;
  private readonly fileStarts = new FileStarts();
  private readonly clock: Clock;
  private diagnosis: InputDiagnosis | null = null;

  constructor(
    readonly name: string,
    { clock, checksum, listSatellites, openOutput }: StreamOptions,
  ) {
    const output = (this.output = openOutput(name));
    this.clock = clock;
    this.startDiagnosis();
    const { onFix } = output;
    this.pipeline = new Pipeline({
      name,
      checksum,
      clock,
      listSatellites,
      onFix:
        onFix &&
        ((fix) => {
          this.fileStarts.recordFix(fix);
          onFix(fix);
        }),
      onSentence: (sentence) => this.onSentence(sentence),
      onReject: (reject) => {
        this.diagnosis?.addReject(reject);
        output.onReject?.(reject);
      },
    });
  }

  /** Call this before the first slice of a chunk. */
  begin(chunk: Chunk, firstSlice: Uint8Array): void {
    const start = this.fileStarts.startIn(chunk, firstSlice);
    if (start) {
      // The open epoch is the last of the previous file.
      this.pipeline.flush();
      // Without a reset, the first fixes would pass for repeats, and the start for a jump in time.
      if (start === 'restart') this.pipeline.resetEpochs();
      this.output.onNewStream();
    }
    if (start || isCompressed(firstSlice)) this.startDiagnosis();
  }

  read(slice: Uint8Array, chunk: Chunk): void {
    this.output.onChunk(chunk);
    this.pipeline.push(slice);
    this.diagnosis?.addBytes(slice);
  }

  /** Call this after the last slice of a chunk. */
  finish({ lacksLineEnd, moreComing, flush, reset, file }: Chunk, hasMoreQueued: boolean): void {
    const isControl = file === null && (flush || reset);
    if (this.diagnosis?.isBlank && !moreComing && !isControl) this.output.onEmpty();
    if (lacksLineEnd) this.pipeline.push(LINE_END);
    if (flush) return this.flush();
    // The input has not paused, so the timers that react to silence must not start.
    if (hasMoreQueued) return;
    this.pipeline.inputDrained(moreComing);
    this.diagnosis?.pause(this.pipeline.inSentence);
  }

  flush(): void {
    this.pipeline.flush();
    this.diagnosis?.evaluate(true);
  }

  stop(): void {
    this.pipeline.stop();
    this.output.close();
    this.endDiagnosis();
  }

  private onSentence(sentence: Sentence): void {
    this.endDiagnosis();
    if (hasPositionFields(sentence)) {
      this.lastPosition = sentence;
      this.fileStarts.recordPosition(sentence);
      if (claimsFix(sentence)) this.lastFix = sentence;
    }
    this.output.onSentence?.(sentence);
  }

  private startDiagnosis(): void {
    this.endDiagnosis();
    this.diagnosis = new InputDiagnosis(this.clock, (result) => {
      this.endDiagnosis();
      if (result) this.output.onDiagnosis(result);
    });
  }

  private endDiagnosis(): void {
    this.diagnosis?.stop();
    this.diagnosis = null;
  }
}
