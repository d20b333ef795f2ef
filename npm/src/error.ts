/** Why a call was refused. Every call rejects with one of these. */
export class LayerplanError extends Error {
  override readonly name = "LayerplanError";
  /** A stable name for the kind of error, such as `unknown_field`. */
  readonly code: string;
  /** Where it is, such as `titles[0].audience.clients[3].loss`; empty for the whole input. */
  readonly path: string;

  constructor(code: string, path: string, message: string) {
    super(message);
    this.code = code;
    this.path = path;
  }

  /** The form in which the command prints an error. */
  toJSON(): { code: string; path: string; message: string } {
    return { code: this.code, path: this.path, message: this.message };
  }
}
