"""This module overloads arithmetic to write LLVM vector instructions.

Each value stands for `WIDTH` numbers, its lanes, with one lane for each trajectory or point.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir

WIDTH = 16  # several registers' worth, so that the processor has other work while one waits for a result

DOUBLE, INTEGER = ir.DoubleType(), ir.IntType(64)
ADDRESS = DOUBLE.as_pointer()
VECTOR, BITS = ir.VectorType(DOUBLE, WIDTH), ir.VectorType(INTEGER, WIDTH)
_FUSED = ("contract",)  # a product and a sum may become one instruction, but nothing is reordered


@dataclass(frozen=True, eq=False)
class Mask:
    """A mask holds one truth value for each lane."""

    code: "Code"
    value: Any

    def __and__(self, other: "Mask") -> "Mask":
        return Mask(self.code, self.code.builder.and_(self.value, other.value))

    def __or__(self, other: "Mask") -> "Mask":
        return Mask(self.code, self.code.builder.or_(self.value, other.value))

    def __invert__(self) -> "Mask":
        return Mask(self.code, self.code.builder.not_(self.value))

    def choose(self, chosen: "Operand", otherwise: "Operand") -> "Lanes":
        lift = self.code.lift
        return Lanes(self.code, self.code.builder.select(self.value, lift(chosen).value, lift(otherwise).value))

    def any(self) -> Any:
        packed = self.code.builder.bitcast(self.value, ir.IntType(WIDTH))
        return self.code.builder.icmp_unsigned("!=", packed, packed.type(0))


@dataclass(frozen=True, eq=False)
class Lanes:
    """This value holds one double for each lane. Arithmetic on it writes instructions into `code`."""

    code: "Code"
    value: Any

    def _apply(self, operation: str, other: "Operand") -> "Lanes":
        instruction = getattr(self.code.builder, operation)
        return Lanes(self.code, instruction(self.value, self.code.lift(other).value, flags=_FUSED))

    def __add__(self, other: "Operand") -> "Lanes":
        return self._apply("fadd", other)

    def __sub__(self, other: "Operand") -> "Lanes":
        return self._apply("fsub", other)

    def __mul__(self, other: "Operand") -> "Lanes":
        return self._apply("fmul", other)

    def __truediv__(self, other: "Operand") -> "Lanes":
        return self._apply("fdiv", other)

    def compare(self, relation: str, other: "Operand") -> Mask:
        """Return the mask of the lanes in which a relation holds. It is false where either side is NaN."""
        return Mask(self.code, self.code.builder.fcmp_ordered(relation, self.value, self.code.lift(other).value))

    def __lt__(self, other: "Operand") -> Mask:
        return self.compare("<", other)

    def __gt__(self, other: "Operand") -> Mask:
        return self.compare(">", other)

    def at_least(self, floor: "Operand") -> "Lanes":
        """Return the greater of this value and the floor in each lane. NaN stays NaN."""
        return (self < floor).choose(floor, self)

    def at_most(self, ceiling: "Operand") -> "Lanes":
        return (self > ceiling).choose(ceiling, self)

    def _intrinsic(self, name: str) -> "Lanes":
        function = self.code.declare(f"llvm.{name}.v{WIDTH}f64", VECTOR, 1)
        return Lanes(self.code, self.code.builder.call(function, [self.value]))

    def greatest(self) -> "Lanes":
        """Return the greatest lane's value in every lane. NaN is ignored."""
        name, module = f"llvm.vector.reduce.fmax.v{WIDTH}f64", self.code.function.module
        function = module.globals.get(name) or ir.Function(module, ir.FunctionType(DOUBLE, [VECTOR]), name)
        return self.code.spread(self.code.builder.call(function, [self.value]))

    def index(self) -> Any:
        """Return the first lane as an integer, for a count that all lanes share."""
        return self.code.builder.fptosi(self.code.builder.extract_element(self.value, INTEGER(0)), INTEGER)

    def __abs__(self) -> "Lanes":
        return self._intrinsic("fabs")

    def sqrt(self) -> "Lanes":
        return self._intrinsic("sqrt")


Operand = Lanes | float


@dataclass(frozen=True)
class Cell:
    """A cell is a place in memory for one value with all its lanes."""

    code: "Code"
    address: Any

    def get(self) -> Lanes:
        return Lanes(self.code, self.code.builder.load(self.address, align=8, typ=VECTOR))

    def set(self, value: Operand) -> None:
        self.code.builder.store(self.code.lift(value).value, self.address, align=8)

    def update(self, where: Mask, value: Operand) -> None:
        self.set(where.choose(value, self.get()))


