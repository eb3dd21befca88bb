"""From a function's statements to lines of C, with its comments and blank lines where they were."""

import ast
from dataclasses import replace

from .arithmetic import assigned
from .assignments import Assignments, Line
from .expressions import Expressions
from .scopes import names_in
from .source import Source, Unsupported, commented, string_in
from .values import Binding, Kind, Value, is_pointer, literal


class Statements:
    """Those of one function."""

    def __init__(
        self,
        source: Source,
        tree: ast.FunctionDef,
        results: list[Kind],
        expressions: Expressions,
        assignments: Assignments,
    ) -> None:
        self._source, self._results = source, results
        self._expressions, self._assignments = expressions, assignments
        self._line = tree.lineno  # comments up to here have been written

    def block(self, statements: list[ast.stmt]) -> list[Line]:
        lines: list[Line] = []
        for statement in statements:
            if string_in(statement):
                continue
            if lines and not self._source.lines[statement.lineno - 2].strip():
                lines.append(Line(""))
            lines += [Line(line) for comment in self._comments_to(statement.lineno - 1) for line in commented(comment)]
            is_compound = isinstance(statement, (ast.If, ast.While, ast.For))
            comment = " ".join(self._comments_to(statement.lineno if is_compound else statement.end_lineno or 0))
            with self._source.blaming(statement):
                made = self._statement(statement)
            next(each for each in made if not each.dimension).comment = comment
            lines += made
        return [replace(line, depth=line.depth + 1) for line in lines]

    def _comments_to(self, last: int) -> list[str]:
        numbers, self._line = range(self._line + 1, last + 1), max(self._line, last)
        return [self._source.comments[number] for number in numbers if number in self._source.comments]

    def _statement(self, node: ast.stmt) -> list[Line]:
        match node:
            case ast.Assign(targets, source):
                return self._assignments.assign(node, targets, source)
            case ast.AugAssign():
                return self._assignments.update(node)
            case ast.Expr(ast.Call() as call):
                return [Line(f"{self._expressions.value(call).code};")]
            case ast.If():
                return self._if(node)
            case ast.While(test, body, []):
                return [Line(f"while ({self._expressions.condition(test).code}) {{"), *self.block(body), Line("}")]
            case ast.For(ast.Name(name), ast.Call(ast.Name("range" | "unrolled"), bounds, []), _, []) if (
                1 <= len(bounds) <= 3
            ):
                return self._for(node, name, bounds)
            case ast.For():
                raise Unsupported("a for loop runs one name over a range, and has no else")
            case ast.Break():
                return [Line("break;")]
            case ast.Continue():
                return [Line("continue;")]
            case ast.Return(result):
                return self._return(result.elts if isinstance(result, ast.Tuple) else [result] if result else [])
        raise Unsupported(f"`{ast.unparse(node).splitlines()[0]}` is not in the subset")

    def _if(self, node: ast.If) -> list[Line]:
        lines = [Line(f"if ({self._expressions.condition(node.test).code}) {{"), *self.block(node.body)]
        match node.orelse:
            case []:
                return [*lines, Line("}")]
            case [ast.If() as other]:
                comment = " ".join(self._comments_to(other.lineno))
                with self._source.blaming(other):
                    first, *rest = self._if(other)
                return [*lines, Line(f"}} else {first.text}", comment=comment), *rest]
        return [*lines, Line("} else {"), *self.block(node.orelse), Line("}")]

    def _for(self, node: ast.For, name: str, bounds: list[ast.expr]) -> list[Line]:
        changed = set().union(*(names_in(each, ast.Store) for each in node.body))
        if name in changed - {"_"}:
            raise Unsupported(f"{name} counts this loop, so nothing in it may assign to that name")
        if name != "_" and not self._assignments.declares(node, name):  # C would leave it a step further on
            raise Unsupported(f"{name} counts this loop, so it has no value outside it: use another name there")
        start, stop, step = self._range(bounds)
        counter = (
            f"repeat{node.col_offset // 4}" if name == "_" else self._assignments.variable(node, name, int)[0].code
        )

        setup, ends = [f"{counter} = {start.code}"], {"stop": stop, "step": step}
        for role, source in zip(("stop", "step"), bounds[len(bounds) > 1 :], strict=False):
            if ends[role].constant is None and (ends[role].reads or names_in(source) & changed):
                setup.append(f"{counter}_{role} = {ends[role].code}")  # Python works out the bounds once
                ends[role] = Value(f"{counter}_{role}", int)
        test = f"{counter} {'>' if (step.constant or 1) < 0 else '<'} {ends['stop'].within(Binding.SUM)}"
        advance = counter + {"1": "++", "-1": "--"}.get(step.code, f" += {ends['step'].code}")
        hint = "UNROLLED " if ast.unparse(node.iter).startswith("unrolled") else ""
        head = f"{hint}for (int64_t {', '.join(setup)}; {test}; {advance}) {{"
        return [Line(head), *self.block(node.body), Line("}")]

    def _range(self, bounds: list[ast.expr]) -> list[Value]:
        """Its start, stop and step."""
        values = [assigned(self._expressions.value(each), int, "a bound of a range") for each in bounds]
        if any(each.writes for each in values):
            raise Unsupported("a bound of a range cannot write")
        start, stop, step = (*[literal(0)] * (len(values) == 1), *values, literal(1))[:3]
        if step.constant == 0 or (step.constant is None and isinstance(bounds[-1], ast.UnaryOp)):
            raise Unsupported("a step is above 0, unless it is a constant below 0")
        return [start, stop, step]

    def _return(self, results: list[ast.expr]) -> list[Line]:
        if len(results) != len(self._results):
            raise Unsupported(f"this function has {len(self._results)} results, not {len(results)}")
        pairs = zip(results, self._results, strict=True)
        values = [assigned(self._expressions.value(each), kind, "the result") for each, kind in pairs]
        if any(is_pointer(each.kind) and not all(owner.is_table for owner in each.owners) for each in values):
            raise Unsupported("only numbers, vectors and built-in records can be returned")
        if len(values) == 1:
            return [Line(f"return {values[0].code};")]
        return [*(Line(f"*result{index} = {value.code};") for index, value in enumerate(values)), Line("return;")]
