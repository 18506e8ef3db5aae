"""Playing a seeded history, and telling of one that goes wrong."""

import os
import traceback
from collections import Counter
from random import Random

SHORTEN = bool(os.environ.get("HISTORIES_SHORTEN"))


class History:
    """Each event is a method, which does one thing to both Sluice and the model and says what, or else gives None."""

    OPENING = ()
    WEIGHTS = {}

    def __init__(self):
        self.told, self.bites = [], Counter()

    def play(self, seed, steps, only=None):
        """Goes on until so many steps have done something. Each has its own seed, so `only` some can be played."""
        self.played = []
        for number in range(20 * steps) if only is None else only:
            self.random = Random(f"{seed}/{number}")
            drawn = self.random.choices(list(self.WEIGHTS), list(self.WEIGHTS.values()))[0]
            event = self.OPENING[number] if number < len(self.OPENING) else drawn
            self.played.append(number)
            self.told.append(event)
            before = dict(self.model.billed)
            if not (words := getattr(self, event)()):
                del self.played[-1], self.told[-1]
                continue
            self.told[-1] += f": {words}"
            self.bites[event] += 1
            if any(amount != before.get(key, 0) for key, amount in self.model.billed.items()):
                self.bites[f"{event}, moving money"] += 1
            self.compare()
            if len(self.played) == steps:
                break
        self.finish()

    def pick(self, things):
        things = list(things)
        return self.random.choice(things) if things else None

    def some_of(self, pence):
        """Often all of it, to reach the limits."""
        return self.random.choice([pence, self.random.randint(1, pence), self.random.randint(1, pence // 4 + 1)])

    def finish(self):
        pass


def play_all(start, seeds, steps):
    """Gives the seeds that failed, and how often each thing happened. `start` is a context that holds a new history."""
    failed, bites = [], Counter()
    for seed in seeds:
        history, error = _attempt(start, seed, steps)
        bites += history.bites
        if error:
            failed.append(seed)
            print(f"\nSeed {seed} fails. {_shortest(start, seed, history, error)}", flush=True)
        if len(seeds) <= 1000 or seed % 1000 == 0:
            print(f"Played up to seed {seed}, and {len(failed)} failed.", flush=True)
    return failed, bites


def _attempt(start, seed, steps, only=None):
    with start() as history:
        try:
            history.play(seed, steps, only)
        except Exception as error:
            return history, error
    return history, None


def _shortest(start, seed, history, error):
    """Tells the history. Shortening it leaves out the steps that make no difference, and takes many plays."""
    for size in (6, 1) if SHORTEN else ():
        steps = history.played[:-1]
        for first in reversed(range(0, len(steps), size)):
            fewer = [each for each in history.played if each not in steps[first : first + size]]
            shorter, its_error = _attempt(start, seed, len(fewer), fewer)
            if type(its_error) is type(error):
                history, error = shorter, its_error
    steps = "".join(f"  {words}\n" for words in history.told)
    return f"Its steps:\n{steps}{''.join(traceback.format_exception(error, limit=-2))}"
