import gzip
import json

import pytest

from support import SHARED, cli, edit, rows_of, small_cycle

DOWNLOADS = SHARED / "data/eurostat"


def imported(folder, **files):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    done = cli("import", "eurostat", *(folder / name for name in files), "--out", folder / "out.csv")
    rows = rows_of(folder / "out.csv") if done.status == 0 else []
    return done, {(row["entity"], row["year"]): row for row in rows}


@pytest.mark.skipif(not DOWNLOADS.exists(), reason="Eurostat's downloads may not be shipped, and are not here")
def test_the_five_real_downloads_join_into_observations(tmp_path):
    done, rows = imported(tmp_path, **{path.name: path.read_bytes() for path in DOWNLOADS.iterdir()})
    romania = rows["RO", "2015"]
    assert (romania["killed_total"], romania["accidents_total"], romania["train_km"]) == ("81", "141", "79941000")
    assert (romania["passenger_train_km"], romania["passenger_km"]) == ("61249000", "5148000000")
    assert (rows["BE", "2015"]["passenger_km"], rows["BE", "2015"]["flags"]) == ("", "passenger_km:c")
    assert not [entity for entity, _ in rows if entity.startswith("EU")]
    cycle = small_cycle(tmp_path)
    edit(cycle, "observations.csv", "out.csv")
    done = cli("check", cycle)
    assert (done.status, "The source flags" in done.out) == (0, True)


# The figures below are made up; the layouts and codes are Eurostat's.
def test_the_current_bulk_tsv_with_its_renamed_dimensions_and_codes(tmp_path):
    tsv = "freq,unit,accident,victim,pers_cat,geo\\TIME_PERIOD\t2022 \t2023 \r\n"
    tsv += "A,NR,TOTAL,INJ_SRL,LV_USR,NO\t3 p\t: \r\nA,NR,COLLIS,KIL,PAS,NO\t9 \t9 \r\n"
    tsv += "A,NR,TOTAL,KIL,TOTAL,EU27_2020\t800 \t800 \r\n"
    _, rows = imported(tmp_path, a=gzip.compress(tsv.encode()))
    figures = {"injured_level_crossing_users": "3", "flags": "injured_level_crossing_users:p"}
    assert list(rows.values()) == [{"entity": "NO", "entity_name": "", "year": "2022", **figures}]


@pytest.mark.parametrize(
    "text",
    [
        "DATAFLOW,LAST UPDATE,freq,train,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        "ESTAT:RAIL_TF_TRAINMV(1.0),01/02/25 23:00:00,A,TOTAL,THS_TRKM,RO,2020,1.234,b\n",
        "DATAFLOW,train,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        "ESTAT:RAIL_TF_TRAINMV(1.0),TOTAL:Total,THS_TRKM:Thousand train-kilometres,RO:Romania,2020,1.234,b\n",
        "STRUCTURE,train,Train,unit,Unit of measure,geo,Geopolitical entity,TIME_PERIOD,Time,OBS_VALUE,OBS_FLAG\n"
        "dataflow,TOTAL,Total,THS_TRKM,Thousands,RO,Romania,2020,,1.234,b\n",
    ],
)
def test_sdmx_csv_with_and_without_labels(tmp_path, text):
    row = imported(tmp_path, a=text)[1]["RO", "2020"]
    assert (row["train_km"], row["flags"]) == ("1234", "train_km:b")


def test_json_stat_with_values_in_an_array(tmp_path):
    codes = {"unit": ["MIO_PKM"], "geo": {"NO": 1, "AT": 0}, "time": ["2020", "2021"]}
    dimensions = {name: {"category": {"index": index}} for name, index in codes.items()}
    _, rows = imported(tmp_path, a=json.dumps({"id": list(codes), "dimension": dimensions, "value": [1, None, 3, 4.5]}))
    expected = {("AT", "2020"): "1000000", ("NO", "2020"): "3000000", ("NO", "2021"): "4500000"}
    assert {key: row["passenger_km"] for key, row in rows.items()} == expected


def test_a_disagreement_is_reported_and_the_later_file_wins(tmp_path):
    done, rows = imported(tmp_path, a="unit,geo\\time\t2020\nMIO_PKM,RO\t1", b="unit,geo\\time\t2020\nMIO_PKM,RO\t2")
    assert (rows["RO", "2020"]["passenger_km"], "RO 2020 passenger_km" in done.out) == ("2000000", True)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("entity,year\nA,2020", "not a Eurostat download"),
        ('{"value": {', "damaged"),
        ("unit,geo\\time\t2020\nTHS_PAS,RO\t1", "no yearly figures"),
        ("unit,geo\\time\t2020\nMIO_PKM,RO\t1,5", "row 2, column 2020"),
        ("unit,accident,geo\\time\t2020\nNR,NEW,RO\t1", "'NEW' is not known"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused(tmp_path, text, said):
    done, _ = imported(tmp_path, a=text)
    assert (done.status, said in done.err, (tmp_path / "out.csv").exists()) == (2, True, False), done.err


def test_an_existing_file_is_not_replaced_unasked(tmp_path):
    (tmp_path / "out.csv").write_text("corrected by hand")
    done, _ = imported(tmp_path, a="unit,geo\\time\t2020\nMIO_PKM,RO\t1")
    assert (done.status, (tmp_path / "out.csv").read_text()) == (2, "corrected by hand")
