/** Why an input is not a value of its type. `key` names the error message. */
export class Refusal {
  readonly args: readonly unknown[];

  constructor(
    readonly key: string,
    ...args: unknown[]
  ) {
    this.args = args;
  }
}
