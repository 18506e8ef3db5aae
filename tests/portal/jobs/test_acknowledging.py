import uuid

import pytest
import redis

from portal.celery import app


@pytest.mark.redis
def test_a_worker_takes_more_messages_after_redis_froze_while_it_acknowledged_one(monkeypatch):
    def frozen(*_, **__):
        raise redis.TimeoutError

    with app.connection_for_read() as connection, connection.SimpleQueue(f"test-{uuid.uuid4()}") as queue:
        queue.consumer.qos(prefetch_count=1)
        queue.put("first")
        message = queue.get(timeout=10)
        assert not queue.channel.qos.can_consume()

        with monkeypatch.context() as patch:
            patch.setattr("redis.connection.AbstractConnection.send_packed_command", frozen)
            message.ack_log_error(app.log.get_default_logger(), redis.TimeoutError)

        assert queue.channel.qos.can_consume()
        queue.queue.delete()
