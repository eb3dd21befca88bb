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
        lines = []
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
            case ast.For(ast.Name(name), ast.Call(ast.Name("range" | "unrolled"), bounds, []), _, []) if 1 <= len(bounds) <= 3:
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
        values = [assigned(self._expressions.value(each), int, "a bound of a range") for each in bounds]
        if any(each.writes for each in values):
            raise Unsupported("a bound of a range cannot write")
        start, stop, step = (*[literal(0)] * (len(values) == 1), *values, literal(1))[:3]
        counter = f"repeat{node.col_offset // 4}" if name == "_" else self._counter(node, name).code
        is_new = name == "_" or self._assignments.declares(node, name)

        fixed = []  # Python works out the bounds once
        for bound, source, role in zip((stop, step), bounds[len(bounds) > 1 :], ("stop", "step"), strict=False):
            if bound.constant is None and (bound.reads or names_in(source) & (changed | {name})):
                fixed.append(f"{counter}_{role} = {bound.code}")
                stop, step = (Value(f"{counter}_{role}", int) if each is bound else each for each in (stop, step))
        if is_new:
            setup = "int64_t " + ", ".join([f"{counter} = {start.code}", *fixed])
        else:
            setup = f"{counter} = {start.code}"
        test = f"{counter} {'>' if (step.constant or 1) < 0 else '<'} {stop.within(Binding.SUM)}"
        advance = counter + {"1": "++", "-1": "--"}.get(step.code, f" += {step.code}")
        hint = "UNROLLED " if ast.unparse(node.iter).startswith("unrolled") else ""
        lines = [Line(f"{hint}for ({setup}; {test}; {advance}) {{"), *self.block(node.body), Line("}")]
        self._expressions.names.pop(name, None)  # C would leave it one step further on than Python does
        if is_new or not fixed:
            return lines
        inner = [Line(f"const int64_t {', '.join(fixed)};"), *lines]
        return [Line("{"), *(replace(line, depth=line.depth + 1) for line in inner), Line("}")]

    def _counter(self, node: ast.For, name: str) -> Value:
        counter, _ = self._assignments.variable(node, name, int)
        return assigned(counter, int, "the counter of a loop")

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
