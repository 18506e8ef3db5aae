import logging
import time
from typing import Any, ClassVar

from django.core.cache.backends.base import BaseCache
from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis.exceptions import RedisError

logger = logging.getLogger(__name__)

PAUSE_SECONDS = 5


class RedisOrLocalCache(BaseCache):
    """Redis, or this process's memory while Redis is not answering, so that pages and rate limits carry on."""

    paused_until: ClassVar[dict[str, float]] = {}

    def __init__(self, location: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        self.location = location
        self.shared = RedisCache(location, params)
        self.local = LocMemCache(location, {"OPTIONS": {"MAX_ENTRIES": 50_000}})

    def _call(self, method: str, *args: object, **kwargs: object) -> Any:
        if time.monotonic() >= self.paused_until.get(self.location, 0):
            try:
                return getattr(self.shared, method)(*args, **kwargs)
            except RedisError as error:
                logger.warning("Redis is not answering, so this process is using its own cache: %s", error)
                self.paused_until[self.location] = time.monotonic() + PAUSE_SECONDS
        return getattr(self.local, method)(*args, **kwargs)

    def add(self, *args: object, **kwargs: object) -> bool:
        return self._call("add", *args, **kwargs)

    def get(self, *args: object, **kwargs: object) -> Any:
        return self._call("get", *args, **kwargs)

    def set(self, *args: object, **kwargs: object) -> None:
        self._call("set", *args, **kwargs)

    def touch(self, *args: object, **kwargs: object) -> bool:
        return self._call("touch", *args, **kwargs)

    def incr(self, *args: object, **kwargs: object) -> int:
        return self._call("incr", *args, **kwargs)

    def delete(self, *args: object, **kwargs: object) -> bool:
        return self._call("delete", *args, **kwargs)
