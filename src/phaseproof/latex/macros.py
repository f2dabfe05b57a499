"""This module expands the simple macros that a paper defines for itself."""

from contextlib import suppress
from dataclasses import dataclass, replace

from phaseproof.latex.tokens import Cursor, Token, Tokens, Unclear, text_of, tokens_of

_MOST_ADDED = 500_000  # tokens, which only a macro that calls itself exceeds
_DEFINERS = (r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareMathOperator", r"\def", r"\let")
# What common packages define, in terms of what the rest of the importer knows.
_PRELUDE = r"""
\def\dfrac{\frac}\def\tfrac{\frac}\def\cfrac{\frac}\def\nicefrac{\frac}\def\dd{d}\def\num#1{#1}
\def\dv#1#2{\frac{d#1}{d#2}}\def\odv{\dv}\def\diff{\dv}\def\derivative{\dv}\def\SI#1#2{#1\text{ }}
\def\ensuremath#1{#1}\def\xspace{}\def\lbrace{\{}\def\rbrace{\}}\def\lbrack{[}\def\rbrack{]}\def\ast{*}\def\star{*}
\def\le{\leq}\def\ge{\geq}\def\leqslant{\leq}\def\geqslant{\geq}\def\coloneqq{=}\def\eqqcolon{=}\def\triangleq{=}
\def\textcolor#1#2{{#2}}
\def\equiv{=}\def\vert{|}\def\lvert{|}\def\rvert{|}\def\tabularnewline{\\}\def\cr{\\}
"""


@dataclass(frozen=True)
class _Macro:
    body: Tokens
    count: int = 0
    default: Tokens | None = None  # of the first argument, if that is optional


def expanded(tokens: Tokens) -> list[Token]:
    """Return the tokens without the definitions of macros, and with each use replaced on the line of that use."""
    cursor, macros, found, added = Cursor([*tokens_of(_PRELUDE), *tokens]), dict[str, _Macro](), [], 0
    while cursor:
        token = cursor.take()
        if token.text in _DEFINERS:
            with suppress(Unclear):  # a macro that is not simple stays unknown, and is named if the system uses it
                macros |= _definition(cursor, token.text)
        elif macro := macros.get(token.text):
            cursor.push(body := _used(macro, cursor, token.line))
            if (added := added + len(body) + 1) > _MOST_ADDED:
                raise Unclear(token.line, f"the macro {token.text} expands without end", "Write it out.")
        else:
            found.append(token)
    return found


def _definition(cursor: Cursor, definer: str) -> dict[str, _Macro]:
    cursor.accept("*")
    name = text_of(cursor.argument()).strip()
    if definer == r"\let":
        while cursor.accept(" ", "="):
            pass
        return (
            {}
            if (other := cursor.take()).text == name or other.text in (r"\relax", r"\undefined")
            else {name: _Macro([other])}
        )
    if definer == r"\def":
        pattern = ""
        while cursor.peek() != "{":
            pattern += cursor.take().text.strip()
        body, count = cursor.argument(), pattern.count("#")
        return {name: _Macro(body, count)} if len(pattern) == 2 * count else {}
    cursor.accept(" ")
    number, default = text_of(cursor.option() or ()).strip(), cursor.option()
    body = cursor.argument()
    if definer == r"\DeclareMathOperator":
        body = [*tokens_of(r"\operatorname{"), *body, *tokens_of("}")]
    return {name: _Macro(body, int(number) if number.isdecimal() else 0, default)}


def _used(macro: _Macro, cursor: Cursor, line: int) -> list[Token]:
    arguments = [] if macro.default is None else [cursor.option() or macro.default]
    arguments += [cursor.argument() for _ in range(macro.count - len(arguments))]
    body, found = Cursor(macro.body), list[Token]()
    while body:
        token = body.take()
        if token.text == "#" and body.peek().isdecimal() and 0 < int(body.peek()) <= len(arguments):
            found += arguments[int(body.take().text) - 1]
        else:
            found.append(replace(token, line=line))
    return found
