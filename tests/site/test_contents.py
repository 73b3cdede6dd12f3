"""What the site offers, without computing it."""

import html
import re
from urllib.parse import parse_qsl

import pytest

from psrdash.datasets import precomputed
from psrdash.datasets.pulsars import real_pulsars
from psrdash.site.build import site_pages
from psrdash.text.figures import DRAWN
from psrdash.ui.learn.settings import STEP


@pytest.fixture(scope="module")
def pages():
    return site_pages()


def test_it_has_every_step_figure_pulsar_and_precomputed_fit(pages):
    assert list(pages["learn"].views) == list(STEP.options)
    assert list(pages["figures"].views) == ["index", *map(str, DRAWN)]
    assert pages["pulsars"].views["pulsar"].controls["pulsar"].stops == list(real_pulsars())
    files = [p for p in precomputed.folder().glob("fit_*_with_*") if "mock" not in p.name]
    assert len(list(pages["population"].views["overview"].combinations())) == len(files)


def test_each_link_of_the_lesson_is_to_a_stop_or_says_that_it_needs_the_live_app(pages):
    lesson = str(pages["lesson"].views["text"].html)
    links = re.findall(r'data-beside="\?(.*?)".*?</a>( \(needs)?', lesson, re.DOTALL)
    assert len(links) > 25
    assert "href" not in lesson
    for link, marked in links:
        query = dict(parse_qsl(html.unescape(link)))
        page = pages.get(query.pop("page"))
        assert bool(marked) == (page is None), link
        if page and page.place in query:
            controls = page.views[query.pop(page.place)].controls
            for name, text in query.items():
                assert controls[name].spec.check(text) in controls[name].stops, link
