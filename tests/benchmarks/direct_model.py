"""A plant as one would first write it for CP-SAT. It minimises the objective's first level, in whole numbers."""

from itertools import combinations, pairwise, permutations

from plant_peers import NO_ANSWER, changeovers_on, needs_of, options_of, shortages


def direct_cpsat(shop, objective, seconds, workers, seed):
    """Optional intervals, a window on each no-idle machine, and a circuit where there are changeovers.

    A machine that pauses has a clock of its own. A load is led by its longest operation. A resource is cumulative.
    """
    from ortools.sat.python import cp_model

    model, horizon, options = cp_model.CpModel(), shop.plant.horizon(), options_of(shop)
    starts, ends = ([model.new_int_var(0, horizon, "") for _ in options] for _ in range(2))
    chosen = [{machine: model.new_bool_var("") for machine, _ in each} for each in options]
    stretching, crews = (
        {*shop.pauses, *(batch.machine for batch in shop.batches)},
        _Crews(model, shop, horizon),
    )
    for index, each in enumerate(options):
        model.add_exactly_one(chosen[index].values())
        if not any(shop.machines[on] in stretching for on, _ in each):
            model.add(ends[index] == starts[index] + sum(ticks * chosen[index][on] for on, ticks in each))
    terms = _direct_jobs(model, shop, starts, ends, horizon)
    for members in shop.plant.campaigns.operations:
        for one, other in pairwise(members):
            model.add(starts[other] == ends[one])
            for machine, literal in chosen[one].items():
                model.add(literal == chosen[other].get(machine, 0))
    for machine in range(shop.n_machines):
        here = {index: ticks for index, each in enumerate(options) for on, ticks in each if on == machine}
        there = leads = [each.get(machine) for each in chosen]
        clock, pieces = (
            starts,
            {index: [(starts[index], here[index], ends[index], there[index])] for index in here},
        )
        if shop.machines[machine] in shop.pauses:
            clock, pieces = _pauses(model, shop, machine, here, starts, ends, there, horizon)
        elif shop.machines[machine] in stretching:
            leads = _loads(model, shop, machine, here, starts, ends, there)
            terms["load-time"] += sum(here[index] * leads[index] for index in here)
        else:
            for index in here if stretching else ():
                model.add(ends[index] == starts[index] + here[index]).only_enforce_if(there[index])
        for index in here:
            crews.add(index, machine, there[index], pieces[index])
        is_packed = shop.no_idle_mask[machine] and "idle" not in objective.terms
        _direct_machine(model, shop, machine, here, clock, leads, horizon, is_packed)
    crews.close()
    if shop.plant.permutation:
        for one, other in combinations(shop.jobs, 2):
            first = model.new_bool_var("")
            for early, late in zip(one.operations, other.operations, strict=True):
                model.add(ends[early.index] <= starts[late.index]).only_enforce_if(first)
                model.add(ends[late.index] <= starts[early.index]).only_enforce_if(~first)
    model.minimize(sum(int(10 * factor) * terms[term] for term, factor in objective.levels[0].items()))
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds, parameters.num_workers, parameters.random_seed = seconds, workers, seed
    status = solver.status_name(solver.solve(model)).lower()
    if status not in ("optimal", "feasible"):
        return NO_ANSWER
    machines = [next(on for on, literal in each.items() if solver.value(literal)) for each in chosen]
    return status, [solver.value(start) for start in starts], machines, crews.taken(solver, machines)


def _direct_jobs(model, shop, starts, ends, horizon):
    terms = {"makespan": model.new_int_var(0, horizon, "")}
    terms |= dict.fromkeys(("tardiness", "earliness", "flow-time", "waiting", "load-time"), 0)
    terms["max-tardiness"], links, offsets = (
        model.new_int_var(0, horizon, ""),
        shop.plant.links,
        shop.job_offsets,
    )
    for before, after, least, most in zip(links.befores, links.afters, links.least, links.most, strict=True):
        waited = starts[offsets[after]] - ends[offsets[before + 1] - 1]
        model.add_linear_constraint(waited, int(least), min(int(most), horizon))
    pins = shop.plant.pins
    for index, earliest, latest in zip(pins.operations, pins.earliest, pins.latest, strict=True):
        model.add_linear_constraint(starts[index], int(earliest), min(int(latest), horizon))
    for job in shop.jobs:
        end = ends[job.operations[-1].index]
        model.add(starts[job.operations[0].index] >= job.release)
        model.add(end <= terms["makespan"])
        model.add(end <= (horizon if job.deadline is None else job.deadline))
        for step in job.operations[:-1]:
            least, most = (step.wait.least, step.wait.most) if step.wait else (0, None)
            waited = starts[step.index + 1] - ends[step.index]
            model.add_linear_constraint(waited, least, horizon if most is None else most)
            terms["waiting"] += waited - least
        terms["flow-time"] += job.weight * (end - job.release)
        for term, sign in (("tardiness", 1), ("earliness", -1)) if job.due is not None else ():
            amount = model.new_int_var(0, horizon, "")
            model.add(amount >= sign * (end - job.due))
            terms[term] += job.weight * amount
            model.add(terms["max-tardiness"] >= end - job.due)
    return terms


