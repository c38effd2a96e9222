// Where to draw the bridge. The virtual table tells its angle; a real pit only counts marks.

const FIRST_STEP_MS = 4000;
const FURTHEST_GUESS = 0.85; // of a step: the drawing never reaches a mark before the bridge does

export const wrapped = (degrees) => degrees - 360 * Math.round(degrees / 360);
export const angleOf = (position, count) => ((position - 1) * 360) / count;

export class Estimate {
  #position = null;
  #wasTurning = false;
  #since = 0;
  #isWholeStep = false;
  #stepMs = FIRST_STEP_MS;
  #share = 0; // of a step, from the last mark
  #startShare = 0; // not 0 if the run began between two marks

  /** The angle, and the two angles between which the bridge is known to be, or null if it is on its mark. */
  follow(pit, now) {
    const pitch = 360 / pit.count;
    const mark = angleOf(pit.position, pit.count);
    if (pit.position !== this.#position) {
      if (this.#isWholeStep && pit.isTurning) this.#stepMs = now - this.#since;
      this.#isWholeStep = this.#wasTurning;
      this.#since = now;
      this.#share = this.#startShare = 0;
    } else if (pit.isTurning && !this.#wasTurning) {
      this.#isWholeStep = false;
      this.#stepMs = FIRST_STEP_MS;
      this.#startShare = this.#share;
      this.#since = now;
    }
    this.#position = pit.position;
    this.#wasTurning = pit.isTurning;

    const sign = pit.way === "left" ? -1 : 1;
    const isArriving = pit.position === pit.target && !pit.isDriven && !pit.canHome;
    if (pit.isTurning && !isArriving) {
      const share = this.#startShare + (sign * (now - this.#since)) / Math.max(this.#stepMs, 1);
      this.#share = Math.max(-FURTHEST_GUESS, Math.min(share, FURTHEST_GUESS));
      const behind = this.#startShare ? mark - sign * pitch : mark;
      return { angle: mark + this.#share * pitch, between: [behind, mark + sign * pitch] };
    }
    // In the waits around a move the bridge is not aligned either, but it has not left its mark.
    const isWaiting = pit.isActive && !pit.isTurning && !pit.isDriven && !this.#share;
    if (pit.isAdrift && !isWaiting) return { angle: mark + this.#share * pitch, between: [mark - pitch, mark + pitch] };
    this.#share = 0;
    return { angle: mark, between: null };
  }
}
