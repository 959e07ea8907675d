import hullfem
from hullfem.cli.brief import say_briefly


def test_a_brief_run_has_a_line_for_each_case_and_compares_the_variants(barge, capsys):
    results = hullfem.run(barge, case="sea")
    say_briefly(results)
    lines = capsys.readouterr().out.splitlines()
    rows = [line.split() for line in lines if line.startswith("sea ")]
    assert [row[1:3] for row in rows] == [[each.variant, each.verdict] for each in results]
    assert [float(row[3]) for row in rows] == [round(each.utilisation, 2) for each in results]
    assert any(line.startswith("floating beside base: ") for line in lines)
    assert len(lines) < 16
