"""Write the generated pages. With --pictures, also draw those of the gallery and the tutorial."""

import argparse
import io
from contextlib import chdir, redirect_stdout
from tempfile import TemporaryDirectory
from typing import Any

from matplotlib import pyplot
from PIL import Image

from manual.examples import blocks_of
from manual.gallery import SCRIPTS, picture_of, run_script
from manual.pages import DOCS, generated_files


def draw_pictures() -> None:
    pyplot.switch_backend("Agg")
    for name in SCRIPTS:
        save_small(run_script(name)["figure"], f"figures/{picture_of(name)}")
    variables: dict[str, Any] = {}
    for block in blocks_of((DOCS / "tutorial.md").read_text(encoding="utf-8")):
        exec(block.code, variables)
        if block.picture:
            save_small(pyplot.gcf(), block.picture)


def save_small(figure: Any, name: str) -> None:
    drawn = io.BytesIO()
    figure.savefig(drawn, dpi=90)
    Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(DOCS / name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m manual", description=__doc__)
    parser.add_argument("--pictures", action="store_true", help="run the code that draws them")
    arguments = parser.parse_args()
    for path, text in generated_files().items():
        path.write_text(text, encoding="utf-8")
    if arguments.pictures:
        with TemporaryDirectory() as folder, chdir(folder), redirect_stdout(io.StringIO()):
            draw_pictures()
