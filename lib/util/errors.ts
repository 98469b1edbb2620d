import { BadRequest } from '../protocol/request';
import { inEnglish, type Text, type Values } from './text';

export type ErrorCode =
  | 'GEOS_BAD_COMMAND'
  | 'GEOS_LOCKOUT'
  | 'GEOS_UNSUPPORTED'
  | 'GEOS_NOT_CONNECTED'
  | 'GEOS_TIMEOUT'
  | 'GEOS_NOT_CONFIRMED'
  | 'GEOS_BUSY'
  | 'GEOS_BAD_PAYLOAD'
  | 'GEOS_BAD_SENTENCE'
  | 'GEOS_BAD_ZONE'
  | 'GEOS_TOO_LARGE'
  | 'GEOS_CLOSED';

export class GeosError extends Error {
  readonly text: Text;
  /** Lists the commands that had been sent before the request failed. */
  sent: string[] = [];
  /** Names the command at which the request failed. */
  command: string | null = null;

  /** `key` names a text under `errors` in the message catalog. */
  constructor(
    readonly code: ErrorCode,
    key: string,
    values?: Values,
  ) {
    const text = { key: `errors.${key}`, values };
    super(inEnglish(text));
    this.text = text;
  }
}

/** Runs a request parser, and converts its `BadRequest` to a `GeosError`. */
export function checked<Result>(parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    throw error instanceof BadRequest ? new GeosError('GEOS_BAD_COMMAND', error.key, error.values) : error;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
