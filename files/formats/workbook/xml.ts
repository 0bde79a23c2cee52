import { Parser } from "saxen";
import { damaged } from "../limits.ts";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their prefixes. */
export interface XmlHandlers {
  open?(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

type Decode = (text: string) => string;

const bare = (name: string): string => name.slice(name.indexOf(":") + 1);

/** No entity is expanded but XML's own. An absent part is given as an empty text. */
export function readXml(file: string, xml: string, { open, close, text }: XmlHandlers): void {
  const parser = new Parser();
  parser.on(
    "openTag",
    (name: string, attributes: () => Record<string, string>, decode: Decode) =>
      open?.(bare(name), () =>
        Object.fromEntries(
          Object.entries(attributes() || {}).map(([key, value]) => [bare(key), decode(value)]),
        )),
  );
  parser.on("closeTag", (name: string) => close?.(bare(name)));
  parser.on("text", (value: string, decode: Decode) => text?.(decode(value)));
  parser.on("cdata", (value: string) => text?.(value));
  parser.on("error", () => {
    throw damaged(file, "a part of it is not valid XML");
  });
  if (xml !== "") parser.parse(xml);
}

/** The attributes of each element of one name, within `parent` if that is given. */
export function elementsOf(file: string, xml: string, name: string, parent?: string): Attributes[] {
  const found: Attributes[] = [];
  let isInside = !parent;
  readXml(file, xml, {
    open(own, attributes) {
      if (own === parent) isInside = true;
      else if (own === name && isInside) found.push(attributes());
    },
    close(own) {
      if (own === parent) isInside = false;
    },
  });
  return found;
}
