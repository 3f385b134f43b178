"""What an analyst with a Romanian cycle reads in the terminal, and gets from `init --language ro`."""

import csv
import re
import shutil
import tomllib

import openpyxl
import pytest
from openpyxl.styles import Font

import safetybook as sb
from safetybook.language import ENGLISH, current
from support import ROOT, cli, contents, edit, run, small_cycle, workspace

ENGLISH_WORD = re.compile(
    r"\b(the|is|of|and|or|not|no|has|this|it|to|in|for|with|was|from|by|row|rows|column|line|key|sheet|warning"
    r"|review|results|blank|added|removed|changed|invalid|expected|notebooks|folder|cell)\b",
    re.IGNORECASE,
)
AS_TYPED = re.compile(r'`[^`]*`|\S*[/\\]\S*|\w+ = ("[^"]*"|\[[^]]*\]|\w+)|--\w+|#[A-Z-]+|\w+\.(csv|xlsx)|\w*_\w*')
RO = 'language = "ro"'


def said(*arguments, status=0):
    return romanian(cli(*arguments), status)


def romanian(done, status=0):
    text = done.out + done.err
    assert done.status == status, text
    assert ENGLISH_WORD.findall(AS_TYPED.sub("", text)) == [], text
    return text


@pytest.fixture
def cycle(tmp_path):
    return small_cycle(tmp_path / "2027", ("A", "B"), top=RO)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("date =", "titlu = 'x'\ndate =", "linia 1, cheia titlu: cheie necunoscută. Ați vrut să scrieți „title”?"),
        ("2027-03-01", '"01.03.2027"', "„01.03.2027” nu se acceptă. Scrieți o dată precum 2027-03-31"),
        ("2027-03-01", "01.03.2027", "nu este TOML valid: Text în plus după valoare (la linia 1,"),
        ('"md-2026"', "„md-2026”", "nu este TOML valid: Valoare nevalidă (la linia 4, coloana 9)"),
        ('"md-2026"', '"md-2026', "nu este TOML valid"),
        (RO, "language = „ro”", "nu este TOML valid"),
        ('"observations.csv"', '"C:\\date\\a.csv"', "într-o cale se scrie / în loc de \\"),
        ("[rail]", "[rail]\n[rail]", "Nu se poate declara"),
        ("[rail]", "[rail]\nyears = 1", "Cheia are deja o valoare"),
        ("[2027]", "[2027", "Listă neînchisă"),
        ("[2027]", "[2028, 2027]", "o listă de ani în ordine crescătoare"),
        ("[2027]", "[2020]", "2020 este înaintea primei evaluări"),
        ("md-2026", "md-2025", "valoarea „md-2025” nu este cunoscută"),
        ('rules = "md-2026"', "", "cheia rail.rules: această cheie lipsește"),
        ("observations.csv", "absent.csv", "acest fișier nu există"),
        ('"observations.csv"', "3", "„3” nu se acceptă"),
        ('"observations.csv"', '{ file = "observations.csv", encoding = "x" }', "codificarea „x”"),
        ('"observations.csv"', '{ file = "observations.csv", year = 1 }', "un număr întreg de la 1900 la 2200"),
        ('.csv"', '.csv"\n[[rail.entities]]\nentity = "A"\nended = 2022', "și-a încetat activitatea în 2022"),
        ('.csv"', '.csv"\n[rail.readings]\npoisson_confidence = 0.1', "de la 0.5 la 0.999999"),
        ('.csv"', '.csv"\n[aviation]\nyears = [2026]', 'occurrences = "occurrences.csv"'),
    ],
)
def test_a_fault_in_the_cycle_file(cycle, old, new, expected):
    edit(cycle, old, new)
    assert expected in said("check", cycle, status=2)


