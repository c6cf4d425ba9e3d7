import json

from emetui.store.book import load_book

AT = "--start 2026-12-20T21:00"


def test_the_book_supplies_place_antenna_and_limits(emetui):
    emetui("stations add k1abc fn20QI --band 70cm --pol V")
    emetui("stations add PA0XYZ JO22xe")
    emetui("stations home pa0xyz")
    for band, antenna in (("432", "V"), ("144", "H")):
        options = f"{AT} --band {band} --format csv"
        assert (
            emetui(f"now K1ABC {options}").rows
            == emetui(f"now JO22xe FN20qi --dx-pol {antenna} {options}").rows
        )
    emetui("stations add K1ABC --max-el 15")
    assert emetui(f"now K1ABC {AT} --format csv").rows[0]["path"] == "no-moon"
    assert "70cm V; el 0 to 15" in emetui("stations list k").out
    assert emetui("stations add K1ABC FN20qi --min-el 20").refuses("not under")
    assert emetui("stations remove PA0XYZ").refuses("your home")


def test_a_word_that_could_be_both_is_a_locator(emetui):
    emetui("stations add DL88AB FN20qi")
    assert "to DL88ab (H)" in emetui("now JO22 DL88AB").out
    assert "to DL88AB FN20qi (H)" in emetui("now JO22 @DL88AB").out


def test_import_counts_odd_lines_and_keeps_my_own_entries(emetui, home):
    emetui("stations add K1ABC FN20qi")
    calls = sorted(
        {f"{p}{n}A{s}" for p in "KW" for n in range(10) for s in ("", "A", "B", "/P", "-QRL")}
    )
    (home / "CALL3.TXT").write_text(
        "".join(f"{c},EM12,,,\n" for c in calls) + "K1ABC,AA00,,,\nN0X,Fred,,,\n"
    )
    out = emetui("stations import CALL3.TXT").out
    assert "Imported 101 stations; skipped 1 odd" in out and "line 102: 'Fred'" in out
    book = load_book()
    assert [book.find(call).call for call in calls] == calls
    assert [entry.call for entry in book.starting_with("k1a")] == [
        "K1A",
        "K1A-QRL",
        "K1A/P",
        "K1AA",
        "K1AB",
        "K1ABC",
    ]
    assert (book.find("K1ABC").place, book.find("K1"), book.find("ZZ9")) == ("FN20qi", None, None)
    assert emetui("stations remove k1abc").status == 0 and load_book().find("K1ABC") is None
    assert emetui("stations remove K1ABC").refuses("not in the book")


def test_text_stays_text_and_a_list_imports_again(emetui, home):
    notes = '=HYPERLINK("x"), [bold]\x1b[31m'
    emetui("stations add VK2XYZ -33.9,151.2 --band 2m --pol V --notes", notes)
    emetui("stations add VK2XYZ -33.9,151.2 --band 23cm --pol circ")
    exported = emetui("stations list --format csv")
    assert exported.rows[0]["notes"].startswith("'=") and "\x1b" not in exported.out
    assert r"[bold]\x1b[31m" in emetui("stations list").out
    assert json.loads(emetui("stations list --format json").out)[0]["notes"] == notes
    (home / "book.csv").write_text(exported.out)
    emetui("stations remove VK2XYZ")
    emetui("stations import book.csv")
    assert sorted(emetui("stations list --format csv").out.split("\n")) == sorted(
        exported.out.split("\n")
    )


def test_a_guessed_code_page_is_said(emetui, home):
    for encoding in ("cp1251", "utf-8", "utf-16"):
        (home / "list").write_text("UA3XYZ,KO85,,,Иван", encoding)
        assert ("Windows-1252" in emetui("stations import list").out) == (encoding == "cp1251")
