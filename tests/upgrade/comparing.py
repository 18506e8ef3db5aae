def losses(then, now, place=""):
    """Where `now` lacks or alters something in `then`. It may have fields that `then` did not."""
    if isinstance(then, dict) and isinstance(now, dict):
        gone = [f"{place}/{key} has gone" for key in then if key not in now]
        return gone + [loss for key in then if key in now for loss in losses(then[key], now[key], f"{place}/{key}")]
    if place.endswith("/actions") and isinstance(now, list):  # A request may gain things that can be done to it.
        return [f"{place} has lost {action}" for action in then if action not in now]
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [loss for n, pair in enumerate(zip(then, now, strict=True)) for loss in losses(*pair, f"{place}/{n}")]
    return [] if (type(then), then) == (type(now), now) else [f"{place} was {then!r:.300}, and is {now!r:.300}"]