class Code:
    """This class builds the body of one LLVM function, whose arguments are addresses of doubles."""

    def __init__(self, module: Any, name: str, arguments: int) -> None:
        self.function = ir.Function(module, ir.FunctionType(ir.VoidType(), [ADDRESS] * arguments), name)
        self.builder = ir.IRBuilder(self.function.append_basic_block())
        for argument in self.function.args:
            argument.add_attribute("noalias")

    def lift(self, value: Operand) -> Lanes:
        return value if isinstance(value, Lanes) else self.spread(DOUBLE(float(value)))

    def spread(self, scalar: Any) -> Lanes:
        """Return a value with the same number in every lane."""
        first = self.builder.insert_element(VECTOR(ir.Undefined), scalar, INTEGER(0))
        return Lanes(self, self.builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None)))

    def scalar(self, address: Any, index: int) -> Any:
        return self.builder.load(self.builder.gep(address, [INTEGER(index)]))

    def record(self, address: Any, index: Any, size: int) -> list[Lanes]:
        """Return one of many records of `size` numbers, which are the same in every lane."""
        first = self.builder.gep(address, [self.builder.mul(index, INTEGER(size))])
        return [self.spread(self.scalar(first, place)) for place in range(size)]

    def count(self, address: Any, index: int) -> Any:
        return self.builder.fptosi(self.scalar(address, index), INTEGER)

    def offset(self, address: Any, index: Any, size: int) -> Any:
        """Return the address of one of many records, each of `size` cells."""
        return self.builder.gep(address, [self.builder.mul(index, INTEGER(size * WIDTH))])

    def cells(self, address: Any, count: int) -> list[Cell]:
        places = (self.builder.gep(address, [INTEGER(index * WIDTH)]) for index in range(count))
        return [Cell(self, self.builder.bitcast(place, VECTOR.as_pointer())) for place in places]

    def cell(self, address: Any, index: Any) -> Cell:
        """Return the cell at an index that is known only when the code runs."""
        return self.cells(self.offset(address, index, 1), 1)[0]

    def function_at(self, address: Any, index: int) -> Any:
        """Return the function of four addresses whose own address is stored as a number."""
        return self.builder.inttoptr(
            self.count(address, index), ir.FunctionType(ir.VoidType(), [ADDRESS] * 4).as_pointer()
        )

    def scratch(self, count: int) -> Any:
        """Return the address of `count` new cells on the stack. Call it outside any loop, or the stack would grow."""
        room = self.builder.alloca(DOUBLE, count * WIDTH)
        room.align = 64
        return room

    def declare(self, name: str, kind: Any, arity: int) -> Any:
        module = self.function.module
        return module.globals.get(name) or ir.Function(module, ir.FunctionType(kind, [kind] * arity), name)

    def library(self, name: str, arguments: Sequence[Lanes]) -> Lanes:
        """Return the result of a function of the C library, which is called one lane at a time."""
        function, result = self.declare(name, DOUBLE, len(arguments)), VECTOR(ir.Undefined)
        for lane in map(INTEGER, range(WIDTH)):
            value = self.builder.call(function, [self.builder.extract_element(a.value, lane) for a in arguments])
            result = self.builder.insert_element(result, value, lane)
        return Lanes(self, result)

    @contextmanager
    def repeat(self, times: Any, while_any: Cell | None = None) -> Iterator[Any]:
        """Write a loop and yield its counter. The loop ends early once `while_any` has no positive lane."""
        builder, before = self.builder, self.builder.block
        head, body, after = (self.function.append_basic_block() for _ in range(3))
        builder.branch(head)
        builder.position_at_end(head)
        counter = builder.phi(INTEGER)
        counter.add_incoming(INTEGER(0), before)
        going = builder.icmp_signed("<", counter, times)
        builder.cbranch(builder.and_(going, (while_any.get() > 0).any()) if while_any else going, body, after)
        builder.position_at_end(body)
        yield counter
        counter.add_incoming(builder.add(counter, INTEGER(1)), builder.block)
        builder.branch(head)
        builder.position_at_end(after)


def total(terms: Sequence[Lanes]) -> Lanes:
    return sum(terms[1:], terms[0])


def unpacked(blocks: np.ndarray, count: int) -> np.ndarray:
    """Return a row for each of the first lanes of a table of shape (blocks, cells, WIDTH)."""
    return blocks.transpose(0, 2, 1).reshape(-1, blocks.shape[1])[:count]
