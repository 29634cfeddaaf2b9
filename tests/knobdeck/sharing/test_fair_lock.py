"""Several locks on one file stand for several processes."""

import asyncio

import pytest
from filelock import FileLock, Timeout

from knobdeck.sharing.fair_lock import FairLock
from knobdeck.support.tasks import cancel_and_wait
from tests.support.rig import now


@pytest.fixture
def stem(tmp_path):
    return tmp_path / "se02"


async def taken(stem, waiting=lambda seconds: None):
    await (lock := FairLock(stem)).acquire(waiting)
    return lock


async def queue_up(stem, names, served, apart=0.013):
    async def visit(name):
        lock = await taken(stem)
        served.append(name)
        await asyncio.sleep(0.7)
        lock.release()

    visits = []
    for name in names:
        visits.append(asyncio.create_task(visit(name)))
        await asyncio.sleep(apart)
    return visits


@pytest.mark.parametrize("apart", [0, 0.013, 0.9])
async def test_the_first_to_come_is_the_first_to_be_served(stem, apart):
    holder, served = await taken(stem), []
    visits = await queue_up(stem, "abcdef", served, apart)
    await asyncio.sleep(3)
    holder.release()
    await asyncio.gather(*visits)
    assert "".join(served) == "abcdef"


async def test_behind_three_that_ask_again_at_once_each_is_waited_for_only_once(stem):
    async def stream(lock):
        while True:
            await lock.acquire(lambda seconds: None)
            await asyncio.sleep(2)
            lock.release()

    streams = [asyncio.create_task(stream(FairLock(stem))) for _ in range(3)]
    for _ in range(5):
        await asyncio.sleep(1.3)
        async with asyncio.timeout(3 * 2.1):
            (await taken(stem)).release()
    await cancel_and_wait(*streams)


async def test_a_stopped_or_killed_waiter_is_passed_and_keeps_its_place_if_it_goes_on(
    stem, monkeypatch
):
    holder, served, is_running, sleep = await taken(stem), [], asyncio.Event(), asyncio.sleep
    (stopped,) = await queue_up(stem, "a", served)

    async def sleep_unless_stopped(seconds):
        await sleep(seconds)
        if asyncio.current_task() is stopped:
            await is_running.wait()

    monkeypatch.setattr(asyncio, "sleep", sleep_unless_stopped)
    await sleep(0.1)
    holder.release()
    start = now()
    (await taken(stem)).release()
    assert 0 < now() - start < 0.6
    start = now()
    holder = await taken(stem)
    assert now() == start, "it held up more than one"
    visits = await queue_up(stem, "b", served)
    is_running.set()
    await sleep(0.2)
    holder.release()
    await asyncio.gather(stopped, *visits)
    assert served == ["a", "b"]


async def test_one_that_gives_up_holds_up_nobody(stem):
    holder = await taken(stem)
    await cancel_and_wait(*await queue_up(stem, "a", []))
    holder.release()
    await taken(stem, pytest.fail)


async def test_a_knobdeck_that_knows_no_queue_is_kept_out_and_keeps_us_out(stem):
    older, ours = FileLock(f"{stem}.lock", timeout=0), await taken(stem)
    with pytest.raises(Timeout):
        older.acquire()
    ours.release()
    with older, pytest.raises(TimeoutError):
        await asyncio.wait_for(taken(stem), 5)


@pytest.mark.parametrize("junk", ["", "/.DS_Store", "/1-x-99999999999999999"])
async def test_junk_in_place_of_the_queue_or_in_it_stops_nothing(stem, junk):
    (path := stem.parent / f"se02.queue{junk}").parent.mkdir(exist_ok=True)
    path.touch()
    holder, served = await taken(stem, pytest.fail), []
    visits = await queue_up(stem, "a", served)
    holder.release()
    await asyncio.gather(*visits)
    assert served == ["a"]
