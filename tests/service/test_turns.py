"""Who gets shared room next."""

import asyncio

import pytest

from service.jobs.turns import BusyError, Turns


def order_served(turns, wishes):
    """Each wish is (owner, size), and all are made before the first is given back."""
    served = []

    async def use(owner, size):
        async with turns.taken(owner, size):
            served.append(owner)
            await asyncio.sleep(0)

    async def use_all():
        await asyncio.gather(*(use(*wish) for wish in wishes))

    asyncio.run(use_all())
    return "".join(served)


def test_owners_take_turns_however_many_wishes_each_has():
    assert order_served(Turns(1, most_each=1), [(owner, 1) for owner in "aaaabbc"]) == "aabcaba"


def test_the_owner_who_holds_least_goes_first():
    assert order_served(Turns(3, most_each=3), [(owner, 1) for owner in "aaaab"]) == "aaaba"


def test_spare_room_is_kept_for_another_owner():
    assert order_served(Turns(3, most_each=2), [(owner, 1) for owner in "aaaab"]) == "aabaa"


def test_small_wishes_do_not_pass_a_large_one_whose_turn_it_is():
    assert order_served(Turns(10, most_each=10), [("a", 6), ("b", 10), ("c", 1)]) == "abc"


def test_a_wish_that_gives_up_or_is_cancelled_takes_no_room():
    turns = Turns(1, most_each=1)

    async def wait(seconds):
        async with turns.taken("b", wait_seconds=seconds):
            return "served"

    async def scenario():
        async with turns.taken("a"):
            with pytest.raises(BusyError):
                await wait(0)
            cancelled, granted_too_late = asyncio.create_task(wait(None)), asyncio.create_task(wait(None))
            await asyncio.sleep(0)
            cancelled.cancel()
            await asyncio.sleep(0)
        granted_too_late.cancel()
        return await wait(60)

    assert asyncio.run(scenario()) == "served"
