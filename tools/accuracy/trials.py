"""The trials. Each predicts responses in simulated rooms, and compares them with the truth."""

from collections.abc import Iterator

import numpy as np
from acoustics import RATE, Shoebox, angle
from furnished import SHAPES, Furnished, Suite
from metrics import compare, compare_rough, compare_whole, onset
from product import Product

Scores = Iterator[dict[str, float]]


def walk(product: Product, rooms: list[Shoebox]) -> Scores:
    for room in rooms:
        product.load(room.response(room.mic, 1))
        for place in room.walk(3):
            yield compare(
                product.response(3, at=room.turned(place - room.mic)), room.response(place, 3), RATE
            )


def source(product: Product, rooms: list[Shoebox]) -> Scores:
    for room in rooms:
        product.load(room.response(room.mic, 1))
        listener, *others = room.walk(12)
        moved = max(others, key=lambda place: np.linalg.norm(place - listener))
        predicted = product.response(
            3, at=room.turned(listener - room.mic), source=room.turned(moved - room.mic)
        )
        yield compare(predicted, room.response(listener, 3, moved), RATE)


def judge_walls(
    product: Product, true: list[tuple[np.ndarray, float]], places: list[np.ndarray]
) -> dict[str, float]:
    said = [(np.array(wall["normal"]), wall["distance"]) for wall in product.analyze()["walls"]]
    same = [any(angle(n, m) < 10 and abs(d - e) < 0.25 for m, e in said) for n, d in true]
    return {
        "found": float(np.mean(same)),
        "real": sum(same) / len(said) if said else 1,
        "room_kept": float(np.mean([all(n @ place + d >= 0 for n, d in said) for place in places])),
    }


def walls(product: Product, rooms: list[Shoebox]) -> Scores:
    for room in rooms:
        product.load(room.response(room.mic, 1))
        rng = np.random.default_rng(room.seed)
        yield judge_walls(
            product, room.walls(), [room.turned(room.spot(rng) - room.mic) for _ in range(200)]
        )


def trimmed(product: Product, rooms: list[Shoebox]) -> Scores:
    """The time of flight is cut off, as in many published files."""
    for room in rooms:
        h = room.response(room.mic, 1)
        product.load(h[onset(h, RATE) - 30 :])
        distance = np.linalg.norm(product.analyze()["source"]["position"])
        yield {"distance_error": abs(distance / np.linalg.norm(room.source - room.mic) - 1)}


def furnish(rooms: list[Shoebox]) -> list[Furnished]:
    return [Furnished(room.seed, SHAPES[number % len(SHAPES)]) for number, room in enumerate(rooms)]


def tour(product: Product, room: Furnished) -> Scores:
    for at, place in room.walk(3):
        there = {"at": room.local(at)} | (
            {} if place is room.source and len(product.room) > 1 else {"source": room.local(place)}
        )
        yield compare_rough(product.response(3, **there), room.truth(at, place), RATE)


def furnished(product: Product, rooms: list[Shoebox]) -> Scores:
    """Rough rooms of many shapes, from one measurement."""
    for room in furnish(rooms):
        product.load(room.measurement())
        yield from tour(product, room)


def still(_product: Product, rooms: list[Shoebox]) -> Scores:
    """The same walks, if the response stayed as an ideal third-order microphone heard it."""
    for room in furnish(rooms):
        measured = room.truth(room.mic, room.source)
        for at, place in room.walk(3):
            yield {"early": compare(measured, room.truth(at, place), RATE)["early"]}


def ceiling(_product: Product, rooms: list[Shoebox]) -> Scores:
    """The same walks, predicted by other rays through the true room."""
    for room in furnish(rooms):
        for at, place in room.walk(3):
            room.space.draw = 0
            truth = room.truth(at, place)
            room.space.draw = 1
            yield {"early": compare(room.truth(at, place), truth, RATE)["early"]}


def furnished_walls(product: Product, rooms: list[Shoebox]) -> Scores:
    for room in furnish(rooms):
        product.load(room.measurement())
        rng = np.random.default_rng(room.seed)
        yield judge_walls(product, room.walls(), [room.local(room.spot(rng)) for _ in range(100)])


def level(product: Product, rooms: list[Shoebox]) -> Scores:
    """The same rooms, with their walls given."""
    for room in furnish(rooms):
        product.load_level([(room.measurement(), room.geometry())])
        yield from tour(product, room)


def stereo(product: Product, rooms: list[Shoebox]) -> Scores:
    """The same, from an ordinary stereo response."""
    for room in furnish(rooms):
        product.load_level([(room.stereo(), room.geometry())])
        yield from tour(product, room)


def borrowed(product: Product, rooms: list[Shoebox]) -> Scores:
    """One room's response within another's walls. Only the direct sound and the mirror reflections
    are compared.
    """
    each = furnish(rooms)
    for room, lender in zip(each, each[1:] + each[:1], strict=True):
        product.load_level([(lender.measurement(), room.geometry())])
        product.room += ["--residual-db", "off"]
        for at, place in room.walk(3):
            truth = room.rig.ideal(room.space.mirrored(at, place), 3)
            scores = compare(
                product.response(3, at=room.local(at), source=room.local(place)), truth, RATE
            )
            yield {key: scores[key] for key in ("direct_deg", "early")}


def door(product: Product, rooms: list[Shoebox]) -> Scores:
    """The source is in the next room."""
    for room in rooms[::2]:
        suite = Suite(room.seed)
        product.load_level([suite.measure(0), suite.measure(1)], (suite.door,))
        for side in (0, 1):
            place = suite.spot(side)
            for at in (suite.spot(1 - side), suite.spot(1 - side)):
                yield compare_whole(
                    product.response(1, at=at, source=place), suite.truth(at, place), RATE
                )


ALL = (
    furnished,
    still,
    ceiling,
    furnished_walls,
    level,
    stereo,
    borrowed,
    door,
    walk,
    walls,
    source,
    trimmed,
)
