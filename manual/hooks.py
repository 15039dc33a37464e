"""MkDocs hooks. Mathematics becomes MathML, so the site needs no script and no network for it."""

import html
import re
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_FUNCTION = re.compile(r"<mi>(sin|cos|tan|exp|ln|log)</mi>")
_SIGN = re.compile(r"(>(?:&#x00028;|&#x0003D;|\()</mo>)<mo>&#x02212;")
_FILE_OF_THE_CLONE = re.compile(r"\]\(\.\./([\w./-]+\.\w+)\)")


def on_files(files: Files, config: Any) -> Files:
    """Add a font for mathematics, and the files outside docs/ that pages link to."""
    root = Path(config.docs_dir).parent
    font = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    added = {"assets/math.ttf": str(font)}
    for page in files.documentation_pages():
        added |= {
            name: str(root / name) for name in _FILE_OF_THE_CLONE.findall(page.content_string)
        }
    for name, source in added.items():
        files.append(File.generated(config, name, abs_src_path=source))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    return _FILE_OF_THE_CLONE.sub(r"](\1)", markdown)


def on_page_content(content: str, **_: Any) -> str:
    return _FORMULA.sub(_mathml, content)


def _mathml(formula: re.Match[str]) -> str:
    tag, latex = formula[1], html.unescape(formula[2])
    latex = latex.replace("{aligned}", "{align*}").replace(r"\cr", r"\\")
    latex = re.sub(r"\\bar\b", r"\\overline", latex).replace("'", r"\text{′}")  # else too small
    # Without braces, a letter in another alphabet gets a style that browsers ignore.
    latex = re.sub(r"(\\math[a-z]+) (\w)", r"\1{\2}", latex)
    mathml = convert(latex, display="block" if tag == "div" else "inline")
    if unknown := re.search(r'\\[a-zA-Z]+|mathvariant="(?!normal)[\w-]+"', mathml):
        raise PluginError(f"{unknown[0]} cannot be rendered, in {latex}; write it another way")
    return f'<{tag} class="formula">{_spaced(mathml)}</{tag}>'


def _spaced(mathml: str) -> str:
    """As in TeX, a function's name stands apart, and a sign clings to what follows it."""
    mathml = _FUNCTION.sub(r'<mi class="function">\1</mi>', mathml)
    return _SIGN.sub(r'\1<mo form="prefix">&#x02212;', mathml)
