"""Random matrices and tableaux, written in random layouts, are read as the lanes that they hold."""
import csv
import io
import json
import os
import random

import pytest

from harness import run

SEED = os.environ.get("DIFFERENTIAL_SEED", "0")
NAMES = [["Aarhus", "Bonn", "Cádiz", "Delft", "Évora", "Fulda", "Genoa", "Hull", "Iași", "Jena"],
         list("ABCDEWXYZM"), [f"DC {i}" for i in range(10)], [f"S{i}" for i in range(10)],
         [f"{i + 3} Mill Road, Leeds" for i in range(10)]]
TITLES = [[], [], [["Freight rates"]], [["Rates, by lane"], []], [["Tariff"], ["Year", "2024"], []]]


def draw_matrix(chance, square):
    names, height, width = chance.choice(NAMES), chance.randint(2, 5), chance.randint(2, 5)
    rows, columns = names[:height], names[:height] if square else names[-width:]
    gaps, cents = chance.choice([0, 0, 0.3]), chance.choice([1, 100])
    costs = {(row, column): chance.randint(cents, 90 * cents) / cents
             for row in rows for column in columns if row != column and chance.random() >= gaps}
    return rows, columns, costs or {(rows[0], columns[1]): 1}


def write_sheet(chance, rows, columns, costs, amounts):
    delimiter, gap = chance.choice(",;\t"), chance.choice(["", "-", "NA", "inf", "M"])
    money, diagonal = chance.choice(["{}", "{}", "${}", "{} €"]), chance.choice(["0", gap])

    def cell(row, column):
        if (row, column) not in costs:
            return diagonal if row == column else gap
        return money.format(f"{costs[row, column]:g}".replace(".", ".,"[delimiter == ";"]))
    table = [[chance.choice(["", "", "From/To", "Site"]), *columns]]
    table += [[row, *(cell(row, column) for column in columns)] for row in rows]
    if amounts:
        for line, last in zip(table, ["Supply", *(amounts[row] for row in rows)]):
            line.append(last)
        table.append(["Demand", *(amounts[column] for column in columns), chance.choice(["", 99])])
    table = chance.choice(TITLES) + table
    margin, width = chance.choice([0, 0, 1]), chance.choice([0, len(table[-1]) + 1])
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=chance.choice([0, 0, csv.QUOTE_ALL])).writerows(
        [""] * margin + line + [""] * (width - len(line)) for line in table)
    return text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))


def solve(*arguments, request=None):
    done = run("solve", *arguments, *["-"] * bool(request), "--epsilon", 0, "--balance", "partial",
               stdin=json.dumps(request))
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("kind", ["square", "costs", "tableau"])
def test_a_sheet_gives_the_plan_of_its_lanes(tmp_path, kind):
    for number in range(100):
        chance = random.Random(f"{SEED} {kind} {number}")
        rows, columns, costs = draw_matrix(chance, kind == "square")
        amounts = {name: chance.randint(1, 40) for name in rows + columns}
        sheet = write_sheet(chance, rows, columns, costs, kind == "tableau" and amounts)
        (tmp_path / "rates.csv").write_bytes(sheet)
        sides = (rows[::2], rows[1::2]) if kind == "square" else (rows, columns)
        used = {name for lane in costs for name in lane}
        request = {key: {name: amounts[name] for name in side if name in used}
                   for key, side in zip(("supply", "demand"), sides)}
        lanes = [{"from": row, "to": column, "cost": cost} for (row, column), cost in costs.items()]
        expected = solve("demo", request={**request, "network": {"edges": lanes}})
        answer = solve(tmp_path / "rates.csv", request=None if kind == "tableau" else request)
        assert answer.get("cost") == pytest.approx(expected["cost"]), (sheet, answer)
