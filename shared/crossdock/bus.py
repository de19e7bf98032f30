"""Celery and Redis: asking for work so that requests coalesce, and what the workers report of themselves.

Redis holds no facts. If it is wiped, the sweeper asks again for whatever the log still needs.
"""

import json
import os
import ssl
import time
from typing import Any, NamedTuple, cast

import kombu.exceptions
import redis
from celery import Celery
from redis.backoff import NoBackoff
from redis.retry import Retry

from crossdock.errors import InputError

QUEUES = ("news", "doors", "lanes", "hooks", "jobs")
LOCK_SECONDS = 5
ERRORS = (redis.RedisError, kombu.exceptions.OperationalError, OSError)
_SOCKET: dict[str, Any] = {"socket_timeout": 2, "socket_connect_timeout": 2}

_IF_MINE = "if redis.call('get', KEYS[1]) == ARGV[1] then return redis.call('pexpire', KEYS[1], ARGV[2]) end"


class Work(NamedTuple):
    """At most one task runs and one waits for each Work. Its task is called crossdock.QUEUE."""

    queue: str
    site: str
    part: str

    @property
    def key(self) -> str:
        return json.dumps(self)


def celery_app(url: str) -> Celery:
    """Ids travel as JSON, and there is no result backend: results are our own documents."""
    # Celery prefers its own variables to anything that it is told, and those are meant for another program.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    app = Celery("crossdock", broker=url, set_as_current=False)
    if url.startswith("rediss://"):
        # Left alone, Celery checks no certificate. The URL's own ssl_ options come before these.
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    app.conf.update(
        accept_content=["json"],
        task_ignore_result=True,
        task_acks_late=True,
        task_publish_retry=False,
        task_default_queue=QUEUES[0],
        worker_prefetch_multiplier=1,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # An acknowledgement that times out in Redis keeps the worker's one prefetch slot for ever. The sweeper
        # brings back lost tasks, so acknowledgements need not go to Redis at all.
        broker_transport_options=_SOCKET | {"max_retries": 0, "ack_emulation": False},
    )
    return app


class Bus:
    def __init__(self, url: str) -> None:
        try:
            self.redis: Any = redis.Redis.from_url(url, decode_responses=True, retry=Retry(NoBackoff(), 0), **_SOCKET)
        except ValueError as error:
            raise InputError(f"CROSSDOCK_REDIS_URL cannot be used: {error}") from None
        self.celery = celery_app(url)

    def request(self, work: Work) -> None:
        """Queue the work, unless it is waiting already."""
        if self.redis.hsetnx(f"waiting:{work.queue}", work.key, time.time()):
            args = [work.site, work.part]
            self.celery.send_task(f"crossdock.{work.queue}", args, queue=work.queue, headers={"work": work.key})

    def request_last(self, work: Work) -> None:
        """Queue the work behind all that is waiting, even if it was asked for sooner."""
        for message in self.redis.lrange(work.queue, 0, -1):
            if _work_key(message) == work.key and self.redis.lrem(work.queue, 1, message):
                self.redis.lpush(work.queue, message)  # workers take from the right
        self.request(work)

    def is_waiting(self, work: Work) -> bool:
        return bool(self.redis.hexists(f"waiting:{work.queue}", work.key))

    def claim(self, work: Work, worker: str) -> bool:
        """Take the lock. If another worker has it, that one queues the work again when it is done."""
        with self.redis.pipeline() as pipe:
            pipe.hdel(f"waiting:{work.queue}", work.key).set(f"running:{work.key}", worker, nx=True, ex=LOCK_SECONDS)
            claimed = pipe.execute()[1]
        if not claimed:
            self.redis.set(f"again:{work.key}", 1, ex=60)
        return bool(claimed)

    def renew(self, work: Work, worker: str) -> None:
        self.redis.eval(_IF_MINE, 1, f"running:{work.key}", worker, LOCK_SECONDS * 1000)

    def finish(self, work: Work, worker: str) -> None:
        done = f"done:{work.queue}:{int(time.time()) // 10}"
        with self.redis.pipeline() as pipe:
            pipe.delete(f"again:{work.key}").eval(_IF_MINE, 1, f"running:{work.key}", worker, 0)
            again = pipe.delete(f"unfinished:{work.key}").incr(done).expire(done, 90).execute()[0]
        if again:
            self.request(work)

    def count_start(self, work: Work) -> int:
        """How often the work has now been started since it last finished. More than once means that a worker died."""
        with self.redis.pipeline() as pipe:
            return int(pipe.incr(f"unfinished:{work.key}").expire(f"unfinished:{work.key}", 3600).execute()[0])

    def forget_lost(self) -> None:
        """Unmark waiting work whose message died with a worker or a sender, so that it can be sent anew."""
        for queue in QUEUES:
            marks = self.redis.hgetall(f"waiting:{queue}")
            if old := {key for key, since in marks.items() if time.time() - float(since) > 2}:
                queued = set(map(_work_key, self.redis.lrange(queue, 0, -1)))
                if lost := old - queued:
                    self.redis.hdel(f"waiting:{queue}", *lost)

    def backlog(self, queue: str) -> tuple[int, float | None, int]:
        """Depth, the age of the oldest task in seconds, and tasks done in the last minute.

        The marks cover reserved tasks too, which are in no Redis list.
        """
        marks, slot = [float(since) for since in self.redis.hvals(f"waiting:{queue}")], int(time.time()) // 10
        done = self.redis.mget([f"done:{queue}:{slot - back}" for back in range(6)])
        return len(marks), time.time() - min(marks) if marks else None, sum(int(count or 0) for count in done)

    def report(self, worker: str, state: dict[str, Any] | None) -> None:
        """A worker's heartbeat, or None as it stops."""
        if state is None:
            self.redis.hdel("workers", worker)
        else:
            self.redis.hset("workers", worker, json.dumps(state | {"seen": time.time()}))

    def workers(self) -> dict[str, dict[str, Any]]:
        """Those that died are listed for ten minutes."""
        states = {name: json.loads(state) for name, state in sorted(self.redis.hgetall("workers").items())}
        if gone := [name for name, state in states.items() if time.time() - state["seen"] > 600]:
            self.redis.hdel("workers", *gone)
        return {name: state for name, state in states.items() if name not in gone}

    def add(self, amounts: dict[tuple[str, ...], float]) -> None:
        """Add to the workers' shared counters."""
        with self.redis.pipeline() as pipe:
            for name, amount in amounts.items():
                pipe.hincrbyfloat("counters", json.dumps(name), amount)
            pipe.execute()

    def counters(self) -> dict[tuple[str, ...], float]:
        stored = cast(dict[str, str], self.redis.hgetall("counters"))
        return {tuple(json.loads(name)): float(amount) for name, amount in stored.items()}


def _work_key(message: str) -> str | None:
    return cast(str | None, json.loads(message)["headers"].get("work"))


BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0, 30.0, 60.0, float("inf"))


def observation(histogram: str, queue: str, seconds: float) -> dict[tuple[str, ...], float]:
    """The counters that one value of a histogram adds to."""
    bucket = next(limit for limit in BUCKETS if seconds <= limit)
    return {(histogram, queue, str(bucket)): 1, (histogram, queue, "sum"): seconds}
