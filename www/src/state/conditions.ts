import type { Condition } from "../../generated/types";
import type { Change, Store } from "./store";

export const conditionName = (store: Store, index: number) =>
  String(store.get(`conditions[${index}].name`) ?? `condition ${index + 1}`);

/** The changes that add a condition, under a name that no other has. A first one goes beside the links as they are. */
export function withCondition(store: Store, condition: Condition): Change[] {
  const names = store.list("conditions").map((other) => other?.name);
  let name = condition.name;
  for (let number = 2; names.includes(name); number++) name = `${condition.name} ${number}`;
  const added = [...(names.length ? [] : [{ name: "As measured" }]), { ...condition, name }];
  return added.map((value, i) => ({ path: `conditions[${names.length + i}]`, value }));
}
