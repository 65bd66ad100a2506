/** A value as source code. */
export function literal(value: string | number | boolean): string {
  if (typeof value !== 'string') return String(value);
  return `'${JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

type Part = string | false | undefined;

/** The parts that are there, one on each line. */
export function lines(...parts: (Part | readonly Part[])[]): string {
  return parts.flat().filter(Boolean).join('\n');
}

/** The parts that are there, with an empty line between them. */
export function blocks(...parts: (Part | readonly Part[])[]): string {
  return parts.flat().filter(Boolean).join('\n\n');
}

/** `media-types` becomes `MediaTypes`. */
export function pascal(name: string): string {
  return name.replace(/(?:^|[-_]+)(.)/g, (_, letter: string) => letter.toUpperCase());
}

export function camel(name: string): string {
  return pascal(name).replace(/^\p{Lu}+(?!\p{Ll})|^./u, (start) => start.toLowerCase());
}