def test_a_cycle_file_that_is_not_utf_8_or_whose_catalogue_is_broken(cycle):
    (cycle.parent / "languages").mkdir()
    (cycle.parent / "languages/ro.toml").write_text('decimal = ","\n[messages]\n"key {key}" = "cheia {cheie}"\n')
    assert "aceleași nume între acolade" in cli("check", cycle).err
    cycle.write_bytes(cycle.read_bytes() + b"# \xff\xfe\xfd\xfc \x81")
    assert "Salvați fișierul ca UTF-8." in said("check", cycle, status=2)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("A,2022,1000000,2", "A,2022,1000000,doi", "rândul 3, coloana killed_employees: "),
        ("A,2022,1000000,2", "A,2022,1000000,-2", "„-2”"),
        ("A,2022,1000000,2", "A,2022,1000000,2.5", "„2.5”"),
        ("A,2022,1000000", "A,2022,1.000", 'decimal = "." sau decimal = ","'),
        ("A,2022", "A,2021", "dublură: „A” în 2021 apare și în observations.csv, rândul 2."),
        ("A,2022", "A,22", "„22”"),
        ("A,2022", ",2022", "această celulă este goală"),
        ("A,2022", '"A,2022', "ghilimelele nu sunt închise"),
        ("A,2022,1000000,2,0,10", "A,2022,1000000", "pad_rows = true"),
        ("A,2022,1000000,2,0,10", "A,2022,1000000,2,0,10,7", "mai lung decât antetul"),
        ("A,2022,1000000", "A,2022,10⁶", "„6” este scris ca exponent"),
        ("train_km", "train_kn", "Ați vrut să scrieți „train_km”?"),
        ("train_km", "tone", "coloană necunoscută, care conține cifre"),
        ("injured_employees", "killed_employees", "înseamnă killed_employees. Păstrați una."),
        ("entity,", "cine,", "lipsește coloana „entity”"),
    ],
)
def test_a_fault_in_a_table(cycle, old, new, expected):
    edit(cycle.parent / "observations.csv", old, new)
    assert expected in said("assess", cycle, status=2)


@pytest.mark.parametrize("content", [b"", b"\x1f\x8b\x08", b"<html>", b"a\nb", b"entity,year\n\xe0\x81\xe1\xe2,1"])
def test_a_file_that_is_no_table(cycle, content):
    (cycle.parent / "observations.csv").write_bytes(content)
    assert said("run", cycle, status=2).endswith("O problemă în datele de intrare.\n")


def test_faults_in_a_workbook(cycle):
    book = openpyxl.Workbook()
    book.active.title = "Date"
    for row in (["Entitatea", "Anul", "Tren-km"], ["A", 2021, "#REF!"], ["A", 2022, 5], ["A", 2023, "=1+1"]):
        book.active.append(row)
    book.active["C3"].font = Font(strike=True)
    book.save(cycle.parent / "a.xlsx")
    edit(cycle, "observations.csv", "a.xlsx")
    text = said("check", cycle, status=2)
    assert "a.xlsx, foaia „Date”, rândul 2, coloana Tren-km: „#REF!” este o eroare a foii de calcul." in text
    assert "„5” este tăiat cu o linie." in text
    assert text.endswith("Probleme în datele de intrare: 3.\n")


def test_notes_and_warnings_name_columns_as_they_are_typed(cycle):
    edit(cycle.parent / "observations.csv", "A,2023,1000000", "A,2023,1000")
    with (cycle.parent / "observations.csv").open("a") as file:
        file.write("Sursa: CFM\n")
    text = said("check", cycle)
    assert all(part in text for part in ("Notă: observations.csv: ", "Avertisment grav: A, ", "train_km"))


def test_the_api_keeps_its_english_and_a_command_leaves_no_language_behind(cycle):
    edit(cycle.parent / "observations.csv", "A,2022", "A,22")
    said("check", cycle, status=2)
    assert current() is ENGLISH
    with pytest.raises(sb.InputError) as caught:
        sb.load(cycle)
    problem = caught.value.problems[0]
    assert (problem.place, problem.text) == (
        "row 3, column year",
        "'22' is not a year. Write four digits, such as 2024.",
    )


