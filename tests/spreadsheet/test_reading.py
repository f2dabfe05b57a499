import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from phaseproof.spreadsheet.header import Wanted
from phaseproof.spreadsheet.reading import read_sets
from phaseproof.study.problems import StudyError
from phaseproof.study.schema import Batch

CLEAN = {"beta": [1.5, 0.125, 3], "K": [2, -0.001, 1500.5]}


def read(path, content=None, **keys):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    batch = Batch.model_validate(keys)
    blocks = list(read_sets(path, batch, Wanted(["r", "beta", "K"], batch.ignore)))
    return {name: np.concatenate([block[name] for block in blocks]).tolist() for name in blocks[0]}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "beta,K\n1.5,2\n0.125,-1e-3\n3,1500.5",
        "beta\tK\r\n1.5\t2\r\n0.125\t-0.001\r\n3\t1500.5\r\n\r\n",
        "Räuber, run 3;\n;\nbeta;K\n1,5;2\n;\n0,125;-1,0E-03\n\n3;1500,5\n;\n",
        "sep=;\nBeta; k ;\n1,5; 2;\n0,125;\u00a0-0,001;\n  \n3;1500,5;\n",
        '"","beta","K","Notes"\n"1","1,5",2,"a, b"\n"2","0,125","-0,001",\n"3",3,"1500,5",é\n',
        "beta,K\r1.5,+2,\r.125,-0.001,\r3.,1500.5,\r",
        "# draws\nbeta K\n1.5 2\n# more\n0.125 -0.001\n3 1500.5\n".replace("# more", "# a few more"),
    ],
    ids=range(7),
)
def test_text_as_it_is_really_saved(tmp_path, text, encoding):
    assert read(tmp_path / "t.csv", text.encode(encoding)) == CLEAN


def test_other_spellings_and_a_single_column(tmp_path):
    assert read(tmp_path / "t.csv", "β\n−1,5\n\n2\n") == {"beta": [-1.5, 2]}
    assert read(tmp_path / "t.csv", "K;r\n1,000;2\n") == {"K": [1], "r": [2]}
    assert read(tmp_path / "t.csv", "K\n1,000\n", decimal="comma") == {"K": [1]}
    assert read(tmp_path / "t.csv", "id,K\nsummer,1\nmean,2\n") == {"K": [1, 2]}
    assert read(tmp_path / "t.csv", "K,site\n1,A\n", ignore="site") == {"K": [1]}


def test_parquet_and_workbooks(tmp_path):
    pd.DataFrame(CLEAN, index=list("abc")).astype({"K": "float32"}).to_parquet(tmp_path / "t.parquet")
    assert read(tmp_path / "t.parquet") == CLEAN
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Draws")
    for row in (
        [],
        [None, "Posterior"],
        [],
        [None, "β", "K"],
        [None, 1.5, 2],
        [],
        [None, "0,125", -0.001],
        [None, 3, 1500.5],
    ):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx") == CLEAN
    sheet.append([None, 2, datetime.date(2026, 5, 1)])
    book.copy_worksheet(sheet)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(StudyError, match="several sheets"):
        read(tmp_path / "t.xlsx")
    with pytest.raises(StudyError, match="row 9, column 'K' has '2026-05-01'"):
        read(tmp_path / "t.xlsx", sheet="Draws")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Title\nr,K\n1,2\n\n3,abc\n", "t.csv:5: row 5, column 'K' has 'abc'"),
        ("r,K\n1,2\n \n,3\n", "row 4, column 'r' is empty"),
        ("r,K\n1,nan\n", "row 2, column 'K' has 'nan'"),
        ("r,K\n1,1e999\n", "row 2, column 'K' .*out of range"),
        ("r,K\n1,5%\n", "row 2, column 'K' has '5%'"),
        ("r,K\n1,2\n1,5,2\n", "row 3 has 3 cells"),
        ("r,K\n1,5,2,5\n", "row 2 has 4 cells"),
        ("r,K,\n1,5,2\n1,2,\n", "row 2 has a value under no name"),
        ("r;K\n1,5;1.000\n", "decimals are marked otherwise"),
        ("r;K\n1;1.000,5\n", "row 2, column 'K' has '1.000,5'"),
        ('r,K\n1,"1,000"\n', "decimals or thousands"),
        ("r;K\n1;1.000\n", "decimals or thousands"),
        ("r,betta\n1,2\n", "(?s)t.csv:1: the column 'betta'.*Did you mean 'beta'"),
        ("id,r\na,1\nb,2\nTotal:,3\n", "row 4 is labelled 'Total:'"),
        ("r,r\n1,2\n", "two columns"),
        ("1,2\n3,4\n", "no row names a parameter"),
        ("r,K\n\n", "no rows"),
        ("", "no row names"),
        ("PAR1 and no more", "cannot read"),
        ("PK\x03\x04 and no more", "cannot read"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, words):
    with pytest.raises(StudyError, match=words):
        read(tmp_path / "t.csv", text)


def test_rows_keep_their_numbers_across_blocks(tmp_path):
    with pytest.raises(StudyError, match="row 400003, column 'K'"):
        read(tmp_path / "t.csv", "r,K\n \n" + "0.1234567890123,1\n" * 400_000 + "1,x\n")
