"""Selection text to a tree. The precedence is PyMOL's: not, and, or, then distances, then byres."""

import difflib
import math
import re
from typing import NamedTuple

from mnv.errors import MnvError
from mnv.records import value_record
from mnv.structure.selection.vocabulary import ALIASES, CLASSES, KEYWORDS, NUMBERS, PART, PROPERTIES, ROLES, WHOLES

MAX_DEPTH = 64

_TOKEN = re.compile(r"""[()&|!]|[<>=]=?|(?:"[^"]*"|[^\s()&|!<>=])+""")
_LOOSEST, _WHOLE, _DISTANCE, _OR, _AND, _NOT = range(6)
_BINARY = {"and": _AND, "or": _OR}
BETWEEN = ("within", "near_to", "beyond")
AFTER = ("around", "expand")
_COMPARISONS = ("<", "<=", ">", ">=", "=", "==")


class Token(NamedTuple):
    text: str
    start: int

    @property
    def word(self) -> str:
        return ALIASES.get(self.text.lower(), self.text.lower())


@value_record
class Node:
    word: str
    operands: tuple["Node", ...] = ()
    argument: Token = Token("", 0)  # a property's values, or a comparison
    number: float = 0.0
    height: int = 0


def error_at(text: str, token: Token, problem: str) -> MnvError:
    """The problem, over the selection with carets under the token."""
    low = max(token.start - 50, 0)
    shown = re.sub(r"\s", " ", text[low : token.start + 50])
    return MnvError(f"{problem}\n  {shown}\n  {' ' * (token.start - low)}{'^' * min(max(len(token.text), 1), 50)}")


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [Token(found[0], found.start()) for found in _TOKEN.finditer(text)]
        self.tokens.append(Token("", len(text.rstrip()) + 1))
        self.index = 0

    @property
    def ahead(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        token = self.ahead
        self.index += bool(token.text)
        return token

    def fail(self, token: Token, problem: str) -> MnvError:
        return error_at(self.text, token, problem)

    def check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self.fail(self.ahead, f"The selection is nested too deeply: the limit is {MAX_DEPTH} levels.")

    def node(self, word: str, *operands: Node, number: float = 0.0) -> Node:
        height = 1 + max(operand.height for operand in operands)
        self.check_depth(height)
        return Node(word, operands, number=number, height=height)

    def number(self, after: str, least: float = -math.inf) -> float:
        token = self.take()
        try:
            value = float(token.text)
        except ValueError:
            value = math.nan
        if not least <= value < 1e9 or value < -1e9:
            raise self.fail(token, f"Expected {'a distance in Å' if least == 0 else 'a number'} after '{after}'.")
        return value

    def reach(self, word: str, left: Node, depth: int) -> Node:
        distance = self.number(word, 0)
        if word in AFTER:
            return self.node(word, left, number=distance)
        if (token := self.take()).word != "of":
            raise self.fail(token, f"Expected 'of', as in '{word} 4 of ligand'.")
        return self.node(word, left, self.expression(_OR, depth + 1), number=distance)

    def expression(self, binding: int, depth: int) -> Node:
        """As much as operators that bind at least as tightly as `binding` can take."""
        self.check_depth(depth)
        left = self.operand(depth)
        while True:
            word = self.ahead.word
            if _BINARY.get(word, -1) >= binding:
                operands = [left]
                while self.ahead.word == word:
                    self.take()
                    operands.append(self.expression(_BINARY[word] + 1, depth))
                left = self.node(word, *operands)
            elif word in BETWEEN + AFTER and binding <= _DISTANCE:
                self.take()
                left = self.reach(word, left, depth)
            else:
                return left

    def values(self, keyword: Token) -> Token:
        """A property's list, which people also type with spaces round + or after commas."""
        first = self.take()
        if not first.text or first.text in "()&|!" or first.text in _COMPARISONS or first.text in ("and", "or", "not"):
            raise self.fail(first, f"'{keyword.text}' needs a value, as in '{PROPERTIES[keyword.word].example}'.")
        last = first
        while self.ahead.text[:1] not in "()&|!" and (last.text[-1] in "+," or self.ahead.text[0] in "+,"):
            if self.ahead.word in ("and", "or", *BETWEEN, *AFTER):
                break
            last = self.take()
        return Token(self.text[first.start : last.start + len(last.text)], first.start)

    def name(self, keyword: Token) -> Token:
        """A part's, which runs on to the next operator, so that it may hold spaces."""
        first = last = self.take()
        if not first.text or first.text in "()&|!" or first.word in ("and", "or"):
            raise self.fail(first, f"'{keyword.text}' needs a name, as in 'part Fab'.")
        while self.ahead.text[:1] not in "()&|!" and self.ahead.word not in ("and", "or", *BETWEEN, *AFTER):
            last = self.take()
        return Token(self.text[first.start : last.start + len(last.text)], first.start)

    def operand(self, depth: int) -> Node:
        token = self.take()
        word = token.word
        if word == "(":
            inner = self.expression(_LOOSEST, depth + 1)
            if not self.ahead.text:
                raise self.fail(token, "This parenthesis is never closed.")
            if (closing := self.take()).text != ")":
                raise self.unexpected(closing)
            return inner
        if word == "not":
            return self.node(word, self.expression(_NOT, depth + 1))
        if word in WHOLES:
            return self.node(word, self.expression(_WHOLE, depth + 1))
        if word in BETWEEN:
            return self.reach(word, Node("all"), depth)
        if word in CLASSES or word in ROLES:
            return Node(word)
        if word in PROPERTIES:
            return Node(word, argument=self.values(token))
        if word == PART:
            return Node(word, argument=self.name(token))
        if word in NUMBERS:
            if (comparison := self.take()).text not in _COMPARISONS:
                raise self.fail(comparison, f"Expected <, > or = after '{token.text}', as in 'b > 70'.")
            return Node(word, argument=comparison, number=self.number(comparison.text))
        if not word:
            raise self.fail(token, "The selection ends too soon." if self.index else "The selection is empty.")
        if word in KEYWORDS or word == ")":
            raise self.fail(token, f"Expected a selection before '{token.text}'.")
        raise self.fail(token, f"Unknown word '{token.text[:50]}' in the selection.{_suggestion(token.text)}")

    def unexpected(self, token: Token) -> MnvError:
        if token.text == ")":
            return self.fail(token, "This parenthesis was never opened.")
        if (token.word in KEYWORDS and len(token.word) > 1) or token.text == "(":
            return self.fail(token, f"Expected 'and' or 'or' before '{token.text}'.")
        close = difflib.get_close_matches(token.word[:50], ["and", "or", *BETWEEN, *AFTER], n=1)
        advice = f"Did you mean '{close[0]}'?" if close else "Join values with +, as in 'chain A+B' or 'resi 10-20+52'."
        return self.fail(token, f"Unexpected '{token.text[:50]}' in the selection. {advice}")


def _suggestion(text: str) -> str:
    if close := difflib.get_close_matches(text.lower()[:50], KEYWORDS, n=1, cutoff=0.7):
        return f" Did you mean '{close[0]}'?"
    if re.fullmatch(r"-?\d[-+\d]{0,20}", text):
        return f" Did you mean 'resi {text}'?"
    if text.isalnum() and len(text) <= 3:
        return f" Did you mean '{'chain' if len(text) == 1 else 'resn'} {text}'?"
    return " Words include protein, ligand, chain, resi, resn and name."


def property_values(text: str) -> list[tuple[Token, Token]]:
    """Each keyword that takes values, with those values. The rest of the text need not be a selection."""
    parser, found = _Parser(text), []
    while (token := parser.take()).text:
        if token.word in PROPERTIES:
            found.append((token, parser.values(token)))
        elif token.word == PART:
            found.append((token, parser.name(token)))
    return found


def parse(text: str) -> Node:
    parser = _Parser(text)
    tree = parser.expression(_LOOSEST, 0)
    if parser.ahead.text:
        raise parser.unexpected(parser.ahead)
    return tree
