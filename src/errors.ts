// The errors that the library throws, and helpers for their messages.
/** The input or the options are at fault. The message names the cause and the place. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** The option, if any, whose value would settle it. The message then ends with advice about its flag. */
  option?: string;
  /** The message without that advice, for a program that has controls of its own. */
  reason = this.message;
}

export function needsOption(option: string, reason: string, advice: string): InputError {
  return Object.assign(new InputError(`${reason}; ${advice}`), { option, reason });
}

/** No usable GPU, or one that failed in a way that redoing the work did not cure. */
export class GpuError extends Error {
  override readonly name = 'GpuError';

  /** `lasting` says that the job is beyond the kernels, so that trying again cannot help. */
  constructor(
    message?: string,
    readonly lasting = false,
  ) {
    super(message);
  }
}

/** topes caught itself in a contradiction, so it gives no answer rather than one that may be false. */
export class InternalError extends Error {
  override readonly name = 'InternalError';
}

export function internalError(fault: string): InternalError {
  return new InternalError(
    `internal error: ${fault}. This is a bug in topes; please report it, with the input and the options`,
  );
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Users' text in a message: quoted, short, and with no control characters to reach a terminal. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 37)}...` : text);
}

export function listed(texts: readonly string[], most = 8): string {
  return texts.slice(0, most).join(', ') + (texts.length > most ? ', ...' : '');
}
