"""The proof as an HTML page."""

import hashlib
import re
from html.parser import HTMLParser

import pytest
from helpers import PRINTOUTS, TREND

TRANSCRIPT = PRINTOUTS / "trend-1977.txt"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.text, self.tags, self.errata, self._open = text, [], [], None
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._open = tag

    def handle_data(self, data):
        if self._open == "pre":
            self.errata.append(data)
        self._open = None

    def marked(self, name):
        """A figure is marked on both sides, and each mark stands once in the legend."""
        return (sum(each.get("class") == name for tag, each in self.tags if tag == "span") - 1) / 2


@pytest.fixture
def page(cli, saved, tmp_path):
    def make(transcript, *options):
        cli("proof", saved("job.dat", TREND), transcript, "--report", "proof.html", *options)
        return Page((tmp_path / "proof.html").read_text(encoding="utf-8"))

    return make


def test_every_figure_is_marked_and_the_page_says_where_it_came_from(page):
    proved = page(TRANSCRIPT, "--errata", TRANSCRIPT.with_suffix(".toml"))
    assert [proved.marked(each) for each in ("matched", "erratum", "unexplained")] == [1128, 21, 0]
    assert "<strong>PASSED</strong>" in proved.text
    for content in (TREND.encode(), TRANSCRIPT.read_bytes()):
        assert hashlib.sha256(content).hexdigest() in proved.text
    assert page(TRANSCRIPT, "--errata", TRANSCRIPT.with_suffix(".toml")).text == proved.text


def test_the_ready_errata_work_once_they_have_reasons(page, cli, saved):
    transcript = saved(
        "copy.txt", TRANSCRIPT.read_text(encoding="utf-8") + "The slope is 3.14159\n"
    )
    failed = page(transcript)
    assert ("<strong>FAILED</strong>" in failed.text, len(failed.errata)) == (True, 22)
    errata = "\n".join(failed.errata)
    assert cli("proof", "job.dat", transcript, "--errata", saved("e.toml", errata)).status == 2
    saved("e.toml", errata.replace('reason = ""', 'reason = "seen on the paper"'))
    assert cli("proof", "job.dat", transcript, "--errata", "e.toml").status == 0


def test_text_stays_text_and_nothing_is_fetched(page, saved):
    hostile = '</code></pre><script>x=1.25</script><img src="http://x/y"> \x1b[31m\n'
    lines = TRANSCRIPT.read_text(encoding="utf-8").replace("1957", "<b>1957") + hostile
    made = page(saved("a&b.txt", lines))
    assert not {tag for tag, _ in made.tags} & {"script", "img", "b", "link"}
    assert all(each["href"].startswith("#") for _, each in made.tags if "href" in each)
    assert not re.search(r"url\(|@import|\x1b", made.text)


def test_the_report_does_not_replace_an_input(cli, saved):
    transcript = saved("copy.txt", "1 1\n")
    assert cli("proof", saved("job.dat", TREND), transcript, "--report", transcript).status == 2
    assert transcript.read_text() == "1 1\n"


def test_another_date_in_a_title_is_not_marked_as_matched(cli, saved, tmp_path):
    text = " SALES FORECAST OF 77/03/{}\n 1  12.3456  23.4567  34.5678\n"
    files = [saved(f"{day}.txt", text.format(day)) for day in (14, 15)]
    assert cli("proof", "--listing", *files, "--report", "p.html").status == 0
    page = (tmp_path / "p.html").read_text(encoding="utf-8")
    assert set(re.findall(r'"(\w+)">(03|14|15)<', page)) == {("matched", "03"), ("unchecked", "14")}
