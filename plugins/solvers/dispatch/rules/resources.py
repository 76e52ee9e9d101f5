"""Resources. Each pass books them anew, and an operation waits for the first time at which it finds all it needs.

Work that never finds them is put after the horizon, where it misses its deadline.
"""

from ...shared.compiled import inlined
from ...shared.compiled.types import Count, Index, Ticks, signed
from ...shared.terms import FAR
from ..state import State
from ..tables import Tables
from ..timeline import above, after
from . import downtime, pauses


@inlined
def clear(tables: Tables, state: State, _: None) -> None:
    for resource in range(len(state.more.mark_counts)):
        state.more.mark_counts[resource] = 1
        state.more.used[tables.more.pools[resource].first_mark] = 0


@inlined
def fit(tables: Tables, state: State, machine: Index, operation: Index, length: Ticks, start: Ticks) -> Ticks:
    while start <= tables.more.horizon:
        start = downtime.fit(tables, state, machine, operation, length, start)
        start = pauses.fit(tables, state, machine, operation, length, start)
        retry = (
            _retry_for_block(tables, state, machine, operation, length, start)
            if len(tables.more.needs)
            else 0
        )
        if not retry:
            break
        start = min(retry, tables.more.horizon + 1)
    return start


@inlined
def _retry_for_block(
    tables: Tables, state: State, machine: Index, operation: Index, length: Ticks, start: Ticks
) -> Ticks:
    """0 if all is free. The members of a campaign each have their own needs."""
    none, leader = len(state.order), tables.operations[operation].leader
    member, offset = operation if leader == none else leader, 0
    while member != none:
        ticks = length if leader == none else _ticks_on(tables, member, machine)
        if ticks:
            count, end = (
                _list_demands(tables, state, member, machine),
                after(tables, machine, start + offset, ticks),
            )
            retry = _find_team(tables, state, member, count, machine, start + offset, end)
            if retry:
                return retry - offset
        offset += ticks
        member = tables.operations[member].follower
    return 0


@inlined
def _ticks_on(tables: Tables, operation: Index, machine: Index) -> Ticks:
    option = signed(tables.operations[operation].options)
    while tables.options[option].machine != machine:
        option += 1
    return tables.options[option].ticks


@inlined
def hold(tables: Tables, state: State, operation: Index, _: None) -> None:
    slot, more = state.slots[operation], state.more
    if not len(tables.more.needs) or slot.start == slot.end:
        return
    count = _list_demands(tables, state, operation, slot.machine)
    is_met = not _find_team(tables, state, operation, count, slot.machine, slot.start, slot.end)
    for place in range(count):
        demand = more.demands[place]
        more.picks[demand.operation, demand.column] = demand.resource if is_met else -1
    _book(tables, state, operation, count, 1)


@inlined
def release(tables: Tables, state: State, operation: Index) -> None:
    _book(
        tables, state, operation, _list_demands(tables, state, operation, state.slots[operation].machine), -1
    )


@inlined
def record(tables: Tables, state: State, _: None) -> None:
    """Those for a machine's needs are known only to the one that stands for the load."""
    more, own = state.more, tables.more.own_needs.shape[1]
    for operation in range(len(state.order)):
        head = operation
        while more.shares[head].is_carried:
            head = signed(more.shares[head].mate)
        for column in range(more.picks.shape[1]):
            more.best_picks[operation, column] = more.picks[operation if column < own else head, column]


@inlined
def _list_demands(tables: Tables, state: State, operation: Index, machine: Index) -> Count:
    """The machine's needs, and those of all in the operation's load. Gives how many."""
    more, own = tables.more, tables.more.own_needs.shape[1]
    count, member = 0, operation
    for column in range(more.machine_needs.shape[1]):
        count = _listed(state, count, operation, own + column, more.machine_needs[machine, column])
    while own:
        for column in range(own):
            count = _listed(state, count, member, column, more.own_needs[member, column])
        member = state.more.shares[member].mate
        if member == operation:
            break
    return count


@inlined
def _listed(state: State, count: Count, operation: Index, column: Count, need: Count) -> Count:
    if need < 0:
        return count
    demand = state.more.demands[count]
    demand.operation, demand.column, demand.need = operation, column, need
    return count + 1