def _direct_machine(model, shop, machine, here, starts, chosen, horizon, is_packed):
    intervals = [model.new_optional_fixed_size_interval_var(starts[i], here[i], chosen[i], "") for i in here]
    for on, start, end in zip(*shop.plant.downtime.spans(horizon), strict=True):
        intervals += (
            [model.new_fixed_size_interval_var(int(start), int(end - start), "")]
            if on == machine and shop.machines[on] not in shop.pauses
            else []
        )
    model.add_no_overlap(intervals)
    load, operations = sum(here[index] * chosen[index] for index in here), list(here)
    if here and shop.plant.changeovers.longest[machine]:
        needed = changeovers_on(shop, machine, operations)
        arcs = [(0, 0, model.new_bool_var("")), *((node, node, ~chosen[i]) for node, i in enumerate(here, 1))]
        for one, other in permutations(range(-1, len(here)), 2):
            arcs.append((one + 1, other + 1, follows := model.new_bool_var("")))
            if min(one, other) >= 0:
                ready = starts[operations[one]] + here[operations[one]] + needed[one][other]
                model.add(starts[operations[other]] >= ready).only_enforce_if(follows)
                load += needed[one][other] * follows
        model.add_circuit(arcs)
    if is_packed:
        opens, closes = (model.new_int_var(0, horizon, "") for _ in range(2))
        model.add(closes == opens + load)
        for index in here:
            model.add(starts[index] >= opens).only_enforce_if(chosen[index])
            model.add(starts[index] + here[index] <= closes).only_enforce_if(chosen[index])


def _pauses(model, shop, machine, here, starts, ends, chosen, horizon):
    """The starts in working time, and each operation's piece in each shift."""
    spans = zip(*(column.tolist() for column in shop.plant.downtime.spans(horizon)), strict=True)
    borders = [0, *(time for on, *span in spans if on == machine for time in span), horizon]
    shifts = [(up, down) for up, down in zip(borders[::2], borders[1::2], strict=True) if up < down]
    clock, pieces = {}, {index: [] for index in here}
    for index, ticks in here.items():
        clock[index], worked = model.new_int_var(0, horizon, ""), 0
        opens, closes = ([model.new_bool_var("") for _ in shifts] for _ in range(2))
        model.add_exactly_one([*opens, ~chosen[index]])
        model.add_exactly_one([*closes, ~chosen[index]])
        for shift, (up, down) in enumerate(shifts):
            for time, done, literal in (
                (starts[index], 0, opens[shift]),
                (ends[index] - 1, ticks - 1, closes[shift]),
            ):
                model.add_linear_constraint(time, up, down - 1).only_enforce_if(literal)
                model.add(clock[index] + done == time - up + worked).only_enforce_if(literal)
            worked += down - up
            first, last = (model.new_int_var(up, down, "") for _ in range(2))
            is_there = model.new_bool_var("")
            model.add(is_there == sum(opens[: shift + 1]) - sum(closes[:shift]))
            for border, time, usual, literal in (
                (first, starts[index], up, opens[shift]),
                (last, ends[index], down, closes[shift]),
            ):
                model.add(border == time).only_enforce_if(literal)
                model.add(border == usual).only_enforce_if(~literal)
            pieces[index].append((first, model.new_int_var(0, down - up, ""), last, is_there))
    return clock, pieces


def _loads(model, shop, machine, here, starts, ends, chosen):
    """Whether each operation leads a load."""
    plant, ranked = shop.plant, sorted(here, key=here.get, reverse=True)
    sizes, families = (
        column[shop.job_indices].tolist()
        for column in (plant.batches.sizes(shop.n_jobs), plant.families.indices)
    )
    capacity = int(plant.batches.capacities[plant.batches.machines == machine][0])
    leads, filled = {index: model.new_bool_var("") for index in here}, {index: sizes[index] for index in here}
    for place, index in enumerate(ranked):
        model.add(ends[index] == starts[index] + here[index]).only_enforce_if(leads[index])
        joins = []
        for leader in ranked[:place]:
            if families[leader] == families[index] or not plant.loads_by_family[machine]:
                joins.append(literal := model.new_bool_var(""))
                model.add_implication(literal, leads[leader])
                model.add(starts[index] == starts[leader]).only_enforce_if(literal)
                model.add(ends[index] == ends[leader]).only_enforce_if(literal)
                filled[leader] += sizes[index] * literal
        model.add_exactly_one([leads[index], *joins, ~chosen[index]])
    for index in here:
        model.add(filled[index] <= capacity).only_enforce_if(leads[index])
    return leads


class _Crews:
    """It has no needs on batch machines, as no plant of the benchmark does."""

    def __init__(self, model, shop, horizon):
        self.model, self.shop, self.picks = model, shop, {}
        self.uses = [
            [
                (model.new_fixed_size_interval_var(start, end - start, ""), away)
                for start, end, away in shortages(shop, each, horizon)
            ]
            for each in range(len(shop.resources))
        ]

    def add(self, operation, machine, chosen, pieces):
        model, picks = self.model, self.picks.setdefault((operation, machine), [])
        for amount, options in needs_of(self.shop, operation, machine):
            picks.append({each: model.new_bool_var("") for each in options})
            model.add_exactly_one([*picks[-1].values(), ~chosen])
            for resource, pick in picks[-1].items():
                for *piece, is_there in pieces:
                    is_held = pick if is_there is chosen else model.new_bool_var("")
                    model.add_bool_or([is_held, ~pick, ~is_there])
                    self.uses[resource].append((model.new_optional_interval_var(*piece, is_held, ""), amount))

    def close(self):
        for uses, capacity in zip(self.uses, self.shop.plant.resources.capacities.tolist(), strict=True):
            self.model.add_cumulative(
                [interval for interval, _ in uses], [amount for _, amount in uses], capacity
            )

    def taken(self, solver, machines):
        return [
            [resource for need in self.picks[pair] for resource, pick in need.items() if solver.value(pick)]
            for pair in enumerate(machines)
        ]
