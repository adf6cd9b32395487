import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pypdf
import pytest

from routescope.core.errors import InputError
from routescope.core.formats.reports.report import Report, Sheet
from routescope.gui.application import ensure_application
from routescope.gui.exports.printing import write_pdf


def texts(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def test_pages_from_a_worker_thread(qapp, tmp_path):
    ensure_application()
    stops = Sheet("Van 1", ("Stop", "Quantity"), [(f"Order {n}", n + 0.5) for n in range(100)], "Leaves at 7")
    wide = Sheet("Van 2", ("Name",) * 8, [("<b>x", "=SUM(A1)", *["Rua de Santa Catarina"] * 6)])
    with ThreadPoolExecutor(1) as pool:
        pool.submit(write_pdf, tmp_path / "a.pdf", Report("Plan", [stops, wide], credit="© OSM")).result()
    *first, last = pages = texts(tmp_path / "a.pdf")
    assert len(first) == 3
    assert all("Stop Quantity" in page for page in first)
    assert all(" ".join(first).count(f"Order {n} {n}.5") == 1 for n in range(100))
    assert all(f"Page {n} of 4" in page and "© OSM" in page for n, page in enumerate(pages, 1))
    assert "Leaves at 7" in first[0]
    assert "<b>x =SUM(A1)" in last
    sizes = [page.mediabox[2:] for page in pypdf.PdfReader(tmp_path / "a.pdf").pages]
    assert (sizes[0], sizes[3]) == ([595, 842], [842, 595])


def test_a_cell_longer_than_a_page_loses_nothing(qapp, tmp_path):
    words = [f"n{number}" for number in range(3000)]
    write_pdf(tmp_path / "a.pdf", Report("Route", [Sheet("Nodes", ("Nodes",), [(" ".join(words),)])]))
    assert set(words) <= set(" ".join(texts(tmp_path / "a.pdf")).split())


def test_without_a_display(tmp_path):
    script = (
        "from routescope.core.formats.reports.report import *;"
        "from routescope.gui.exports.printing import write_pdf;"
        "write_pdf('a.pdf', Report('Plan', [Sheet('Unserved', ('Order',), [])]))"
    )
    bare = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=bare, check=True)
    assert "Unserved Order None." in texts(tmp_path / "a.pdf")[0]


def test_a_report_without_tables_is_refused(tmp_path):
    with pytest.raises(InputError, match="no table"):
        write_pdf(tmp_path / "a.pdf", Report("Plan"))


def test_letters_without_a_font_are_warned_of_by_row(qapp, tmp_path):
    unknown = "\U00016fe4\U00012f90"  # of scripts that hardly any font has
    rows = [("Café Ελλάς",), (f"Shop {unknown}",)]
    (warning,) = write_pdf(tmp_path / "a.pdf", Report("Plan", [Sheet("Van 1", ("Name",), rows)]))
    assert f"Van 1, row 2 (Shop {unknown})" in warning and "row 1" not in warning
    assert write_pdf(tmp_path / "a.pdf", Report("Plan", [Sheet("Van 1", ("Name",), rows[:1])])) == []
