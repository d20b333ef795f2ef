// The workers, which every element on a page shares.
import { type Answer, type Arguments, argumentsOf, type Call, type Question } from "./calls";
import { Lane } from "./lane";
import { problem } from "./messages";

export const CORES = Math.min(navigator.hardwareConcurrency || 1, 8);
/** Many elements start at once. More workers for that would cost memory and save little time. */
const MOST_UNSHARED = 2;
/** Wasm memory never shrinks, so an idle worker ends. One that plans remembers the last plan, and stays while it is small. */
const IDLE_MS = 3000;
const LARGEST_STAYING_BYTES = 400e6;

/** Runs one call at a time, away from the main thread. */
export interface Runner {
  /** Cancels the call that is running. Rejects with a `Problem`. */
  run<C extends Call>(call: C, args: Arguments, onProgress?: (share: number) => void): Promise<Answer<C>>;
  stop(): void;
}

interface Turn {
  call: Call;
  user: Runner;
  begin(lane: Lane): void;
  refuse(): void;
}

/** A lane, and its last call. */
interface Seat {
  lane: Lane;
  call: Call;
  user: Runner;
  isBusy?: boolean;
  timer?: number;
}

/** The last to be used comes last. */
const seats = new Set<Seat>();
const waiting = new Set<Turn>();

/** A call waits only for those of its own kind, so that a long sweep holds up no plan and no file. */
function mayBegin(call: Call): boolean {
  const most = call.endsWith("_part") ? CORES : MOST_UNSHARED;
  return [...seats].filter((seat) => seat.isBusy && seat.call === call).length < most;
}

/** Planners are kept apart, since a call that is cancelled takes its worker's memory with it. */
function seatFor({ call, user }: Turn): Seat {
  const free = [...seats].filter((seat) => !seat.isBusy && (seat.call === "plan") === (call === "plan"));
  return free.find((seat) => seat.user === user) ?? free.at(-1) ?? { lane: new Lane(), call, user };
}

function close(seat: Seat): void {
  clearTimeout(seat.timer);
  seats.delete(seat);
  seat.lane.stop();
}

function admit(): void {
  for (const turn of waiting) {
    if (!mayBegin(turn.call)) continue;
    const seat = Object.assign(seatFor(turn), { call: turn.call, user: turn.user, isBusy: true });
    waiting.delete(turn);
    clearTimeout(seat.timer);
    seats.delete(seat);
    seats.add(seat);
    turn.begin(seat.lane);
  }
}

function rest(seat: Seat): void {
  const isOnlyPlanner = [...seats].every((own) => (own.call === "plan") === (own === seat));
  if (!isOnlyPlanner || seat.lane.memoryBytes > LARGEST_STAYING_BYTES) close(seat);
}

function vacate(lane: Lane): void {
  const seat = [...seats].find((own) => own.lane === lane);
  if (seat) Object.assign(seat, { isBusy: false, timer: window.setTimeout(() => rest(seat), IDLE_MS) });
  admit();
}

/** One user's calls, each of which takes its turn in the pool. */
export class Pooled implements Runner {
  run<C extends Call>(call: C, args: Arguments, onProgress?: (share: number) => void): Promise<Answer<C>> {
    this.#withdraw((seat) => seat.isBusy);
    return new Promise((resolve, reject) => {
      const begin = (lane: Lane) =>
        lane
          .run(call, args, onProgress)
          .finally(() => vacate(lane))
          .then(resolve, reject);
      waiting.add({ call, user: this, begin, refuse: () => reject(problem("cancelled", "cancelled")) });
      admit();
    });
  }

  /** Also ends the idle workers that it was the last to use. */
  stop(): void {
    this.#withdraw(() => true);
  }

  #withdraw(ends: (seat: Seat) => unknown): void {
    for (const turn of waiting) if (turn.user === this && waiting.delete(turn)) turn.refuse();
    for (const seat of seats) if (seat.user === this && ends(seat)) close(seat);
  }
}

/** Rejects with a `Problem`. */
export function callOnce<C extends Call>(call: C, question: Question<C>): Promise<Answer<C>> {
  const user = new Pooled();
  return user.run(call, argumentsOf(question)).finally(() => user.stop());
}
