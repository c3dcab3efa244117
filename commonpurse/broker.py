"""Keeps a worker alive when it loses Redis while it holds a task.

Kombu 5.7 discards the lost connection's settings, and then needs them to give back or acknowledge the task.
Its AttributeError ends the worker, which would have reconnected after a ConnectionError.
"""

from typing import Any

import redis
from kombu.transport.redis import Channel, Transport


class DiscardableChannel(Channel):
    def _connparams(self, asynchronous: bool = False) -> Any:
        if self.connection is None or self.connection.client is None:
            raise redis.ConnectionError("The connection that delivered this task is gone.")
        return super()._connparams(asynchronous)  # type: ignore[misc]  # Private, so not in the stubs.


def survive_lost_connections() -> None:
    # Celery's setting for a transport of one's own is ignored for a Unix socket.
    Transport.Channel = DiscardableChannel
