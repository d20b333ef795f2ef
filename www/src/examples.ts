import stadium from "../../examples/stadium.json";

/** The first is what a bare element shows. */
export const examples = [{ name: "Stadium Wi-Fi", scenario: stadium }] as const;