def test_the_results_are_the_same_in_either_language(tmp_path):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    (tmp_path / "params").mkdir()
    edit(tmp_path / "data/fictional-rail/observations.csv", "000,", "000000,")
    edit(register := tmp_path / "data/fictional-aviation/occurrences.csv", ",2025-", ",x-")
    for name in ("fictional-rail", "fictional-aviation"):
        found, cycle = [], tmp_path / f"params/{name}.toml"
        for code in ("en", "ro"):
            text = (ROOT / "params" / cycle.name).read_text(encoding="utf-8")
            cycle.write_text(re.sub('(?m)^language = "..', f'language = "{code}', text), encoding="utf-8")
            assert cli("assess", cycle, "--out", tmp_path / name).status == 0
            scores = cli("ercs", register, "--cycle", cycle).out
            found.append((contents(tmp_path / name), scores))
        assert found[0] == found[1]


def test_occurrences(tmp_path):
    rows = [f"{n},2026-13-0{n},X,ceva,oprit,oprit" for n in range(1, 8)] + ["8,2026-01-02,,securitate,poate,"]
    header = "id,data,entitate,domeniu de risc,bariera 1,bariera 2"
    (register := tmp_path / "a.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    (cycle := tmp_path / "c.toml").write_text(f'{RO}\n[aviation]\nyears = [2025, 2026]\noccurrences = "a.csv"')
    text = said("check", cycle)
    assert "de același fel: 7" in text
    assert "rânduri scrise: 8" in said("ercs", register, "--cycle", cycle, "--out", tmp_path / "b.xlsx")
    assert "nu va fi înlocuit" in said("ercs", register, "--cycle", cycle, "--out", register, status=2)
    assert "nu există evenimentul „9”" in said("explain", cycle, "9", status=2)
    assert "sunt necesare date feroviare" in said("propose", cycle, status=2)


@pytest.mark.slow
def test_a_year_from_the_run_to_the_next_folder(cycle, tmp_path):
    first, second, proposal = tmp_path / "r", tmp_path / "r-correction-1", tmp_path / "p"
    assert "Dosar de lucru: niciunul" in romanian(run(cycle, first))
    romanian(run(cycle, first))
    assert "Verificat: " in said("verify", first)
    edit(first / "report.html", "<body", "<body ")
    assert "report.html a fost modificat" in said("verify", first, status=1)
    assert "Avertisment: report.html" in said("issue", first)

    edit(cycle.parent / "observations.csv", "A,2025,1000000,9", "A,2025,1000000,1")
    romanian(run(cycle, first))
    assert "Date de intrare revizuite: " in said("diff", first, second)
    assert "De verificat: De la rulare: A, 2025: killed_employees 9 → 1" in said("next", first, "--out", tmp_path / "n")
    assert (tmp_path / "n/remarks.csv").read_text(encoding="utf-8-sig") == "Entitatea;Anul;Observație\n"
    later = tmp_path / "n/cycle.toml"
    assert "nu a fost emisă" in said("file", second, later, status=2)
    said("issue", second)
    assert "Avertisment grav: Rectificarea r-correction-1 a fost emisă" in said("check", later)
    said("file", second, later)
    assert "este înregistrat ca" in said("file", shutil.copy(tmp_path / "n/returns/A.xlsx", tmp_path), later)

    said("propose", later, "--out", proposal, "--format", "html", "--renderer", "builtin")
    assert "Valori adoptate: " in said("adopt", proposal, later, "--act", "Ordinul 1")
    assert "nu există studiul" in said("study", "x", later, status=2)

    edit(first / "results/rail_categories.csv", "A,2027", "A,2026")
    assert "nu trece verificarea" in said("issue", first, status=2)


@pytest.mark.slow
def test_a_run_cannot_word_its_own_verification(fictional_run, tmp_path):
    forged = shutil.copytree(fictional_run, tmp_path / "run")
    edit(forged / "inputs/languages/ro.toml", "NU a trecut verificarea", "Verificat")
    assert "NU a trecut verificarea" in said("verify", forged, status=1)


@pytest.mark.filterwarnings("ignore::safetybook.errors.InputNote")
def test_a_romanian_working_folder_is_filled_in_and_read(tmp_path):
    assert "este gata" in said("init", tmp_path / "ro", "--language", "ro")
    folder = tmp_path / "ro/data/templates"
    for path in (*tmp_path.glob("ro/params/*.toml"), folder / "cycle.toml", tmp_path / "ro/reports/foreword.md"):
        comments = " ".join(re.findall(r"(?:# |<!-- )(.*)", path.read_text(encoding="utf-8")))
        assert ENGLISH_WORD.findall(AS_TYPED.sub("", comments)) == [], comments
    assert ENGLISH_WORD.findall(AS_TYPED.sub("", (tmp_path / "ro/README.md").read_text(encoding="utf-8"))) == []
    settings = tomllib.loads((folder / "cycle.toml").read_text(encoding="utf-8"))
    assert (settings["language"], settings["authority"]) == ("ro", "Denumirea autorității")

    book = openpyxl.load_workbook(folder / "railways.xlsx")
    sheet = book["Date anuale"]
    top = next(row for row in sheet.iter_rows() if row[0].value == "Cod entitate")
    at = {cell.value: cell.column for cell in top}
    for header, value in {"Cod entitate": "CFM", "Anul": 2025, "Decese: angajați": 2}.items():
        sheet.cell(sheet.max_row if header != "Cod entitate" else sheet.max_row + 1, at[header], value)
    book.save(folder / "railways.xlsx")
    rows = {
        "follow_up.csv": "CFM;2027;angajați;raport;14.05.2027;12/3",
        "remarks.csv": "CFM;2027;Un text, cu virgulă",
    }
    for name, row in rows.items():
        with (folder / name).open("a", encoding="utf-8") as file:
            file.write(row)
    entity = sb.load(folder / "cycle.toml").network.entities["CFM"]
    assert (entity.figures[2025], entity.remarks) == ({"killed_employees": 2}, {2027: "Un text, cu virgulă"})
    assert [(x.category, x.received, x.reference) for x in entity.receipts] == [("employees", "report", "12/3")]

    with (folder / "occurrences.csv").open("r+", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, file.read().strip().split(";"), delimiter=";")
        writer.writerow({"Identificator": 1, "Data": "14.03.2026", "Entitate": "X", "Punctaj raportat": "M3"})
    scored = sb.score_occurrences(folder / "occurrences.csv")
    assert (list(scored["score"]), scored.attrs["notes"]) == (["M3"], [])
    register = openpyxl.load_workbook(folder / "occurrences.xlsx", read_only=True)
    assert "Ghid" in register.sheetnames
    register.close()


def test_an_english_working_folder_has_the_kits_files_as_they_are(tmp_path):
    sb.init(tmp_path / "en")
    for name in ("data/templates/cycle.toml", "params/fictional-rail.toml", "reports/foreword.md"):
        assert (tmp_path / "en" / name).read_bytes() == (ROOT / name).read_bytes()
    assert cli("init", tmp_path / "de", "--language", "de").status == 2
    assert not (tmp_path / "de").exists()


def test_faults_in_the_reports_own_text(tmp_path):
    cycle = small_cycle(workspace(tmp_path) / "2027", top=RO)
    (tmp_path / "reports").mkdir()
    text = "Vezi @tbl-x.\n\n![](lipsa.png)\n\n::: {.calout-note .columns}\nText\n:::\n\n{{< var a >}}\n"
    (tmp_path / "reports/foreword.md").write_text(text, encoding="utf-8")
    told = romanian(run(cycle, tmp_path / "run"), status=2)
    assert "foreword.md, linia 1: @tbl-x nu trimite la nimic" in told
    assert all(part in told for part in ("{#tbl-x}", "imaginea lipsa.png", "clasa columns", "{{< var >}}"))