@inlined
def _find_team(
    tables: Tables, state: State, operation: Index, count: Count, machine: Index, start: Ticks, end: Ticks
) -> Ticks:
    """0 if each listed demand now has a resource. Else the next start that is worth a try.

    Where an earlier demand has taken what a later one needs, they all try again from their next option.
    """
    more, least = state.more, FAR
    turn = last_turn = more.traits[operation].turn
    first_turn = turn
    while turn <= last_turn:
        retry = met = widest = 0
        while met < count and not retry:
            need = tables.more.needs[more.demands[met].need]
            retry = FAR
            for step in range(need.count):
                resource = tables.more.options[need.options + (turn + step) % need.count]
                if more.claimed[resource]:
                    last_turn = max(last_turn, first_turn + widest - 1)
                blocked = _blocked_until(
                    tables, state, resource, need.amount + more.claimed[resource], machine, start, end
                )
                retry = min(retry, blocked)
                if not blocked:
                    more.demands[met].resource = resource
                    more.claimed[resource] += need.amount
                    met += 1
                    break
            widest = max(widest, need.count)
        for place in range(met):
            more.claimed[more.demands[place].resource] = 0
        if not retry:
            return 0
        least = min(least, retry)
        turn += 1
    return least


@inlined
def _blocked_until(
    tables: Tables, state: State, resource: Count, amount: Count, machine: Index, start: Ticks, end: Ticks
) -> Ticks:
    """0 if the amount is left whenever the machine works between these times. Else when the first shortage ends."""
    more, site, pool = tables.more, tables.more.sites[machine], tables.more.pools[resource]
    if amount > pool.capacity:
        return FAR
    top = pool.first_mark + state.more.mark_counts[resource]
    mark = above(state.more.marks, pool.first_mark, top, start) - 1
    change = above(more.changes, pool.first_change, pool.last_change, start) - 1
    pause = above(more.downs, site.first_pause, site.last_pause, start)
    time, is_blocked = start, False
    while time < end or (is_blocked and time < FAR):
        next_mark = state.more.marks[mark + 1] if mark + 1 < top else FAR
        until = min(next_mark, more.changes[change + 1])
        if state.more.used[mark] + amount <= more.supplies[change]:
            if is_blocked:
                return time
        elif not is_blocked:
            while pause < site.last_pause and more.ups[pause] <= time:
                pause += 1
            is_blocked = pause == site.last_pause or time < more.downs[pause] or until > more.ups[pause]
        time = until
        mark += 1 if next_mark == until else 0
        change += 1 if more.changes[change + 1] == until else 0
    return FAR if is_blocked else 0


@inlined
def _book(tables: Tables, state: State, operation: Index, count: Count, sign: Count) -> None:
    """The listed demands, for each piece of the operation between its pauses."""
    slot, more = state.slots[operation], tables.more
    site, start = more.sites[slot.machine], slot.start
    pause = above(more.downs, site.first_pause, site.last_pause, start)
    while start < slot.end:
        is_cut = pause < site.last_pause and more.downs[pause] < slot.end
        end = more.downs[pause] if is_cut else slot.end
        for place in range(count):
            demand = state.more.demands[place]
            resource = state.more.picks[demand.operation, demand.column]
            if resource >= 0:
                first = _mark_at(tables, state, resource, start)
                for mark in range(first, _mark_at(tables, state, resource, end)):
                    state.more.used[mark] += sign * more.needs[demand.need].amount
        start = more.ups[pause] if is_cut else end
        pause += 1


@inlined
def _mark_at(tables: Tables, state: State, resource: Count, time: Ticks) -> Count:
    """Bookings come roughly in order of time, so this looks from the end."""
    marks, used = state.more.marks, state.more.used
    top = tables.more.pools[resource].first_mark + state.more.mark_counts[resource]
    mark = top - 1
    while marks[mark] > time:
        mark -= 1
    if marks[mark] == time:
        return mark
    for place in range(top, mark, -1):
        marks[place], used[place] = marks[place - 1], used[place - 1]
    marks[mark + 1] = time
    state.more.mark_counts[resource] += 1
    return mark + 1
